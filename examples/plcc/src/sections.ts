// The second step: each kind of section is parsed. Names are taken loosely here and checked later,
// which gives a better message than "not a rule".

import { type RoughLine, type RoughSection, withoutComment } from "./rough.js";
import {
  type GrammarSymbol,
  type LexicalRule,
  LINE,
  type Line,
  type Locator,
  type Report,
  type SemanticSection,
  type Specification,
  type SyntacticRule,
} from "./specification.js";

/** The pattern ends at the first quote that leaves only a comment, so it may hold quotes itself. */
const LEXICAL_RULE = /^(?:(token|skip)\s+)?([^\s'"]+)\s+(['"])(.*?)\3\s*(?:#.*)?$/;
const SYNTACTIC_RULE = /^(<([^\s<>]+)>(?::?([^\s:*]+))?)\s*(::=|\*\*=)(.*?)(?:\+\s*(\S+))?$/;
const SYMBOL = /^(?:<([^<>]*)>(?::?([^<>:]+))?|([^<>]+))$/;
const LOCATOR = /^([^\s:]+)(?::\S+)?$/;

export function parseSections(
  [lexical, syntactic, ...semantic]: readonly RoughSection[],
  report: Report,
): Specification {
  const lines = lexical?.lines ?? [];
  const firstRule = lines.findIndex(({ text }) => !text.startsWith("!"));
  return {
    lexicalRules: (firstRule < 0 ? [] : lines.slice(firstRule)).flatMap(
      (line) => parseLexicalRule(line, report) ?? [],
    ),
    syntacticRules: (syntactic?.lines ?? []).flatMap(
      (line) => parseSyntacticRule(line, report) ?? [],
    ),
    semanticSections: semantic.flatMap(({ divider, lines }) =>
      divider ? parseSemanticSection(divider, lines, report) : [],
    ),
  };
}

function parseLexicalRule({ place, text }: Line, report: Report): LexicalRule | undefined {
  const [, kind, name, , pattern] = LEXICAL_RULE.exec(text) ?? [];
  if (name !== undefined && pattern !== undefined) {
    return { place, kind: kind === "skip" ? "skip" : "token", name, pattern };
  }
  report(place, "expected a lexical rule: [token|skip] NAME 'regex'");
  return undefined;
}

function parseSyntacticRule({ place, text }: Line, report: Report): SyntacticRule | undefined {
  const [, heading, name, className, operator, body = "", separator] =
    SYNTACTIC_RULE.exec(withoutComment(text)) ?? [];
  if (heading === undefined || name === undefined) {
    report(place, "expected a syntactic rule: <name> ::= symbols, or <name> **= symbols");
    return undefined;
  }
  if (!/\s(::=|\*\*=)(\s|$)/.test(withoutComment(text)))
    report(place, `${operator} must have space on both sides`);
  const symbols = (body.match(/\S+/g) ?? []).flatMap((word) => {
    const symbol = parseSymbol(word);
    if (!symbol) report(place, `${word} is not a symbol: expected TOKEN, <TOKEN>, <name> or <>`);
    return symbol ?? [];
  });
  return { place, heading, name, className, repeats: operator === "**=", symbols, separator };
}

function parseSymbol(word: string): GrammarSymbol | undefined {
  const [, captured, field, bare] = SYMBOL.exec(word) ?? [];
  if (bare !== undefined) return { name: bare, isTerminal: true };
  if (captured === undefined) return undefined;
  const name = captured || LINE;
  const isTerminal = name === name.toUpperCase();
  return { name, isTerminal, field: field ?? name.toLowerCase(), hasOwnField: field !== undefined };
}

function parseSemanticSection(
  { place, text }: Line,
  lines: readonly RoughLine[],
  report: Report,
): SemanticSection {
  const words = withoutComment(text.slice(1)).match(/\S+/g) ?? [];
  if (words.length > 2) report(place, "expected a divider: %, % language, or % tool language");
  const [tool = "Java", language = tool] = words;

  const locators: Locator[] = [];
  lines.forEach((line, index) => {
    if (line.isBlock) {
      if (lines[index - 1]?.isBlock ?? true)
        report(line.place, "this %%% block has no locator before it");
      return;
    }
    const className = LOCATOR.exec(withoutComment(line.text))?.[1];
    if (className === undefined) report(line.place, "expected a locator: Class, or Class:hook");
    else if (!lines[index + 1]?.isBlock)
      report(line.place, `the locator ${className} has no %%% block after it`);
    if (className !== undefined) locators.push({ place: line.place, className });
  });
  return { place, tool, language, locators };
}
