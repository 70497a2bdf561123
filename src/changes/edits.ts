// The entry point of this folder: splits the difference between two texts into edits. An edit is
// one changed range, with titles that describe the change. For example:
//
//     old   {a: 1, b: f(x)}
//     new   {a: 2, b: Some(f(x)), c: 3}
//
// has edits titled `a +1`, `wrapped in Some(‹it›)` and `added field c: 3`.
//
// No particular language is assumed. tokens.ts and tree.ts parse each text by its lines and
// brackets, matching.ts pairs up the parts of the two trees, and walk.ts records what differs.
// ladder.ts explains the titles, and titles/ builds them.

import type { Hunk } from "./diff.js";
import { redrawnGuides, withoutGuides } from "./guides.js";
import { type Edit, single } from "./ladder.js";
import { changedParts, LARGE_LENGTH } from "./large.js";
import { changedLines } from "./lines.js";
import { sizeOf } from "./recording.js";
import { Walk } from "./walk.js";

export interface EditOptions {
  readonly ignoreSpace?: boolean;
  /**
   * The path of the case's file, with `/` separators. It is used to recognise added text that only
   * repeats the file's name or folder.
   */
  readonly path?: string;
}

/**
 * Returns the edits that turn `before` into `after`. If the texts differ, there is at least one.
 * The edits are in order of position in both texts, except for those inside text that has moved.
 */
export function editsBetween(
  before: string,
  after: string,
  { ignoreSpace, path }: EditOptions = {},
): readonly Edit[] {
  if (before === after) return [];
  const whole = { from: 0, fromEnd: before.length, to: 0, toEnd: after.length };
  const [old, fresh] = withoutGuides(before, after);
  const redrawn =
    old === before && fresh === after ? [] : redrawnGuides([before, after], [old, fresh]);
  const found = closestReading(old, fresh, path);
  const edits = redrawn.length === 0 ? found : [...redrawn, ...found].sort((a, b) => a.to - b.to);
  const isSpace = ({ from, fromEnd, to, toEnd }: Edit): boolean =>
    /^[ \t]*$/.test(before.slice(from, fromEnd) + after.slice(to, toEnd));
  const counted = ignoreSpace ? edits.filter((edit) => !isSpace(edit)) : edits;
  return counted.length > 0 ? counted : [{ ...whole, ladder: single("white space") }];
}

/**
 * Compares the texts as trees, and tries a second way if that seems to have gone wrong.
 *
 * Brackets that only appear to match, as in snippets of quoted source code, produce a wrong tree.
 * Unchanged lines are then reported as removed and added again. If that may have happened, the
 * comparison is repeated on only the lines that a line diff finds changed, and the result that
 * touches fewer characters is used.
 */
function closestReading(before: string, after: string, path: string | undefined): readonly Edit[] {
  const byTree = new Walk(before, after, path).edits(changedParts(before, after));
  const rewrites = byTree.filter(({ isMove, isInMoved }) => !isMove && !isInMoved);
  const addsLine = ({ to, toEnd }: Edit): boolean => to < toEnd && after.indexOf("\n", to) <= toEnd;
  const hasShifted = rewrites.some((edit) => edit.from === edit.fromEnd && addsLine(edit));
  const mayBeMisaligned = hasShifted && rewrites.some(({ from, fromEnd }) => from < fromEnd);
  if (!mayBeMisaligned || before.length + after.length > LARGE_LENGTH) return byTree;

  const parts = changedLines(before, after);
  if (isWithin(rewrites, parts, after)) return byTree;
  const byLines = new Walk(before, after, path).edits(parts);
  const costOf = (edits: readonly Edit[]): number =>
    edits.reduce(
      (sum, { from, fromEnd, to, toEnd, isMove }) =>
        isMove ? sum : sum + sizeOf(before.slice(from, fromEnd) + after.slice(to, toEnd)),
      0,
    );
  return costOf(byLines) < costOf(byTree) ? byLines : byTree;
}

/**
 * Whether every edit whose new text contains a word lies inside one of `parts`. Both lists must be
 * sorted by position.
 */
function isWithin(edits: readonly Edit[], parts: readonly Hunk[], after: string): boolean {
  let at = 0;
  return edits.every(({ to, toEnd }) => {
    while ((parts[at]?.toEnd ?? Infinity) < toEnd) at++;
    return (parts[at]?.to ?? Infinity) <= to || !/\w/.test(after.slice(to, toEnd));
  });
}
