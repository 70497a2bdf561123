// A line diff for texts of any length. As in git's patience diff, lines that occur exactly once in
// each text are matched first. The stretches between them are usually short enough for a slower,
// exact diff.

import { countsOf } from "../plain/counting.js";
import { unaligned } from "./align.js";
import { diffItems, type Hunk, joined, lengthOf, offsetBy } from "./diff.js";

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

/**
 * Diffs by line, and ignores indentation if that makes the diff less than half as long. This helps
 * when a whole tree has been indented under a new parent. No line then equals its old self, so an
 * exact diff would pair unrelated lines, such as two different `}` at the same indentation.
 */
export function diffIndentedLines(old: readonly string[], fresh: readonly string[]): Hunk[] {
  const exact = diffLines(old, fresh);
  const unindented = (line: string): string => line.slice(indentOf(line));
  const loose = diffLines(old.map(unindented), fresh.map(unindented));
  const sizeOf = (hunks: Hunk[]): number => hunks.reduce((sum, hunk) => sum + lengthOf(hunk), 0);
  return sizeOf(loose) < sizeOf(exact) / 2 ? loose : exact;
}

function indentOf(line: string): number {
  return line.search(/[^ \t]|$/);
}

/**
 * Takes a line diff that may have ignored indentation, and adds the lines whose indentation has
 * changed for no evident reason.
 *
 * An added or removed line is such a reason, because it may be the parent of the lines below it.
 * Those lines may all move by the same amount without being reported. That allowance ends at the
 * first line that has not moved.
 */
function withUnexplainedIndents(old: string[], fresh: string[], hunks: readonly Hunk[]): Hunk[] {
  const all: Hunk[] = [];
  const shifts = new Set<number>();
  const hunkAt = new Map(hunks.map((hunk) => [hunk.from, hunk]));
  for (let from = 0, to = 0, mayShift = false; from <= old.length; from++, to++) {
    const hunk = hunkAt.get(from);
    if (hunk) {
      all.push(hunk);
      mayShift ||= hunk.fromEnd - from !== hunk.toEnd - to;
      [from, to] = [hunk.fromEnd, hunk.toEnd];
    }
    const [was = "", is = ""] = [old[from], fresh[to]];
    if (was === "" && is === "") continue;
    const shift = is.length - was.length;
    if (shift === 0) shifts.clear();
    else if (mayShift) shifts.add(shift);
    if (was !== is && !shifts.has(shift)) all.push({ from, fromEnd: from + 1, to, toEnd: to + 1 });
    mayShift = false;
  }
  return joined(all);
}

/**
 * Returns the runs of changed lines, as character offsets. Each run includes the newline before it,
 * if both texts have one there. Lines may be left out if only their indentation has changed, as
 * when a new line above them nests them one level deeper.
 */
export function changedLines(before: string, after: string): Hunk[] {
  const [old, fresh] = [before.split("\n"), after.split("\n")];
  const [inOld, inFresh] = [offsetsIn(old, before), offsetsIn(fresh, after)];
  const hunks = withUnexplainedIndents(old, fresh, diffIndentedLines(old, fresh));
  return hunks.map(({ from, fromEnd, to, toEnd }) => {
    const lead = from > 0 && from < old.length && to < fresh.length ? 1 : 0;
    return {
      from: inOld(from) - lead,
      fromEnd: inOld(fromEnd),
      to: inFresh(to) - lead,
      toEnd: inFresh(toEnd),
    };
  });
}

/**
 * Returns a function that converts a line index to the offset where that line starts. The function
 * only scans forwards, so it must be called with indexes that never decrease.
 */
export function offsetsIn(lines: readonly string[], text: string): (line: number) => number {
  let [at, offset] = [0, 0];
  return (line) => {
    for (; at < Math.min(line, lines.length); at++) offset += (lines[at]?.length ?? 0) + 1;
    return Math.min(offset, text.length);
  };
}
