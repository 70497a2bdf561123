// Lays out two texts as the rows of a diff, for the reports to draw.
//
// The rows come from an ordinary line diff. The edits are used to highlight words in the rows, and
// to help group the rows into *blocks*. A report shows or hides each block as a whole, so blocks
// are made as small as possible. These texts make four blocks, one for each row:
//
//     old    new
//     a 1    a 5    changed
//            nop    added
//     b 2    b 6    changed
//     ret    ret    unchanged

import { type Hunk, lengthOf, linesOf, type Range, withoutSpace } from "./diff.js";
import { editsBetween } from "./edits.js";
import { withoutGuides } from "./guides.js";
import type { Edit } from "./ladder.js";
import { changedParts, LARGE_LENGTH } from "./large.js";
import { diffIndentedLines, diffLines } from "./lines.js";
import { lookAlikesIn } from "./look-alikes.js";

const MOST_PARTS = 200;
const SHOWN_LENGTH = 4000;
/**
 * A run of at least this many changed lines is more likely to be one small change repeated on each
 * line than a single rewritten passage.
 */
const SWEPT_LINES = 16;
/**
 * Matches white space, commas and semicolons. These can change without being part of any edit, as
 * the comma does when a list gains an item.
 */
const LAYOUT = /[\s,;]+/g;

/** The part of a line that an edit covers. */
export interface Highlight {
  readonly range: Range;
  readonly edit: Edit;
  /** The characters in the range that look like different characters in the other text. */
  readonly alike: readonly string[];
}

/** One line of the old or the new text. */
export interface Side {
  /** The line number, counted from 1. */
  readonly number: number;
  readonly text: string;
  /** The ranges of this line that edits have changed. */
  readonly highlights: readonly Highlight[];
  /**
   * Empty ranges, at the positions where the other side of the diff has text that this line lacks.
   */
  readonly gaps: readonly Highlight[];
}

export interface Row {
  readonly old: Side | undefined;
  readonly fresh: Side | undefined;
  readonly isChanged: boolean;
}

/**
 * Rows that are shown or hidden together. A block is usually one old line with its new line, or a
 * run of changed lines that cannot be paired one to one.
 */
export interface Block {
  readonly rows: Row[];
  readonly edits: Set<Edit>;
}

type Part = readonly [old: readonly Line[], fresh: readonly Line[]];

interface Line extends Side {
  readonly highlights: Highlight[];
  readonly gaps: Highlight[];
  readonly start: number;
  /** The line's text, with any tree-drawing characters such as `├──` replaced by spaces. */
  readonly plain: string;
  /**
   * The string that the diff compares: the line's text, less its white space if that is ignored.
   */
  readonly key: string;
}

/**
 * Returns the diff of two texts as blocks: groups of rows that a report shows or hides together.
 * For large texts, it covers only the first `MOST_PARTS` changed regions, and cuts a very long
 * region to an excerpt around its first difference.
 */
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

/**
 * Diffs the whole of both texts by line, and groups the rows into blocks, which a report shows or
 * hides as a unit. To keep blocks small, each run of changed lines is split by a second diff. That
 * diff ignores white space, commas, digits and tree-drawing characters such as `├──`.
 */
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
    // Find characters that a reader could mistake for others, such as a Cyrillic `а` for a Latin
    // `a`. Check only a replacement, or a single added or removed character. In a longer insertion
    // or removal, there is nothing to confuse them with.
    const alike = (gone && come) || (gone + come).length === 1 ? lookAlikesIn(gone, come) : [];
    const isRemoval = to === toEnd && from < fromEnd;
    highlight(old, from === fromEnd ? "gaps" : "highlights", {
      range: [from, fromEnd],
      edit,
      alike,
    });
    highlight(fresh, isRemoval ? "gaps" : "highlights", { range: [to, toEnd], edit, alike });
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

/**
 * Returns the parts of the line that are outside every edit, without digits. In a long run of
 * changed lines, this is the best key for matching an old line with its new form.
 */
function restOf(line: Line): string {
  return keptIn(line).replace(/\d+/g, "") || shapeOf(line);
}

/**
 * Splits the old and new lines into corresponding parts. Each range in `hunks` becomes one part.
 * Outside those ranges, each part is one old line and the matching new line.
 */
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
 * Groups consecutive parts of a line diff, so that no edit has its old lines in one group and its
 * new lines in another.
 *
 * That could happen because the edits and the line diff are computed separately. For example, if
 * one of two equal lines was removed, they may disagree on which. The two agree again once the old
 * and new sides have the same amount of text outside any edit, so a group ends there.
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
    for (const { highlights } of [...old, ...fresh])
      for (const { edit } of highlights) block.edits.add(edit);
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
      highlights: [],
      gaps: [],
      start,
      plain: plain.slice(start, next - 1),
      key: ignoreSpace ? withoutSpace(text) : text,
    };
  });
}

/**
 * Records an edit's range on each line that it covers, for highlighting. `whole.range` is in
 * offsets into the entire text. On lines after the first, the range starts after the indentation.
 */
function highlight(lines: readonly Line[], list: "highlights" | "gaps", whole: Highlight): void {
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

/**
 * Returns the parts of the line that are outside every edit, joined together, without white space,
 * commas or semicolons.
 */
function keptIn({ plain, highlights }: Line): string {
  let [kept, at] = ["", 0];
  for (const { range } of highlights.sort((a, b) => a.range[0] - b.range[0])) {
    kept += plain.slice(at, range[0]);
    at = Math.max(at, range[1]);
  }
  return (kept + plain.slice(at)).replace(LAYOUT, "");
}
