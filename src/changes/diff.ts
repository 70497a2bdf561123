// What differs between two outputs: the lines, and within them the words.

import { diffArrays } from "diff";

/** The diff's cost grows with the square of the differences, so it gives up after this many. */
const MAX_EDITS = 200;

const WORD = /[\p{L}\p{N}\p{M}_]+|[^ \t\n]/gu;

/** A run that differs: `[from, fromEnd)` of the old items became `[to, toEnd)` of the new. */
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

/** The text as `diff -w` sees it. */
export function withoutSpace(text: string): string {
  return text.replace(/[ \t\v\f]+/g, "");
}

/** How many characters are the same at the start, and then at the end. */
export function commonEnds(a: string, b: string): [start: number, end: number] {
  let [start, end] = [0, 0];
  const most = Math.min(a.length, b.length);
  while (start < most && a[start] === b[start]) start++;
  while (start + end < most && a.at(-1 - end) === b.at(-1 - end)) end++;
  return [start, end];
}

/** The hunk without so much at the start, and at the end, of both its sides. */
export function inset({ from, fromEnd, to, toEnd }: Hunk, start: number, end: number): Hunk {
  return { from: from + start, fromEnd: fromEnd - end, to: to + start, toEnd: toEnd - end };
}

/** Past `MAX_EDITS` it gives one hunk for all, unless the items can be compared in place. */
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
    if (added || removed) {
      const last = hunks.at(-1);
      if (last?.fromEnd === from && last.toEnd === to)
        hunks[hunks.length - 1] = { ...last, fromEnd, toEnd };
      else hunks.push({ from, fromEnd, to, toEnd });
    }
    [from, to] = [fromEnd, toEnd];
  }
  return hunks;
}

/** The old and the new text of a run of changed lines. */
export function textsOf(
  hunk: Hunk,
  before: readonly string[],
  after: readonly string[],
): [string, string] {
  const [removed, added] = [
    before.slice(hunk.from, hunk.fromEnd),
    after.slice(hunk.to, hunk.toEnd),
  ];
  const ending = removed.length === added.length ? "" : "\n";
  const join = (lines: string[]): string => (lines.length > 0 ? lines.join("\n") + ending : "");
  return [join(removed), join(added)];
}

/** The changed words, and the changed space between unchanged words, as ranges of characters. */
export function diffWords(before: string, after: string): Hunk[] {
  const [old, fresh] = [new Words(before), new Words(after)];
  const ranges: Hunk[] = [];
  let [from, to] = [0, 0];
  const compareGapsUpTo = (end: number): void => {
    for (; from < end; from++, to++) {
      const [oldGap, freshGap] = [old.gapBefore(from), fresh.gapBefore(to)];
      if (before.slice(...oldGap) !== after.slice(...freshGap))
        ranges.push(hunkOf(oldGap, freshGap));
    }
  };

  for (const hunk of diffItems(old.texts, fresh.texts).flatMap(wordByWord)) {
    // Where words come or go, so does the space around them, and that is no change of its own.
    const inPlace = hunk.fromEnd - hunk.from === hunk.toEnd - hunk.to;
    const gaps = inPlace ? 0 : 1;
    compareGapsUpTo(hunk.from + 1 - gaps);
    ranges.push(hunkOf(old.span(hunk.from, hunk.fromEnd), fresh.span(hunk.to, hunk.toEnd)));
    [from, to] = [hunk.fromEnd + gaps, hunk.toEnd + gaps];
  }
  compareGapsUpTo(old.texts.length + 1);
  return ranges;
}

/** A run that is replaced by one as long is taken as so many single replacements. */
function wordByWord(hunk: Hunk): Hunk[] {
  const { from, fromEnd, to, toEnd } = hunk;
  if (fromEnd - from !== toEnd - to) return [hunk];
  return Array.from({ length: toEnd - to }, (_, n) =>
    hunkOf([from + n, from + n + 1], [to + n, to + n + 1]),
  );
}

export type Range = readonly [start: number, end: number];

function hunkOf([from, fromEnd]: Range, [to, toEnd]: Range): Hunk {
  return { from, fromEnd, to, toEnd };
}

class Words {
  readonly texts: string[] = [];
  private readonly starts: number[] = [];

  constructor(private readonly source: string) {
    for (let match = WORD.exec(source); match; match = WORD.exec(source)) {
      this.texts.push(match[0]);
      this.starts.push(match.index);
    }
  }

  span(first: number, end: number): Range {
    return [this.startOf(first), first === end ? this.startOf(first) : this.endOf(end - 1)];
  }

  gapBefore(index: number): Range {
    return [index === 0 ? 0 : this.endOf(index - 1), this.startOf(index)];
  }

  private startOf(index: number): number {
    return this.starts[index] ?? this.source.length;
  }

  private endOf(index: number): number {
    return this.startOf(index) + (this.texts[index]?.length ?? 0);
  }
}
