// Cuts the difference between two texts into edits.

import type { Hunk } from "./diff.js";
import { redrawnGuides, withoutGuides } from "./guides.js";
import { type Edit, single } from "./ladder.js";
import { changedParts, LARGE_LENGTH } from "./large.js";
import { changedLines } from "./lines.js";
import { sizeOf } from "./recording.js";
import { Walk } from "./walk.js";

export interface EditOptions {
  readonly ignoreSpace?: boolean;
  /** The case's, with `/` between its parts. */
  readonly path?: string;
}

/** Texts that differ have at least one. But for those in moved text, they are in order in both. */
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
 * Brackets that only seem to match, as in snippets of quoted source, lead the walk astray: it takes
 * away lines that have not changed, and adds them again. Then it is kept to those that have.
 */
function closestReading(before: string, after: string, path: string | undefined): readonly Edit[] {
  const byTree = new Walk(before, after, path).edits(changedParts(before, after));
  const rewrites = byTree.filter(({ isMove, isInMoved }) => !isMove && !isInMoved);
  const addsLine = ({ to, toEnd }: Edit): boolean => to < toEnd && after.indexOf("\n", to) <= toEnd;
  const hasShifted = rewrites.some((edit) => edit.from === edit.fromEnd && addsLine(edit));
  const mayHaveStrayed = hasShifted && rewrites.some(({ from, fromEnd }) => from < fromEnd);
  if (!mayHaveStrayed || before.length + after.length > LARGE_LENGTH) return byTree;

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

/** Whether each new word of the edits is in one of the parts. Both are in order. */
function isWithin(edits: readonly Edit[], parts: readonly Hunk[], after: string): boolean {
  let at = 0;
  return edits.every(({ to, toEnd }) => {
    while ((parts[at]?.toEnd ?? Infinity) < toEnd) at++;
    return (parts[at]?.to ?? Infinity) <= to || !/\w/.test(after.slice(to, toEnd));
  });
}
