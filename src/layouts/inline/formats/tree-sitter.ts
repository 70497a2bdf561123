// The corpus files of tree-sitter (tree-sitter.github.io).

import type { Format, InlineCase } from "../../../api/format.js";
import { findLine, type Line, linesIn, mistakeAt } from "./lines.js";
import { commentsIn, indented, strayTextIn } from "./s-expressions.js";

const RULE = /^={3,}([^=].*)?$/;
const DIVIDER = /^(-{3,})([^-].*)?$/;
const ATTRIBUTE = /^\s*:([a-z][\w-]*)(?:\((.*)\))?\s*$/;
const NEARLY_RULE = /^\s*={2,}[^=]*$/;
/** These say whether a test runs. The others are for the stage. */
const OWN_ATTRIBUTES = ["skip", "platform", "error", "fail-fast"];
/** The first line of what `:cst` expects. */
const LISTING = /^\s*\d+:\d+ +- +\d+:\d+/;
const PARSE_ERROR = /\((ERROR|MISSING)\b/;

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
  exact: true,

  read(text) {
    const lines = linesIn(text);
    const suffix = suffixOf(lines.find((line) => RULE.test(line.text))?.text ?? "");
    const headers = headersIn(lines, suffix);
    const opening = lines.slice(0, (headers[0]?.first.number ?? Infinity) - 1);
    const stray = opening.find(({ text }) => NEARLY_RULE.test(text)) ?? headlessIn(opening, suffix);
    if (stray) throw nearMiss(stray, suffix);
    return headers.flatMap((header, at) => {
      const body = lines.slice(header.last.number, (headers[at + 1]?.first.number ?? Infinity) - 1);
      return casesOf(text, header, body, suffix);
    });
  },

  write: (output, expected) => {
    const tree = LISTING.test(output) ? output.trim() : indented(output, expected);
    // Where there was no tree, the span has none of the empty lines around one.
    if (expected.trim() === "") return `\n\n${tree}`;
    // The nodes that comments stood between may be gone, so the comments go above the tree.
    return LISTING.test(expected) ? tree : commentsIn(expected).join("") + tree;
  },

  normalize(text, expected) {
    if (LISTING.test(text)) return text.trim();
    if (expected.trim() !== ANY_ERROR) return indented(text, expected);
    return text === expected || PARSE_ERROR.test(text) ? ANY_ERROR : indented(text, "");
  },

  refuse(output, expected) {
    if (/^-{3}/m.test(expected))
      return "it is not updated, since its input ends at its longest line of dashes, and a shorter one follows";
    if (LISTING.test(expected) && !LISTING.test(output))
      return "it is not updated, since :cst expects a listing, and this is a tree";
    const hasError = LISTING.test(output)
      ? /^[\d\s:-]+•?(ERROR|MISSING)\b/m.test(output)
      : PARSE_ERROR.test(output);
    return hasError
      ? "it is not updated, since the new tree has an ERROR or a MISSING node; if that is meant, write it by hand"
      : undefined;
  },
};

function nearMiss(line: Line, suffix: string): string {
  return mistakeAt(
    line,
    `this is nearly a test's header, which is a name between two lines of ===${suffix} that are not indented`,
  );
}

function suffixOf(rule: string): string {
  return (RULE.exec(rule)?.[1] ?? "").trimEnd();
}

/** It is neither empty nor a comment. */
function saysSomething({ text }: Line): boolean {
  return !/^\s*(;|$)/.test(text);
}

function dashesIn({ text }: Line, suffix: string): number {
  const [, dashes = "", rest = ""] = DIVIDER.exec(text) ?? [];
  return rest.trimEnd() === suffix ? dashes.length : 0;
}

/** Text with a divider and then a tree is a test, whatever has become of its header. */
function headlessIn(lines: readonly Line[], suffix: string): Line | undefined {
  const said = lines.filter(saysSomething);
  const isTree = (text = ""): boolean => /^\s*\(\w/.test(text) || LISTING.test(text);
  const hasTest = said.some((line, at) => dashesIn(line, suffix) > 0 && isTree(said[at + 1]?.text));
  return hasTest ? said[0] : undefined;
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
    const end = findLine(lines, at + 1, isRule);
    const [first, inside, last] = [lines[at], lines.slice(at + 1, end), lines[end]];
    const blank = inside.findIndex(({ text }) => text.trim() === "");
    const hasProse =
      blank >= 0 &&
      inside.slice(blank).some(({ text }) => text.trim() !== "" && !ATTRIBUTE.test(text));
    if (!first || !last || !isRule(last.text) || inside.length === 0 || blank === 0 || hasProse)
      continue;
    // With one of its rules mistyped, a whole test would be the name of the next.
    if (inside.slice(1).some((line) => dashesIn(line, suffix) > 0) || headlessIn(inside, suffix))
      throw nearMiss(inside.find(({ text }) => NEARLY_RULE.test(text)) ?? first, suffix);
    headers.push({ first, inside, last });
    at = end;
  }
  return headers;
}

/** A test is a case for each `:language`. */
function casesOf(
  text: string,
  { first, inside, last }: Header,
  body: readonly Line[],
  suffix: string,
): InlineCase[] {
  const longest = body.reduce((most, line) => Math.max(most, dashesIn(line, suffix)), 1);
  const divider = body.findLast((line) => dashesIn(line, suffix) === longest);
  if (!divider) throw mistakeAt(first, "this test has no line of dashes after its input");

  const attributes = inside
    .map(({ text }) => ATTRIBUTE.exec(text))
    .filter((match) => match !== null);
  const has = (wanted: string): boolean => attributes.some(([, name]) => name === wanted);
  const platforms = attributes.flatMap(([, name, value = ""]) =>
    name === "platform" ? (PLATFORMS[value.trim()] ?? value.trim()) : [],
  );
  const tree = body.filter((line) => line.number > divider.number && saysSomething(line));
  const input = body.slice(0, body.indexOf(divider));
  // The tree of such a test is not compared, so no failure would tell that it is another test's.
  const unread = [
    ...(has("error") && tree.length > 0 ? input : []),
    ...(has("error") || has("skip") ? tree : []),
  ];
  const swallowed =
    swallowedIn(input, tree, suffix) ??
    unread.find(
      (line) =>
        NEARLY_RULE.test(line.text) ||
        (line.number > divider.number
          ? dashesIn(line, suffix) > 0
          : dashesIn(line, suffix) === longest),
    );
  if (swallowed) throw nearMiss(swallowed, suffix);
  const endOf = (line: Line): number => line.start + line.text.trimEnd().length;
  const span = [tree[0]?.start ?? endOf(divider), endOf(tree.at(-1) ?? divider)] as const;
  const expected = text.slice(...span);
  const strayAt = LISTING.test(expected) ? undefined : strayTextIn(expected);
  const stray = tree.find(
    ({ text, end }) => NEARLY_RULE.test(text) || span[0] + (strayAt ?? Infinity) < end,
  );
  if (stray) throw nearMiss(stray, suffix);

  const forStage = attributes.flatMap(([, name = "", value]) =>
    OWN_ATTRIBUTES.includes(name) ? [] : [[name, value?.trim() ?? true] as const],
  );
  const languages = forStage.filter(([name]) => name === "language");
  return (languages.length > 0 ? languages : [undefined]).map((language, _, all) => ({
    line: first.number,
    lastLine: body.at(-1)?.number,
    name: inside
      .flatMap(({ text }) => (ATTRIBUTE.test(text) ? [] : text.trim()))
      .join(" ")
      .trim(),
    input: text.slice(last.end, divider.start).replace(/\r?\n$|\r$/, ""),
    expected: has("error") ? ANY_ERROR : expected,
    span: has("error") || all.length > 1 ? undefined : span,
    attributes:
      forStage.length > 0
        ? Object.fromEntries([...forStage, ...(language ? [language] : [])])
        : undefined,
    skip: has("skip") || (platforms.length > 0 && !platforms.includes(process.platform)),
  }));
}

/** Where an input has a divider and then a tree or a header, it has taken in the test before a mistyped one. */
function swallowedIn(
  input: readonly Line[],
  tree: readonly Line[],
  suffix: string,
): Line | undefined {
  const root = /^\s*\(\w+/.exec(tree[0]?.text ?? "")?.[0].trim();
  for (const [at, line] of input.entries()) {
    if (dashesIn(line, suffix) === 0) continue;
    const rest = input.slice(at + 1).filter(saysSomething);
    const rules = rest.filter(({ text }) => NEARLY_RULE.test(text));
    const opening = /^\s*\(\w+/.exec(rest[0]?.text ?? "")?.[0].trim();
    const header = rest.findIndex(({ text }) => NEARLY_RULE.test(text));
    const isHeader = header >= 0 && rules[1] === rest[header + 2];
    const hasAttribute = rest.some(({ text }) =>
      OWN_ATTRIBUTES.includes(ATTRIBUTE.exec(text)?.[1] ?? ""),
    );
    const isTest =
      opening === undefined
        ? LISTING.test(rest[0]?.text ?? "") ||
          (header >= 0 && hasAttribute) ||
          (isHeader && (header === 0 || rest[header - 1]?.text.trimEnd().endsWith(")")))
        : rules.length > 0 || opening === root;
    if (isTest && rest[0]) return rules[0] ?? rest.at(-1);
  }
  return undefined;
}
