// Handles trees that are drawn with guide lines, such as `│   ├── name` or clang's `| |-Name`. The
// guides are treated as indentation, so that adding a last child does not also count as changing
// its sibling's `└──` to `├──`.

import { type Edit, single } from "./ladder.js";

const BRANCH = /^[ │\u00a0]*[├└]─/m;
const DRAWN = /^[ \u00a0]*[│├└][ │├└─\u00a0]*/gm;
const LAST_ASCII_BRANCH = /^[ |]*[`\\]--? ?[\p{L}<]/mu;
const ASCII = /^[ |]*(?:[|`\\]--?|\+--)(?= ?[^\s-])/gm;
const REDRAWN = single("guides redrawn");

/**
 * Returns both texts with their tree guides (such as `├──`) replaced by the same number of spaces,
 * so that all offsets stay valid.
 */
export function withoutGuides(before: string, after: string): [string, string] {
  const has = (pattern: RegExp, char: string): boolean =>
    [before, after].some((text) => text.includes(char) && pattern.test(text));
  const guides = has(BRANCH, "─") ? DRAWN : has(LAST_ASCII_BRANCH, "`-") ? ASCII : undefined;
  if (!guides) return [before, after];
  const blank = (text: string): string => text.replace(guides, ({ length }) => " ".repeat(length));
  return [blank(before), blank(after)];
}

/**
 * Returns an edit for each line whose tree-drawing characters, such as `├──`, have changed. If
 * lines were added, removed or re-indented, such changes are expected, so no edits are returned.
 * `texts` is the old and the new text. `blanked` is the same pair with spaces in place of the
 * tree-drawing characters.
 */
export function redrawnGuides(texts: readonly string[], blanked: readonly string[]): Edit[] {
  const [before = [], after = [], old = [], fresh = []] = [...texts, ...blanked].map((text) =>
    text.split("\n"),
  );
  const depthOf = (line = ""): number => line.length - line.trimStart().length;
  if (old.length !== fresh.length || old.some((line, at) => depthOf(line) !== depthOf(fresh[at])))
    return [];
  const edits: Edit[] = [];
  let [from, to] = [0, 0];
  for (const [at, was] of before.entries()) {
    const [is = "", depth] = [after[at], depthOf(old[at])];
    if (was.slice(0, depth) !== is.slice(0, depth))
      edits.push({ ladder: REDRAWN, from, fromEnd: from + depth, to, toEnd: to + depth });
    [from, to] = [from + was.length + 1, to + is.length + 1];
  }
  return edits;
}
