// Two texts side by side, a row for each line or pair of lines, as their edits place them.

import type { Range } from "./diff.js";
import { editsBetween } from "./edits.js";
import { withoutGuides } from "./guides.js";
import type { Edit } from "./ladder.js";
import { changedParts, LARGE_LENGTH, lengthOf } from "./large.js";
import { diffLines } from "./lines.js";
import { lookAlikesIn } from "./look-alikes.js";

const MOST_PARTS = 200;
const SHOWN_LENGTH = 4000;

export interface Mark {
  readonly range: Range;
  readonly edit: Edit;
  /** The characters in it that only look like those on the other side. */
  readonly alike: readonly string[];
}

export interface Side {
  /** From 1. */
  readonly number: number;
  readonly text: string;
  /** What the edits touch in it. An empty range is where the other side has more. */
  readonly marks: readonly Mark[];
}

export interface Row {
  readonly old: Side | undefined;
  readonly fresh: Side | undefined;
}

interface Line extends Side {
  readonly marks: Mark[];
  readonly start: number;
  /** Where its first token is. That decides which stretch of the text it belongs to. */
  readonly anchor: number;
}

export function isChanged({ old, fresh }: Row): boolean {
  return old?.text !== fresh?.text;
}

/** Even within an edit, a line that is the same on both sides of a run is one row, as in a plain diff. */
export function withSameLinesPaired(rows: readonly Row[]): Row[] {
  const result: Row[] = [];
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    const isChangedAt = (at: number): boolean =>
      isChanged(rows[at] ?? { old: undefined, fresh: undefined });
    while (isChangedAt(start) && isChangedAt(end)) end++;
    const run = rows.slice(start, end);
    // In a column of numbers that have all moved, one may well be the same as its neighbour was.
    const edits = run.map(
      ({ old, fresh }) => old?.marks[0]?.edit === fresh?.marks[0]?.edit && old?.marks[0]?.edit,
    );
    const isLineForLine = edits.every(Boolean) && new Set(edits).size === run.length;
    for (const row of run.length === 1 || isLineForLine ? run : pairedAgain(run)) result.push(row);
  }
  return result;
}

function pairedAgain(run: readonly Row[]): readonly Row[] {
  const [old, fresh] = [run.flatMap((row) => row.old ?? []), run.flatMap((row) => row.fresh ?? [])];
  const texts = new Set(old.map(({ text }) => text));
  if (!fresh.some(({ text }) => texts.has(text))) return run;
  const [rows, placeUpTo] = rowMaker(old, fresh);
  for (const { from, fromEnd, to, toEnd } of diffLines(
    old.map(({ text }) => text),
    fresh.map(({ text }) => text),
  )) {
    placeUpTo(from, to);
    placeUpTo(fromEnd, toEnd);
  }
  placeUpTo(old.length, fresh.length);
  return rows;
}

/** Of large texts, it has only the first parts that differ, and only the start of one that is large itself. */
export function rowsOf(before: string, after: string, edits: readonly Edit[]): Row[] {
  if (before.length + after.length <= LARGE_LENGTH) return rowsOfAll(before, after, edits);
  return changedParts(before, after)
    .slice(0, MOST_PARTS)
    .flatMap((part) => {
      const { from, fromEnd, to, toEnd, lines } = part;
      const isCut = lengthOf(part) > LARGE_LENGTH / MOST_PARTS;
      let same = 0;
      while (isCut && from + same < fromEnd && before[from + same] === after[to + same]) same++;
      const skip = Math.max(0, same - SHOWN_LENGTH / 2);
      const shown = (text: string, start: number, end: number): string =>
        text.slice(start + skip, isCut ? Math.min(end, start + skip + SHOWN_LENGTH) : end);
      const [old, fresh] = [shown(before, from, fromEnd), shown(after, to, toEnd)];
      const renumbered = (side: Side | undefined, by: number): Side | undefined =>
        side && { ...side, number: side.number + by };
      return rowsOfAll(old, fresh, editsBetween(old, fresh)).map((row) => ({
        old: renumbered(row.old, lines[0]),
        fresh: renumbered(row.fresh, lines[1]),
      }));
    });
}

/** Between two edits the texts are alike, so their lines there are paired, counting from the later edit. */
function rowsOfAll(before: string, after: string, edits: readonly Edit[]): Row[] {
  const marks = edits.map((edit): [Mark, Mark] => {
    const { from, fromEnd, to, toEnd } = edit;
    const alike = lookAlikesIn(before.slice(from, fromEnd), after.slice(to, toEnd));
    return [
      { range: [from, fromEnd], edit, alike },
      { range: [to, toEnd], edit, alike },
    ];
  });
  const blanked = withoutGuides(before, after);
  const old = markedLines(
    before,
    blanked[0],
    marks.map(([mark]) => mark),
  );
  const fresh = markedLines(
    after,
    blanked[1],
    marks.map(([, mark]) => mark),
  );
  const [rows, placeUpTo] = rowMaker(old, fresh);
  let [start, freshStart] = [0, 0];
  const [starts, freshStarts] = [old, fresh].map(
    (lines) => new Set(lines.map(({ anchor }) => anchor)),
  );
  // Such an edit leaves the lines paired, as when the number that begins each has changed.
  const isWithinLines = ({ from, fromEnd, to, toEnd }: Edit): boolean =>
    starts?.has(from) === freshStarts?.has(to) &&
    [before.slice(from, fromEnd), after.slice(to, toEnd)].every((text) => /^[^\n]+$/.test(text));
  const last = { from: Infinity, fromEnd: Infinity, to: Infinity, toEnd: Infinity };
  for (const { from, fromEnd, to, toEnd } of [
    ...edits.filter((edit) => !edit.isInMoved && !isWithinLines(edit)),
    last,
  ]) {
    const [end, freshEnd] = [firstFrom(old, start, from), firstFrom(fresh, freshStart, to)];
    const paired = Math.min(end - start, freshEnd - freshStart);
    if (paired > 0 || from === Infinity) {
      placeUpTo(end - paired, freshEnd - paired);
      placeUpTo(end, freshEnd);
    }
    [start, freshStart] = [firstFrom(old, end, fromEnd), firstFrom(fresh, freshEnd, toEnd)];
  }
  return rows;
}

/** The function puts the lines up to these side by side, in the rows. */
function rowMaker(
  old: readonly Side[],
  fresh: readonly Side[],
): [Row[], (end: number, freshEnd: number) => void] {
  const rows: Row[] = [];
  let [placed, freshPlaced] = [0, 0];
  const placeUpTo = (end: number, freshEnd: number): void => {
    while (placed < end || freshPlaced < freshEnd)
      rows.push({
        old: placed < end ? old[placed++] : undefined,
        fresh: freshPlaced < freshEnd ? fresh[freshPlaced++] : undefined,
      });
  };

  return [rows, placeUpTo];
}

/** The first line from `at` on whose anchor is not before `offset`. */
function firstFrom(lines: readonly Line[], at: number, offset: number): number {
  let index = at;
  while (index < lines.length && (lines[index]?.anchor ?? 0) < offset) index++;
  return index;
}

/** `marks` have offsets into the whole text. A change in moved text hides the mark of the move on its line. */
function markedLines(source: string, blanked: string, marks: readonly Mark[]): Line[] {
  const lines: Line[] = [];
  for (let start = 0; start < source.length; ) {
    const newline = source.indexOf("\n", start);
    const end = newline === -1 ? source.length : newline;
    const text = source.slice(start, end);
    lines.push({
      number: lines.length + 1,
      text,
      marks: [],
      start,
      anchor: end - blanked.slice(start, end).trimStart().length,
    });
    start = end + 1;
  }
  let first = 0;
  for (const mark of marks.toSorted((a, b) => a.range[0] - b.range[0])) {
    const [start, end] = mark.range;
    while ((lines[first + 1]?.start ?? Infinity) <= start) first++;
    for (
      let at = first, line = lines[at];
      line && (at === first || line.start < end);
      line = lines[++at]
    ) {
      const from =
        Math.max(start, at === first ? line.start : Math.min(line.anchor, end)) - line.start;
      if (mark.edit.isInMoved && line.marks.at(-1)?.edit.isMove) line.marks.pop();
      line.marks.push({
        ...mark,
        range: [Math.min(from, line.text.length), Math.min(end - line.start, line.text.length)],
      });
    }
  }
  return lines;
}
