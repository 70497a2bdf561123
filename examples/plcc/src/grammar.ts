// The syntactic rules as plain productions, with the tokens that predict each.
//
// A `**=` rule becomes a choice between one more item and nothing, and a helper for what follows an
// item, which has no name of its own in a trace:
//
//   <list> **= X +S    is    list -> X list* | ε      list* -> S X list* | ε

import type { GrammarSymbol, SyntacticRule } from "./specification.js";

export const END_OF_INPUT = "!EOF";

export interface Production {
  readonly rule: SyntacticRule;
  readonly name: string;
  readonly symbols: readonly GrammarSymbol[];
}

export interface Conflict {
  readonly rules: readonly [SyntacticRule, SyntacticRule];
  readonly token: string;
}

type TokenSets = Map<string, Set<string>>;

export class Grammar {
  readonly start: string | undefined;
  private readonly productions: readonly Production[];
  private readonly nullable = new Set<string>();
  private readonly first: TokenSets = new Map();
  private readonly follow: TokenSets = new Map();
  /** For each non-terminal, its productions and the tokens that predict them. */
  private readonly choices = new Map<string, { production: Production; tokens: Set<string> }[]>();

  constructor(rules: readonly SyntacticRule[]) {
    this.start = rules[0]?.name;
    this.productions = rules.flatMap(productionsOf);
    if (this.start) addAll(this.follow, this.start, [END_OF_INPUT]);
    while (this.productions.map((production) => this.learnFrom(production)).includes(true));

    for (const production of this.productions) {
      const { name, symbols } = production;
      const choice = { production, tokens: new Set(this.tokensThatBegin(symbols, name)) };
      this.choices.set(name, [...(this.choices.get(name) ?? []), choice]);
    }
  }

  /**
   * The production to take. As in PLCC's own parsers, a lone rule with no class is taken
   * whatever the token, and a list ends at any token that cannot go on with it.
   */
  predict(name: string, token: string): Production | undefined {
    const choices = this.choices.get(name) ?? [];
    const predicted = choices.find(({ tokens }) => tokens.has(token));
    return (predicted ?? (this.choosesByToken(name) ? undefined : choices.at(-1)))?.production;
  }

  /** Whether the next token must pick the rule: there are several, or the one names its class. */
  choosesByToken(name: string): boolean {
    const rules = this.choices.get(name)?.map(({ production }) => production.rule) ?? [];
    return rules.some((rule) => rule.className !== undefined || rule !== rules[0]);
  }

  conflicts(): Conflict[] {
    const conflicts = [...this.choices.values()].flatMap((choices) =>
      choices.flatMap((later, index) =>
        choices.slice(0, index).flatMap((earlier) =>
          [...later.tokens]
            .filter((token) => earlier.tokens.has(token))
            .map(
              (token): Conflict => ({
                rules: [earlier.production.rule, later.production.rule],
                token,
              }),
            ),
        ),
      ),
    );
    const isSame = (a: Conflict, b: Conflict): boolean =>
      a.token === b.token && a.rules.every((rule, n) => rule === b.rules[n]);
    return conflicts.filter(
      (conflict, index) => conflicts.findIndex((other) => isSame(conflict, other)) === index,
    );
  }

  /** The rules that can come back to themselves without reading a token. */
  leftRecursiveRules(): SyntacticRule[] {
    const recursive = this.productions.filter((production) => {
      const reached = new Set(this.leadingNonTerminals(production));
      for (const name of reached) {
        for (const choice of this.choices.get(name) ?? []) {
          for (const next of this.leadingNonTerminals(choice.production)) reached.add(next);
        }
      }
      return reached.has(production.name);
    });
    return [...new Set(recursive.map(({ rule }) => rule))];
  }

  /** Adds what one production shows to the sets, and says whether any of it was new. */
  private learnFrom({ name, symbols }: Production): boolean {
    const becomesNullable =
      !this.nullable.has(name) && symbols.every((symbol) => this.isNullable(symbol));
    if (becomesNullable) this.nullable.add(name);
    const grown = symbols.map(
      (symbol, index) =>
        !symbol.isTerminal &&
        addAll(this.follow, symbol.name, this.tokensThatBegin(symbols.slice(index + 1), name)),
    );
    return (
      addAll(this.first, name, this.tokensThatBegin(symbols)) ||
      becomesNullable ||
      grown.includes(true)
    );
  }

  /** If the symbols can all be empty, that includes what can follow the non-terminal `within`. */
  private tokensThatBegin(symbols: readonly GrammarSymbol[], within?: string): string[] {
    const tokens = this.leading(symbols).flatMap(({ name, isTerminal }) =>
      isTerminal ? [name] : [...(this.first.get(name) ?? [])],
    );
    const canBeEmpty = within !== undefined && symbols.every((symbol) => this.isNullable(symbol));
    return canBeEmpty ? [...tokens, ...(this.follow.get(within) ?? [])] : tokens;
  }

  private leadingNonTerminals({ symbols }: Production): string[] {
    return this.leading(symbols)
      .filter(({ isTerminal }) => !isTerminal)
      .map(({ name }) => name);
  }

  /** The symbols up to the first that cannot be empty. */
  private leading(symbols: readonly GrammarSymbol[]): readonly GrammarSymbol[] {
    const solid = symbols.findIndex((symbol) => !this.isNullable(symbol));
    return solid < 0 ? symbols : symbols.slice(0, solid + 1);
  }

  private isNullable({ name, isTerminal }: GrammarSymbol): boolean {
    return !isTerminal && this.nullable.has(name);
  }
}

function productionsOf(rule: SyntacticRule): Production[] {
  const { name, symbols, separator } = rule;
  if (!rule.repeats) return [{ rule, name, symbols }];
  const more = { name: `${name}*`, isTerminal: false };
  const between = separator ? [{ name: separator, isTerminal: true }] : [];
  return [
    { rule, name, symbols: [...symbols, more] },
    { rule, name, symbols: [] },
    { rule, name: more.name, symbols: [...between, ...symbols, more] },
    { rule, name: more.name, symbols: [] },
  ];
}

/** Says whether the set has grown. */
function addAll(sets: TokenSets, name: string, tokens: readonly string[]): boolean {
  const set = sets.get(name) ?? new Set();
  const { size } = set;
  for (const token of tokens) set.add(token);
  sets.set(name, set);
  return set.size > size;
}
