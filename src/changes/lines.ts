// A plain diff of lines, for texts of any length. Lines that occur once on each side anchor it, as
// in git's patience diff, and what lies between them is short enough to compare with care.

import { countsOf } from "../files/counting.js";
import { unaligned } from "./align.js";
import { diffItems, type Hunk, joined, offsetBy } from "./diff.js";

export function diffLines(old: readonly string[], fresh: readonly string[]): Hunk[] {
  const [inOld, inFresh] = [countsOf(old), countsOf(fresh)];
  const anchors = old.map((line) =>
    inOld.get(line) === 1 && inFresh.get(line) === 1 ? line : undefined,
  );
  return unaligned(anchors, fresh).flatMap(({ from, fromEnd, to, toEnd }) => {
    const hunks = diffItems(old.slice(from, fromEnd), fresh.slice(to, toEnd));
    return joined(hunks).map((hunk) => offsetBy(hunk, from, to));
  });
}

/** The runs of lines that differ, by their characters. Each has the newline before it too. */
export function changedLines(before: string, after: string): Hunk[] {
  const [old, fresh] = [before.split("\n"), after.split("\n")];
  const [inOld, inFresh] = [offsetsIn(old, before), offsetsIn(fresh, after)];
  return diffLines(old, fresh).map(({ from, fromEnd, to, toEnd }) => {
    const lead = from > 0 && from < old.length && to < fresh.length ? 1 : 0;
    return {
      from: inOld(from) - lead,
      fromEnd: inOld(fromEnd),
      to: inFresh(to) - lead,
      toEnd: inFresh(toEnd),
    };
  });
}

/** Where a line starts. It must be asked in order. */
export function offsetsIn(lines: readonly string[], text: string): (line: number) => number {
  let [at, offset] = [0, 0];
  return (line) => {
    for (; at < Math.min(line, lines.length); at++) offset += (lines[at]?.length ?? 0) + 1;
    return Math.min(offset, text.length);
  };
}
