// What the stages print. The first two print in the formats of PLCC's `scan` and `parse -t -n`.

import { END_OF_INPUT } from "./grammar.js";
import { formatDiagnostics, type Language, loadSpecification } from "./load.js";
import { parse, type Step } from "./parser.js";
import { ERROR, type Token } from "./scanner.js";
import { baseClassOf } from "./specification.js";

export function scanCase({ scanner }: Language, input: string): string {
  const tokens = scanner.scan(input).filter(({ name }) => name !== END_OF_INPUT);
  return tokens
    .map((token) =>
      row(token, token.name === ERROR ? nameOf(token) : `${token.name} '${token.text}'`),
    )
    .join("");
}

export function parseCase({ scanner, grammar }: Language, input: string): string {
  if (grammar.start === undefined)
    throw new Error("the specification has no syntactic rules to parse with");
  return Array.from(parse(grammar, grammar.start, scanner.scan(input)), listStep).join("");
}

export function checkSpecification(text: string): string {
  const { specification, diagnostics } = loadSpecification(text, "spec");
  if (diagnostics.length > 0) return formatDiagnostics(diagnostics);
  const { lexicalRules, syntacticRules, semanticSections } = specification;
  const namesOf = (kind: string): string[] =>
    lexicalRules.filter((rule) => rule.kind === kind).map(({ name }) => name);
  const summary = {
    skips: namesOf("skip"),
    tokens: namesOf("token"),
    rules: syntacticRules.map(({ heading }) => heading),
    tools: semanticSections.map(({ tool, language }) => `${tool} (${language})`),
  };
  return `OK\n${Object.entries(summary)
    .map(([title, names]) => `${title}: ${names.join(", ") || "none"}\n`)
    .join("")}`;
}

function listStep(step: Step): string {
  const { token } = step;
  switch (step.kind) {
    case "rule":
      return row(step, "| ".repeat(step.depth) + step.rule.heading);
    case "token":
      return row(token, `${"| ".repeat(step.depth)}${token.name} "${token.text}"`);
    case "program":
      return "OK\n";
    case "wrong token":
      return `%%% Parse error: expected token ${step.expected}, got ${nameOf(token)}\n`;
    case "no rule":
      return `%%% Parse error: ${baseClassOf(step.nonTerminal)} cannot begin with ${nameOf(token)}\n`;
    case "no progress":
      return `%%% Parse error: no program can begin with ${nameOf(token)}\n`;
  }
}

function row({ line }: { readonly line: number }, text: string): string {
  return `${String(line).padStart(4)}: ${text}\n`;
}

/** An error token shows its character, as an escape unless it is printable ASCII. */
function nameOf({ name, text }: Token): string {
  if (name !== ERROR) return name;
  const code = text.codePointAt(0)?.toString(16).padStart(4, "0");
  return /^[ -~]$/.test(text) ? `${ERROR}("${text}")` : `${ERROR}(\\u${code})`;
}
