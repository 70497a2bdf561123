// Interprets the grammar, with a stack of the symbols that are still to come.

import { END_OF_INPUT, type Grammar } from "./grammar.js";
import type { Token } from "./scanner.js";
import type { GrammarSymbol, SyntacticRule } from "./specification.js";

/** What the parser does, in order. Each step has the token that it was looking at. */
export type Step = { readonly token: Token } & (
  | {
      readonly kind: "rule";
      readonly depth: number;
      readonly rule: SyntacticRule;
      readonly line: number;
    }
  | { readonly kind: "token"; readonly depth: number }
  | { readonly kind: "program" }
  | { readonly kind: "wrong token"; readonly expected: string }
  | { readonly kind: "no rule"; readonly nonTerminal: string }
  | { readonly kind: "no progress" }
);

/** Reads one program after another, until the tokens end or an error stops it. */
export function* parse(grammar: Grammar, start: string, tokens: readonly Token[]): Iterable<Step> {
  const stack: { symbol: GrammarSymbol; depth: number }[] = [];
  let position = 0;
  let programStart = -1;
  // A rule is traced with the line of the last token that was looked at, and PLCC looks only when it must.
  let line = 1;
  for (let token = tokens[0]; token; token = tokens[position]) {
    const next = stack.pop();
    if (!next || next.symbol.isTerminal || grammar.choosesByToken(next.symbol.name))
      line = token.line;
    if (!next) {
      if (programStart >= 0) yield { kind: "program", token };
      if (token.name === END_OF_INPUT) return;
      // A program can be empty, but the same empty one would then be read for ever.
      if (programStart === position) return yield { kind: "no progress", token };
      programStart = position;
      stack.push({ symbol: { name: start, isTerminal: false }, depth: 0 });
      continue;
    }

    const {
      symbol: { name, isTerminal },
      depth,
    } = next;
    if (isTerminal) {
      if (token.name !== name) return yield { kind: "wrong token", token, expected: name };
      yield { kind: "token", token, depth };
      position++;
      continue;
    }
    const production = grammar.predict(name, token.name);
    if (!production) return yield { kind: "no rule", token, nonTerminal: name };
    const isOwnRule = name === production.rule.name;
    if (isOwnRule) yield { kind: "rule", token, depth, rule: production.rule, line };
    if (production.rule.repeats) line = token.line;
    for (const symbol of production.symbols.toReversed())
      stack.push({ symbol, depth: isOwnRule ? depth + 1 : depth });
  }
}
