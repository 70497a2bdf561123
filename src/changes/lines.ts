// A plain diff of lines, for texts of any length. Lines that occur once on each side anchor it, as
// in git's patience diff, and what lies between them is short enough to compare with care.

import { countsOf } from "../files/counting.js";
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
 * As `diffLines`, but lines that differ only in indentation are paired, if that halves the diff.
 * When a new parent indents a tree, an exact diff pairs its lines with their deeper twins instead.
 */
export function diffIndentedLines(old: readonly string[], fresh: readonly string[]): Hunk[] {
  const exact = diffLines(old, fresh);
  const unindented = (line: string): string => line.slice(indentOf(line));
  const loose = diffLines(old.map(unindented), fresh.map(unindented));
  const sizeOf = (hunks: Hunk[]): number => hunks.reduce((sum, hunk) => sum + lengthOf(hunk), 0);
  return sizeOf(loose) < sizeOf(exact) / 2 ? loose : exact;
}

export function indentOf(line: string): number {
  return line.search(/[^ \t]|$/);
}

/**
 * Adds a hunk for each paired line whose indentation has changed for no reason. Lines that come or
 * go, such as a new parent, are a reason: they may shift the lines below, until one stays in place.
 */
function withStrayIndents(old: string[], fresh: string[], hunks: readonly Hunk[]): Hunk[] {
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
 * The runs of lines that differ, by their characters. Each has the newline before it too. Lines that
 * a new or a lost parent has only shifted may be left out.
 */
export function changedLines(before: string, after: string): Hunk[] {
  const [old, fresh] = [before.split("\n"), after.split("\n")];
  const [inOld, inFresh] = [offsetsIn(old, before), offsetsIn(fresh, after)];
  const hunks = withStrayIndents(old, fresh, diffIndentedLines(old, fresh));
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

/** Where a line starts. It must be asked in order. */
export function offsetsIn(lines: readonly string[], text: string): (line: number) => number {
  let [at, offset] = [0, 0];
  return (line) => {
    for (; at < Math.min(line, lines.length); at++) offset += (lines[at]?.length ?? 0) + 1;
    return Math.min(offset, text.length);
  };
}
