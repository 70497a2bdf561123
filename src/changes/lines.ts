// A plain diff of lines, for texts of any length. Lines that occur once on each side anchor it, as
// in git's patience diff, and what lies between them is short enough to compare with care.

import { countsOf } from "../files/counting.js";
import { align } from "./align.js";
import { diffItems, type Hunk } from "./diff.js";

export function diffLines(old: readonly string[], fresh: readonly string[]): Hunk[] {
  const [inOld, inFresh] = [countsOf(old), countsOf(fresh)];
  const anchors = old.map((line) =>
    inOld.get(line) === 1 && inFresh.get(line) === 1 ? line : undefined,
  );
  const hunks: Hunk[] = [];
  let [from, to] = [0, 0];
  for (const [fromEnd, toEnd] of [...align(anchors, fresh), [old.length, fresh.length]]) {
    if (fromEnd === undefined || toEnd === undefined) continue;
    if (from < fromEnd || to < toEnd)
      for (const hunk of diffItems(old.slice(from, fromEnd), fresh.slice(to, toEnd))) {
        const moved = {
          from: from + hunk.from,
          fromEnd: from + hunk.fromEnd,
          to: to + hunk.to,
          toEnd: to + hunk.toEnd,
        };
        const last = hunks.at(-1);
        if (last?.fromEnd === moved.from)
          hunks[hunks.length - 1] = { ...moved, from: last.from, to: last.to };
        else hunks.push(moved);
      }
    [from, to] = [fromEnd + 1, toEnd + 1];
  }
  return hunks;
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
