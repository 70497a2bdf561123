// The inline format for the corpus files of tree-sitter (tree-sitter.github.io). A test looks like
// this:
//
//     ==========       <- a *rule*
//     Addition         <- the name, and any attributes such as `:skip`
//     ==========
//     1 + 2            <- the input
//     ---              <- the *divider*: the test's longest line of dashes
//     (sum (number) (number))
//
// The two rules and the lines between them are the *header*. If the file's first rule has a
// *suffix*, as in `===|||`, all its rules and dividers must have the same one.
//
// A mistyped header would merge two tests into one, and an update could then delete one of them.
// Much of this file detects that mistake, and reports it as an error.

import type { Format, InlineCase } from "../../../api/format.js";
import { findLine, type Line, linesIn, mistakeAt } from "./lines.js";
import { commentsIn, indented, textOutsideTree } from "./s-expressions.js";

const RULE = /^={3,}([^=].*)?$/;
const DIVIDER = /^(-{3,})([^-].*)?$/;
const ATTRIBUTE = /^\s*:([a-z][\w-]*)(?:\((.*)\))?\s*$/;
const NEARLY_RULE = /^\s*==/;
/** The attributes that control how a test is run or checked. All others are passed to the stage. */
const OWN_ATTRIBUTES = ["skip", "platform", "error", "fail-fast"];
/** Matches the start of the listing that a `:cst` test expects, such as `0:0 - 1:0`. */
const LISTING = /^\s*\d+:\d+ +- +\d+:\d+/;
const TREE = new RegExp(`^\\s*\\(\\w|${LISTING.source}`);
const ANY_ROOT = "(";
const NEARLY_TEST = "a part of another test, since an input ends at its longest line of dashes";
const PARSE_ERROR = /\((ERROR|MISSING)\b/;

/** Maps the names in `:platform(...)`, which are Rust's, to those of Node's `process.platform`. */
const PLATFORMS: Readonly<Record<string, string>> = { macos: "darwin", windows: "win32" };

/** The stand-in expected text of a test marked `:error`, which accepts any tree with an error. */
const ANY_ERROR = "a tree with an ERROR or a MISSING node";

interface Header {
  readonly first: Line;
  /** The lines between the header's two `===` lines: the test's name and attributes. */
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
      // tree-sitter does not recognise a `===` line with trailing spaces. If the file parses once
      // those are removed, its meaning is clear, so accept it.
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
    // With no old tree, this text goes right after the `---`, so start with an empty line.
    if (expected.trim() === "") return `\n\n${tree}`;
    // Move the old tree's comments above the new tree, since the nodes next to them may be gone.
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
      ? "it is not updated, since the new tree has an ERROR or a MISSING node; if that is intended, write the tree by hand"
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
 * Whether these lines seem to span more than one test, which happens if a header is mistyped. In a
 * test, a line of dashes separates the input from the expected tree. The evidence is such a line,
 * followed by any of:
 * - a `===` line, which would start the next test;
 * - a tree, and later a `===` line;
 * - a tree that is not the current test's own, and whose root node is named `root`.
 *
 * `own` is the first line of the current test's tree. A `root` of ANY_ROOT matches any name.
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

/** Returns the name of the first tree node on a line, such as `sum` for `(sum (number))`. */
function rootOf(line: Line | undefined): string | undefined {
  return /\((\w[^\s()]*)/.exec(line?.text ?? "")?.[1];
}

/**
 * Finds a test header that has lost its first `===` line, where the test above it has no expected
 * tree. The two tests then read as one `body`, which contains the first test's `---`, a lone `===`
 * line, and the second test's `---`.
 *
 * An input written in Markdown can have the same lines. So the lone line is reported only if it
 * equals the current test's own `===` line (`ownRule`), or if the longest line of dashes above it
 * is at least as long as the longest below.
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

/**
 * Returns the error for a mistyped header. It points to the first line that starts with `==`, or
 * else to the first line that is not blank or a comment.
 */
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

/** Whether the line is neither blank nor a `;` comment. */
function saysSomething({ text }: Line): boolean {
  return !/^\s*(;|$)/.test(text);
}

function dashesIn({ text }: Line, suffix: string): number {
  const [, dashes = "", rest = ""] = DIVIDER.exec(text) ?? [];
  return rest === suffix ? dashes.length : 0;
}

/**
 * Finds the tests' headers. A `===` line that is followed by an empty line, or has no second `===`
 * line to pair with, is part of a test's input instead.
 */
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
    // A header has two `===` lines. If one is mistyped, the remaining line would be paired with the
    // first line of the next header. The whole test between them would then be read as a name.
    if (holdsTest([...inside, last], suffix, ANY_ROOT))
      throw nearMiss(inside.some(isNearlyRule) ? inside : [first], suffix);
    headers.push({ first, inside, last });
    at = end;
  }
  return headers;
}

/** Parses one test into cases: one for each `:language` attribute, or just one if it has none. */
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
  // The tree of a skipped or `:error` test is never compared, so no failure would reveal that it
  // has swallowed the next test. Such tests get stricter checks for a mistyped header.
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
