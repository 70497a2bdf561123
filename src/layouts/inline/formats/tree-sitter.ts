// The corpus files of tree-sitter (tree-sitter.github.io).

import type { Format, InlineCase } from "../../../api/format.js";
import { findLine, type Line, linesIn, mistakeAt } from "./lines.js";

const RULE = /^={3,}([^=].*)?$/;
const DIVIDER = /^(-{3,})([^-].*)?$/;
const ATTRIBUTE = /^\s*:([a-z][\w-]*)(?:\((.*)\))?\s*$/;
const COMMENT = /^\s*;.*\n?/gm;
/** A quoted token, as in `(MISSING ")")` or `(UNEXPECTED ''')`, may hold anything. */
const TOKEN = /"""|"(?:\\.|[^"\\])*"|"\\"|'(?:\\[^']+|\\?.)'|[()]|[^\s()]+/gu;
const FIELD = /^\w+:$/;

/** tree-sitter names systems as Rust does. */
const PLATFORMS: Readonly<Record<string, string>> = { macos: "darwin", windows: "win32" };

/** What a case with `:error` expects. */
const ANY_ERROR = "a tree with an ERROR or a MISSING node";

interface Header {
  readonly first: Line;
  /** The lines between its rules. */
  readonly inside: readonly Line[];
  readonly last: Line;
}

export const treeSitter: Format = {
  read(text) {
    const lines = linesIn(text);
    const suffix = suffixOf(lines.find((line) => RULE.test(line.text))?.text ?? "");
    const headers = headersIn(lines, suffix);
    return headers.map((header, at) => {
      const body = lines.slice(header.last.number, (headers[at + 1]?.first.number ?? Infinity) - 1);
      return caseOf(text, header, body, suffix);
    });
  },

  write: (output, expected) => {
    const tree = indented(output, expected);
    // Where there was no tree, the span has none of the empty lines around one.
    if (expected.trim() === "") return `\n\n${tree}`;
    // The nodes that comments stood between may be gone, so the comments go above the tree.
    return (expected.match(COMMENT) ?? []).join("") + tree;
  },

  normalize(text, expected) {
    if (expected.trim() !== ANY_ERROR) return indented(text, expected);
    return text === expected || /\((ERROR|MISSING)\b/.test(text) ? ANY_ERROR : indented(text, "");
  },
};

function suffixOf(rule: string): string {
  return (RULE.exec(rule)?.[1] ?? "").trimEnd();
}

/** A rule with an empty line after it, or with no twin, is part of some case's input. */
function headersIn(lines: readonly Line[], suffix: string): Header[] {
  const isRule = (text: string): boolean => RULE.test(text) && suffixOf(text) === suffix;
  const headers: Header[] = [];
  for (
    let at = findLine(lines, 0, isRule);
    at < lines.length;
    at = findLine(lines, at + 1, isRule)
  ) {
    const end = findLine(lines, at + 1, (text) => isRule(text) || DIVIDER.test(text));
    const [first, inside, last] = [lines[at], lines.slice(at + 1, end), lines[end]];
    const blank = inside.findIndex(({ text }) => text.trim() === "");
    const hasProse =
      blank >= 0 &&
      inside.slice(blank).some(({ text }) => text.trim() !== "" && !ATTRIBUTE.test(text));
    if (!first || !last || !isRule(last.text) || inside.length === 0 || blank === 0 || hasProse)
      continue;
    headers.push({ first, inside, last });
    at = end;
  }
  return headers;
}

function caseOf(
  text: string,
  { first, inside, last }: Header,
  body: readonly Line[],
  suffix: string,
): InlineCase {
  const dashesIn = ({ text }: Line): number => {
    const [, dashes = "", rest = ""] = DIVIDER.exec(text) ?? [];
    return rest.trimEnd() === suffix ? dashes.length : 0;
  };
  const longest = body.reduce((most, line) => Math.max(most, dashesIn(line)), 1);
  const divider = body.findLast((line) => dashesIn(line) === longest);
  if (!divider) throw mistakeAt(first, "this test has no line of dashes after its input");

  const attributes = inside
    .map(({ text }) => ATTRIBUTE.exec(text))
    .filter((match) => match !== null);
  const has = (wanted: string): boolean => attributes.some(([, name]) => name === wanted);
  const platforms = attributes.flatMap(([, name, value = ""]) =>
    name === "platform" ? (PLATFORMS[value.trim()] ?? value.trim()) : [],
  );
  const tree = body.filter(
    ({ number, text }) => number > divider.number && !/^\s*(;|$)/.test(text),
  );
  const endOf = (line: Line): number => line.start + line.text.trimEnd().length;
  const span = [tree[0]?.start ?? endOf(divider), endOf(tree.at(-1) ?? divider)] as const;
  return {
    line: first.number,
    lastLine: body.at(-1)?.number,
    name: inside
      .flatMap(({ text }) => (ATTRIBUTE.test(text) ? [] : text.trim()))
      .join(" ")
      .trim(),
    input: text.slice(last.end, Math.max(last.end, divider.start - 1)),
    expected: has("error") ? ANY_ERROR : text.slice(...span),
    span: has("error") ? undefined : span,
    skip: has("skip") || (platforms.length > 0 && !platforms.includes(process.platform)),
  };
}

function tokensOf(tree: string): string[] {
  return tree.replace(COMMENT, "").match(TOKEN) ?? [];
}

/** A node a line. It has field names only if `model` has some. */
function indented(tree: string, model: string): string {
  const keepsFields = tokensOf(model).some((token) => FIELD.test(token));
  let [text, depth, previous] = ["", 0, "("];
  for (const token of tokensOf(tree)) {
    const isField = FIELD.test(token);
    if (isField && !keepsFields) continue;
    const startsLine = (isField || token === "(") && !FIELD.test(previous) && text !== "";
    if (startsLine) text += `\n${"  ".repeat(Math.max(depth, 0))}`;
    else if (previous !== "(" && token !== ")") text += " ";
    text += token;
    depth += Number(token === "(") - Number(token === ")");
    previous = token;
  }
  return text;
}
