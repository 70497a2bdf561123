// Draws a diff as lines of text, for a terminal or a CI log. Changed words are shown in inverse
// video, or are underlined with `~` if there is no colour:
//
//   │ cmp r1, r2
//   - jl done
//     ~~
//   + jle done
//     ~~~

import type { Edit } from "../changes/ladder.js";
import type { Row, Side } from "../changes/rows.js";
import { type Piece, piecesOf } from "./pieces.js";
import type { Canvas } from "./reporter.js";
import { clip, columnsOf, visibleLine } from "./visible.js";
import { plural } from "./wording.js";

/** When a long line is shortened, this many characters are kept on each side of a change. */
const REACH = 32;
/**
 * Changed words are underlined with `~` only if at most this many consecutive rows have changed. A
 * longer stretch is easier to read without underlines between its lines.
 */
const MAX_UNDERLINED_ROWS = 3;

export interface DiffView extends Canvas {
  /** The approximate maximum number of lines in the diff. */
  readonly room: number;
  /** The number of unchanged lines to show before and after a change. */
  readonly context: number;
  /** True to show every change in a long line, even if the line then exceeds `width`. */
  readonly keepsAllChanges?: boolean;
  /** Called with the number of changed lines that were left out for lack of room. */
  readonly onCut?: (lines: number) => void;
  /** True to start each hunk with its line numbers, as in `@@ -4 +4 @@`. Used for whole files. */
  readonly isNumbered?: boolean;
}

export function drawDiff(rows: readonly Row[], view: DiffView): string[] {
  const { colors, width, room, context, isNumbered } = view;
  const wanted = rows.flatMap((row, at) => (row.isChanged ? at : []));
  const lines: string[] = [];
  const drawContext = (start: number, end: number): void => {
    for (const { fresh } of rows.slice(start, end))
      if (fresh) lines.push(colors.dim(`│ ${visibleLine(clip(fresh.text, width))}`));
  };
  const linesPerRow = colors.isColorSupported ? 2 : 3;
  let [next, shown] = [0, 0];
  for (let first = wanted[0]; first !== undefined; first = wanted[next]) {
    // To say that one changed line was left out would take as much room as to show it.
    if (lines.length >= room && next < wanted.length - 1) break;
    let end = first;
    const fitting = Math.max(Math.ceil((room - lines.length) / linesPerRow), 1);
    const most = first + fitting + Number(next + fitting === wanted.length - 1);
    for (; wanted[next] === end && end < most; next++) end++;

    let start = Math.max(shown, first - context);
    // A hunk's header gives its first line in the old text, and a reader counts on from there. But
    // context lines are taken from the new text. If they include a change that this diff hides,
    // such as an added line, that count would be off. So drop leading context until it is right.
    const oldLine = lineAt(rows, first, "old");
    while (start > shown && oldLine - lineAt(rows, start, "old") !== first - start) start++;
    if (start > shown) lines.push(colors.dim(isNumbered ? headerAt(rows, start) : "⋮"));
    drawContext(start, first);
    const run = rows.slice(first, end);
    const underlines = run.length <= MAX_UNDERLINED_ROWS;
    const highlights = run.flatMap(({ old, fresh }) =>
      [old?.highlights ?? [], fresh?.highlights ?? []].flat(),
    );
    const edits = new Set(highlights.map(({ edit }) => edit));
    for (const { old, fresh } of run)
      if (old) lines.push(...drawLine("-", withGaps(old, edits), underlines && !!fresh, view));
    for (const { old, fresh } of run)
      if (fresh) lines.push(...drawLine("+", withGaps(fresh, edits), underlines && !!old, view));
    shown = Math.min(end + context, wanted[next] ?? rows.length);
    drawContext(end, shown);
  }
  if (next < wanted.length) {
    lines.push(colors.dim(`… ${plural(wanted.length - next, "more changed line")}`));
    view.onCut?.(wanted.length - next);
  }
  return lines;
}

/**
 * Makes a long `-` line and its `+` line show the same part when they are shortened. Each line is
 * cut down to the text near its changed ranges (`highlights`). But an insertion has a range only in the
 * `+` line, and a deletion only in the `-` line. So this adds an empty range to the other line.
 */
function withGaps(side: Side, edits: ReadonlySet<Edit>): Side {
  const highlights = [...side.highlights, ...side.gaps.filter(({ edit }) => edits.has(edit))];
  return { ...side, highlights: highlights.sort((a, b) => a.range[0] - b.range[0]) };
}

/**
 * Returns the header, such as `@@ -4 +4 @@`, for a hunk that begins at row `start`. If the old or
 * new text has no lines left by then, the number of its last line is used.
 */
function headerAt(rows: readonly Row[], start: number): string {
  const numberOf = (side: "old" | "fresh"): number =>
    Math.min(lineAt(rows, start, side), lineAt(rows, rows.length, side) - 1);
  return `@@ -${numberOf("old")} +${numberOf("fresh")} @@`;
}

/**
 * Returns the line number, in the old or new text (`side`), of row `start`. If that row has no line
 * on that side, the next row that has one is used. Past the end, returns the last number plus one.
 */
function lineAt(rows: readonly Row[], start: number, side: "old" | "fresh"): number {
  let at = start;
  while (at < rows.length && !rows[at]?.[side]) at++;
  return rows[at]?.[side]?.number ?? (rows.findLast((row) => row[side])?.[side]?.number ?? 0) + 1;
}

/**
 * Draws one `-` or `+` line, with its changed words in inverse video. If there is no colour and
 * `underlines` is true, a second line underlines those words with `~`.
 */
function drawLine(
  sign: "-" | "+",
  { text, highlights }: Side,
  underlines: boolean,
  view: DiffView,
): string[] {
  const { colors, width, keepsAllChanges } = view;
  const reach = highlights.length > 0 ? Math.floor(Math.min(REACH, width / 3)) : width;
  const isLong = text.length > (keepsAllChanges ? 2 * width : width);
  const all = piecesOf(text, highlights, isLong ? reach : Infinity);
  const pieces = keepsAllChanges || text.length <= width ? all : clipped(all, width);
  const isWhole = pieces.every((piece) => piece.ladder || piece.text.trim() === "") && !underlines;
  const body = pieces
    .map((piece) => (piece.ladder && !isWhole ? colors.inverse(piece.text) : piece.text))
    .join("");
  const row = (sign === "-" ? colors.red : colors.green)(`${sign} ${body || "⏎"}`);
  if (colors.isColorSupported || !underlines || !pieces.some(({ ladder }) => ladder)) return [row];
  const underline = pieces.map((piece) => (piece.ladder ? "~" : " ").repeat(columnsOf(piece.text)));
  return [row, `  ${underline.join("").trimEnd()}`];
}

function clipped(pieces: readonly Piece[], width: number): Piece[] {
  const kept: Piece[] = [];
  let room = width;
  for (const piece of pieces) {
    if (room <= 1) return kept.at(-1)?.text.endsWith("…") ? kept : [...kept, { text: "…" }];
    kept.push({ ...piece, text: clip(piece.text, room) });
    room -= piece.text.length;
  }
  return kept;
}
