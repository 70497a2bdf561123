// Splits large texts into parts that can be compared separately. A parsed tree takes about fifty
// times the memory of its text, so only the lines that differ, and a few around them, are parsed.

import { diffItems, type Hunk } from "./diff.js";
import { offsetsIn } from "./lines.js";

/**
 * Two texts count as large if their combined length is more than this. It is also the most text
 * that is compared in detail, added up over all their changed parts.
 */
export const LARGE_LENGTH = 8 << 20;
const CONTEXT_LINES = 4;

export interface Part extends Hunk {
  /** The number of lines before this part, in the old text and in the new text. */
  readonly lines: readonly [number, number];
}

/**
 * Returns the ranges of characters to compare. For large texts, these are the runs of changed lines
 * with some context. Other texts are returned whole, as a single part.
 */
export function changedParts(before: string, after: string): Part[] {
  if (before.length + after.length <= LARGE_LENGTH)
    return [{ from: 0, fromEnd: before.length, to: 0, toEnd: after.length, lines: [0, 0] }];
  const [old, fresh] = [before.split("\n"), after.split("\n")];
  const runs: Hunk[] = [];
  for (const { from, fromEnd, to, toEnd } of diffItems(old, fresh)) {
    const lead = Math.min(CONTEXT_LINES, from, to);
    const [last, ends] = [
      runs.at(-1),
      { fromEnd: fromEnd + CONTEXT_LINES, toEnd: toEnd + CONTEXT_LINES },
    ];
    if (last && from - lead <= last.fromEnd) runs[runs.length - 1] = { ...last, ...ends };
    else runs.push({ from: from - lead, to: to - lead, ...ends });
  }
  const [inOld, inFresh] = [offsetsIn(old, before), offsetsIn(fresh, after)];
  return runs.map(({ from, fromEnd, to, toEnd }) => ({
    from: inOld(from),
    fromEnd: inOld(fromEnd),
    to: inFresh(to),
    toEnd: inFresh(toEnd),
    lines: [from, to],
  }));
}
