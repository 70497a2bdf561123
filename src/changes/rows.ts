// Two texts side by side, as a plain diff of their lines has them. Edits only mark words in the rows.

import { type Hunk, lengthOf, linesOf, type Range, withoutSpace } from "./diff.js";
import { editsBetween } from "./edits.js";
import { withoutGuides } from "./guides.js";
import type { Edit } from "./ladder.js";
import { changedParts, LARGE_LENGTH } from "./large.js";
import { diffIndentedLines, diffLines } from "./lines.js";
import { lookAlikesIn } from "./look-alikes.js";

const MOST_PARTS = 200;
const SHOWN_LENGTH = 4000;
/** So many changed lines in a row are more likely a sweep than one rewrite. */
const SWEPT_LINES = 16;
/** What may change with no edit of its own, beside one. */
const LAYOUT = /[\s,;]+/g;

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
  /** What the edits touch in it. */
  readonly marks: readonly Mark[];
  /** Empty marks, at the places where only the other side has text. */
  readonly gaps: readonly Mark[];
}

export interface Row {
  readonly old: Side | undefined;
  readonly fresh: Side | undefined;
  readonly isChanged: boolean;
}

/** The rows that are shown or left out together: a pair of lines, or a run with more on one side. */
export interface Block {
  readonly rows: Row[];
  readonly edits: Set<Edit>;
}

type Part = readonly [old: readonly Line[], fresh: readonly Line[]];

interface Line extends Side {
  readonly marks: Mark[];
  readonly gaps: Mark[];
  readonly start: number;
  /** Its text with spaces for the guides of a tree. */
  readonly plain: string;
  /** What is compared: its text, or under `-w`, its text without white space. */
  readonly key: string;
}

/** Of large texts, it has only the first parts that differ, and only the start of one that is large itself. */
export function blocksOf(
  before: string,
  after: string,
  edits: readonly Edit[],
  ignoreSpace = false,
): Block[] {
  if (before.length + after.length <= LARGE_LENGTH)
    return blocksOfAll(before, after, edits, ignoreSpace);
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
      return blocksOfAll(old, fresh, editsBetween(old, fresh, { ignoreSpace }), ignoreSpace, lines);
    });
}

/** What has changed is split by a second diff, which ignores white space, guides and digits. */
function blocksOfAll(
  before: string,
  after: string,
  edits: readonly Edit[],
  ignoreSpace: boolean,
  linesAbove = [0, 0] as readonly number[],
): Block[] {
  const [plainBefore, plainAfter] = withoutGuides(before, after);
  const old = linesIn(before, plainBefore, ignoreSpace, linesAbove[0]);
  const fresh = linesIn(after, plainAfter, ignoreSpace, linesAbove[1]);
  for (const edit of edits) {
    const { from, fromEnd, to, toEnd } = edit;
    const [gone, come] = [before.slice(from, fromEnd), after.slice(to, toEnd)];
    // Among other new or lost text, a character stands for no other.
    const alike = (gone && come) || (gone + come).length === 1 ? lookAlikesIn(gone, come) : [];
    const isRemoval = to === toEnd && from < fromEnd;
    mark(old, from === fromEnd ? "gaps" : "marks", { range: [from, fromEnd], edit, alike });
    mark(fresh, isRemoval ? "gaps" : "marks", { range: [to, toEnd], edit, alike });
  }

  const exact = partsOf(
    old,
    fresh,
    diffIndentedLines(
      old.map(({ key }) => key),
      fresh.map(({ key }) => key),
    ),
  );
  return inStep(exact).flatMap((parts) => {
    const [was, is] = [parts.flatMap(([lines]) => lines), parts.flatMap(([, lines]) => lines)];
    if (was.length <= 1 && is.length <= 1) return blockOf(parts);
    const keyOf = Math.min(was.length, is.length) < SWEPT_LINES ? shapeOf : restOf;
    const uneven = diffLines(was.map(keyOf), is.map(keyOf)).filter(
      ({ from, fromEnd, to, toEnd }) => fromEnd - from !== toEnd - to,
    );
    const finer = inStep(partsOf(was, is, uneven));
    return finer.length > 1 || parts.length === 1 ? finer.map(blockOf) : blockOf(parts);
  });
}

function shapeOf({ plain }: Line): string {
  return plain.replace(/[\s\d,]+/g, "");
}

/** In a sweep, a line is known by what the edits leave of it. */
function restOf(line: Line): string {
  return keptIn(line).replace(/\d+/g, "") || shapeOf(line);
}

/** Each hunk is one part, and the lines between them are paired. */
function partsOf(old: readonly Line[], fresh: readonly Line[], hunks: readonly Hunk[]): Part[] {
  const parts: Part[] = [];
  let [at, freshAt] = [0, 0];
  const pairUpTo = (end: number): void => {
    while (at < end) parts.push([old.slice(at, ++at), fresh.slice(freshAt, ++freshAt)]);
  };
  for (const { from, fromEnd, to, toEnd } of hunks) {
    pairUpTo(from);
    parts.push([old.slice(from, fromEnd), fresh.slice(to, toEnd)]);
    [at, freshAt] = [fromEnd, toEnd];
  }
  pairUpTo(old.length);
  return parts;
}

/**
 * Where lines recur, the edits may have matched them in another way than the diff has. So parts are
 * joined until the edits have kept as much text on each side. Then each edit is with its lines.
 */
function inStep(parts: readonly Part[]): Part[][] {
  const groups: Part[][] = [];
  let lead = 0;
  for (const part of parts) {
    if (lead === 0) groups.push([]);
    groups.at(-1)?.push(part);
    for (const line of part[0]) lead += keptIn(line).length;
    for (const line of part[1]) lead -= keptIn(line).length;
  }
  return groups;
}

function blockOf(parts: readonly Part[]): Block {
  const block: Block = { rows: [], edits: new Set() };
  for (const [old, fresh] of parts) {
    const isChanged =
      old.length !== fresh.length || old.some(({ key }, at) => key !== fresh[at]?.key);
    for (let at = 0; at < Math.max(old.length, fresh.length); at++)
      block.rows.push({ old: old[at], fresh: fresh[at], isChanged });
    for (const { marks } of [...old, ...fresh]) for (const { edit } of marks) block.edits.add(edit);
  }
  return block;
}

function linesIn(source: string, plain: string, ignoreSpace: boolean, linesAbove = 0): Line[] {
  let next = 0;
  return linesOf(source).map((text, at) => {
    const start = next;
    next += text.length + 1;
    return {
      number: linesAbove + at + 1,
      text,
      marks: [],
      gaps: [],
      start,
      plain: plain.slice(start, next - 1),
      key: ignoreSpace ? withoutSpace(text) : text,
    };
  });
}

/** `whole` has offsets into the text. Its later lines are marked from their first word. */
function mark(lines: readonly Line[], list: "marks" | "gaps", whole: Mark): void {
  const [start, end] = whole.range;
  let [first, beyond] = [0, lines.length];
  while (beyond - first > 1) {
    const middle = (first + beyond) >> 1;
    if ((lines[middle]?.start ?? 0) <= start) first = middle;
    else beyond = middle;
  }
  for (
    let at = first, line = lines[at];
    line && (at === first || line.start < end);
    line = lines[++at]
  ) {
    const to = Math.min(end - line.start, line.text.length);
    const from =
      at === first ? start - line.start : line.plain.length - line.plain.trimStart().length;
    line[list].push({ ...whole, range: [Math.min(from, to), to] });
  }
}

/** What no edit touches in a line. */
function keptIn({ plain, marks }: Line): string {
  let [kept, at] = ["", 0];
  for (const { range } of marks.sort((a, b) => a.range[0] - b.range[0])) {
    kept += plain.slice(at, range[0]);
    at = Math.max(at, range[1]);
  }
  return (kept + plain.slice(at)).replace(LAYOUT, "");
}
