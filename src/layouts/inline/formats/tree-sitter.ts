// The corpus files of tree-sitter (tree-sitter.github.io).

import type { Format, InlineCase } from "../../../api/format.js";
import { findLine, type Line, linesIn, mistakeAt } from "./lines.js";
import { commentsIn, indented, textOutsideTree } from "./s-expressions.js";

const RULE = /^={3,}([^=].*)?$/;
const DIVIDER = /^(-{3,})([^-].*)?$/;
const ATTRIBUTE = /^\s*:([a-z][\w-]*)(?:\((.*)\))?\s*$/;
const NEARLY_RULE = /^\s*==/;
/** These say whether a test runs. The others are for the stage. */
const OWN_ATTRIBUTES = ["skip", "platform", "error", "fail-fast"];
/** The first line of what `:cst` expects. */
const LISTING = /^\s*\d+:\d+ +- +\d+:\d+/;
const TREE = new RegExp(`^\\s*\\(\\w|${LISTING.source}`);
const ANY_ROOT = "(";
const NEARLY_TEST = "a part of another test, since an input ends at its longest line of dashes";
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
    try {
      return testsIn(text, lines);
    } catch (mistake) {
      // tree-sitter takes no rule with a space after it. Where that is all that is wrong, the meaning is plain.
      try {
        return testsIn(
          text,
          lines.map((line) => ({ ...line, text: line.text.trimEnd() })),
        );
      } catch {
        throw mistake;
      }
    }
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

function testsIn(text: string, lines: readonly Line[]): InlineCase[] {
  const suffix = suffixOf(lines.find((line) => RULE.test(line.text))?.text ?? "");
  const headers = headersIn(lines, suffix);
  const opening = lines.slice(0, (headers[0]?.first.number ?? Infinity) - 1);
  if (holdsTest(opening, suffix, ANY_ROOT) || opening.some(isNearlyRule))
    throw nearMiss(opening, suffix);
  return headers.flatMap((header, at) => {
    const body = lines.slice(header.last.number, (headers[at + 1]?.first.number ?? Infinity) - 1);
    return casesOf(text, header, body, suffix);
  });
}

/**
 * Whether a test ends within these lines, so that a header must be mistyped. One ends where dashes are
 * followed by a rule, by a tree and then a rule, or by a tree with this `root`, but for the `own` tree.
 */
function holdsTest(
  lines: readonly Line[],
  suffix: string,
  root: string | undefined,
  own?: Line,
): boolean {
  const said = lines.filter(saysSomething);
  const lastRule = said.findLastIndex(isNearlyRule);
  return said.some((line, at) => {
    const next = said[at + 1];
    if (!next || dashesIn(line, suffix) === 0) return false;
    if (!TREE.test(next.text)) return isNearlyRule(next);
    const name = rootOf(next);
    const hasRoot = name !== undefined && (root === ANY_ROOT || root === name);
    return at < lastRule || (next !== own && hasRoot);
  });
}

/** The name of the first node on a line. */
function rootOf(line: Line | undefined): string | undefined {
  return /\((\w[^\s()]*)/.exec(line?.text ?? "")?.[1];
}

/**
 * Finds what is left of a header that has lost its first rule, below a test that has no tree: a rule
 * with dashes both above and below it. A Markdown input may have that too, so the rule must equal the
 * test's own, or the dashes above it must be no shorter than those below.
 */
function loneRuleIn(body: readonly Line[], ownRule: Line, suffix: string): Line | undefined {
  const longestIn = (lines: readonly Line[]): number =>
    lines.reduce((most, line) => Math.max(most, dashesIn(line, suffix)), 0);
  return body.find((line, at) => {
    if (!RULE.test(line.text)) return false;
    const [above, below] = [longestIn(body.slice(0, at)), longestIn(body.slice(at))];
    return above > 0 && below > 0 && (line.text === ownRule.text || above >= below);
  });
}

/** It points to what is most like a rule, or else to the start. */
function nearMiss(lines: readonly Line[], suffix: string): string {
  const { number = 1 } = lines.find(isNearlyRule) ?? lines.find(saysSomething) ?? {};
  return mistakeAt(
    { number },
    `this is nearly a test's header, which is a name between two lines of ===${suffix} that are not indented`,
  );
}

function isNearlyRule({ text }: Line): boolean {
  return NEARLY_RULE.test(text);
}

function suffixOf(rule: string): string {
  return RULE.exec(rule)?.[1] ?? "";
}

/** It is neither empty nor a comment. */
function saysSomething({ text }: Line): boolean {
  return !/^\s*(;|$)/.test(text);
}

function dashesIn({ text }: Line, suffix: string): number {
  const [, dashes = "", rest = ""] = DIVIDER.exec(text) ?? [];
  return rest === suffix ? dashes.length : 0;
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
    if (holdsTest([...inside, last], suffix, ANY_ROOT))
      throw nearMiss(inside.some(isNearlyRule) ? inside : [first], suffix);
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
  const endOf = (line: Line): number => line.start + line.text.trimEnd().length;
  const span = [tree[0]?.start ?? endOf(divider), endOf(tree.at(-1) ?? divider)] as const;
  const expected = text.slice(...span);
  // No failure would tell that a tree which is not compared is another test's.
  const skip = has("skip") || (platforms.length > 0 && !platforms.includes(process.platform));
  const isUncompared = has("error") || skip;
  const root = rootOf(tree[0]) ?? (isUncompared ? ANY_ROOT : undefined);
  if (holdsTest(body, suffix, root, tree[0]))
    throw nearMiss(body.slice(body.findIndex((line) => dashesIn(line, suffix) > 0)), suffix);
  const loneRule = isUncompared && loneRuleIn(body, last, suffix);
  if (loneRule) throw nearMiss([loneRule], suffix);
  const outsideAt = LISTING.test(expected) ? undefined : textOutsideTree(expected);
  if (outsideAt !== undefined)
    throw nearMiss(
      tree.filter(({ end }) => end > span[0] + outsideAt),
      suffix,
    );
  const lookalikes = tree
    .filter((line) => isNearlyRule(line) || DIVIDER.test(line.text))
    .map(({ number, text }) => ({ line: number, text, nearly: NEARLY_TEST }));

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
    lookalikes,
    skip,
  }));
}
