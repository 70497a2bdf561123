// Finds the ranges that differ between two lists, such as the lines of two outputs.

import { diffArrays } from "diff";

/**
 * The search for a shortest diff gives up after this many differences, because its cost grows with
 * the square of their number.
 */
const MAX_EDITS = 200;

/**
 * A range that differs: `[from, fromEnd)` on the old side became `[to, toEnd)` on the new side. The
 * numbers are indexes into two lists, or offsets into two texts.
 */
export interface Hunk {
  readonly from: number;
  readonly fromEnd: number;
  readonly to: number;
  readonly toEnd: number;
}

export function linesOf(text: string): string[] {
  const lines = text.split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Removes all white space except line breaks, to compare texts as `diff -w` does. */
export function withoutSpace(text: string): string {
  return text.replace(/[ \t\v\f]+/g, "");
}

/** Returns the lengths of the common prefix and the common suffix. The two never overlap. */
export function commonEnds(a: string, b: string): [start: number, end: number] {
  let [start, end] = [0, 0];
  const most = Math.min(a.length, b.length);
  while (start < most && a[start] === b[start]) start++;
  while (start + end < most && a.at(-1 - end) === b.at(-1 - end)) end++;
  return [start, end];
}

/** Returns the length of the hunk's old side plus the length of its new side. */
export function lengthOf({ from, fromEnd, to, toEnd }: Hunk): number {
  return fromEnd - from + toEnd - to;
}

/** Shrinks both sides of a hunk, by `start` at the front and by `end` at the back. */
export function inset({ from, fromEnd, to, toEnd }: Hunk, start: number, end: number): Hunk {
  return { from: from + start, fromEnd: fromEnd - end, to: to + start, toEnd: toEnd - end };
}

/**
 * Shifts a hunk's old side by `from` and its new side by `to`. This converts positions in two
 * slices to positions in the lists that the slices were cut from.
 */
export function offsetBy(hunk: Hunk, from: number, to: number): Hunk {
  return {
    from: from + hunk.from,
    fromEnd: from + hunk.fromEnd,
    to: to + hunk.to,
    toEnd: to + hunk.toEnd,
  };
}

/**
 * Returns the ranges that differ between two lists. If there are more than `MAX_EDITS` differences,
 * lists of equal length are compared position by position, and other lists get a single hunk from
 * the first difference to the last.
 */
export function diffItems<T>(before: readonly T[], after: readonly T[]): Hunk[] {
  let [start, fromEnd, toEnd] = [0, before.length, after.length];
  while (start < fromEnd && before[start] === after[start]) start++;
  while (start < fromEnd && start < toEnd && before[fromEnd - 1] === after[toEnd - 1]) {
    fromEnd--;
    toEnd--;
  }
  if (start === fromEnd && start === toEnd) return [];

  const [removed, added] = [before.slice(start, fromEnd), after.slice(start, toEnd)];
  const whole = [{ from: start, fromEnd, to: start, toEnd }];
  if (!removed.some(memberOf(added))) return whole;
  const inPlace = removed.length === added.length ? diffInPlace(removed, added, start) : undefined;
  if (inPlace && !hasMovedItem(inPlace, before, after)) return inPlace;
  return diffShortest(removed, added, start) ?? inPlace ?? whole;
}

function diffInPlace<T>(before: readonly T[], after: readonly T[], offset: number): Hunk[] {
  return before.flatMap((item, index) => {
    const at = offset + index;
    return item === after[index] ? [] : [{ from: at, fromEnd: at + 1, to: at, toEnd: at + 1 }];
  });
}

function hasMovedItem<T>(
  hunks: readonly Hunk[],
  before: readonly T[],
  after: readonly T[],
): boolean {
  return hunks.map(({ from }) => before[from]).some(memberOf(hunks.map(({ to }) => after[to])));
}

function memberOf<T>(items: readonly T[]): (item: T) => boolean {
  const members = new Set(items);
  return (item) => members.has(item);
}

function diffShortest<T>(before: T[], after: T[], offset: number): Hunk[] | undefined {
  const parts = diffArrays(before, after, { maxEditLength: MAX_EDITS });
  if (!parts) return undefined;
  const hunks: Hunk[] = [];
  let [from, to] = [offset, offset];
  for (const { added, removed, count } of parts) {
    const [fromEnd, toEnd] = [added ? from : from + count, removed ? to : to + count];
    if (added || removed) hunks.push({ from, fromEnd, to, toEnd });
    [from, to] = [fromEnd, toEnd];
  }
  return joined(hunks);
}

/** Merges hunks that are directly next to each other. */
export function joined(hunks: readonly Hunk[]): Hunk[] {
  const all: Hunk[] = [];
  for (const hunk of hunks) {
    const last = all.at(-1);
    if (last?.fromEnd === hunk.from)
      all[all.length - 1] = { ...hunk, from: last.from, to: last.to };
    else all.push(hunk);
  }
  return all;
}

export type Range = readonly [start: number, end: number];
