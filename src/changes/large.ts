// A tree takes some fifty times the memory of its text. So a large text is first cut down to the
// runs of lines that differ, and each of those is compared by itself.

import { diffItems, type Hunk } from "./diff.js";
import { offsetsIn } from "./lines.js";

/** Both texts together. It is also the most that is compared of a large one, in all. */
export const LARGE_LENGTH = 8 << 20;
const CONTEXT_LINES = 4;

export interface Part extends Hunk {
  /** How many lines come before it, in the old text and in the new. */
  readonly lines: readonly [number, number];
}

/** Texts that are not large are one part. */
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
