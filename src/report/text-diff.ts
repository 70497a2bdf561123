// A difference as lines of text, for a terminal or a CI log.

import type { Edit } from "../changes/ladder.js";
import type { Row, Side } from "../changes/rows.js";
import { type Piece, piecesOf } from "./pieces.js";
import type { Canvas } from "./reporter.js";
import { clip, visibleLine } from "./visible.js";
import { plural } from "./wording.js";

/** How much of a long line is kept on each side of a change. */
const REACH = 32;
/** A longer run of changed lines is easier to read with nothing between them. */
const MAX_UNDERLINED_ROWS = 3;

export interface DiffView extends Canvas {
  /** About how many lines it may take. */
  readonly room: number;
  /** The unchanged lines to show around a change. */
  readonly context: number;
  /** A long line keeps all its changes, though that takes more than the width. */
  readonly keepsAllChanges?: boolean;
  /** Told of the changed lines that it has had no room for. */
  readonly onCut?: (lines: number) => void;
  /** The text is a whole file's, so each hunk says on which lines it starts. */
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
  for (let first = wanted[0]; first !== undefined && lines.length < room; first = wanted[next]) {
    let end = first;
    const most = first + Math.ceil((room - lines.length) / linesPerRow);
    for (; wanted[next] === end && end < most; next++) end++;

    let start = Math.max(shown, first - context);
    // Context is the new text's. A hunk opens only with as much as counts right in the old text too.
    const oldLine = lineAt(rows, first, "old");
    while (start > shown && oldLine - lineAt(rows, start, "old") !== first - start) start++;
    if (start > shown) lines.push(colors.dim(isNumbered ? headerAt(rows, start) : "⋮"));
    drawContext(start, first);
    const run = rows.slice(first, end);
    const underlines = run.length <= MAX_UNDERLINED_ROWS;
    const marks = run.flatMap(({ old, fresh }) => [old?.marks ?? [], fresh?.marks ?? []].flat());
    const edits = new Set(marks.map(({ edit }) => edit));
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

/** A long line is cut to what is near its marks. With the gaps of these edits, both sides keep the same stretch. */
function withGaps(side: Side, edits: ReadonlySet<Edit>): Side {
  const marks = [...side.marks, ...side.gaps.filter(({ edit }) => edits.has(edit))];
  return { ...side, marks: marks.sort((a, b) => a.range[0] - b.range[0]) };
}

/** Where the hunk starts on each side. Past the last line of one, it is that line. */
function headerAt(rows: readonly Row[], start: number): string {
  const numberOf = (side: "old" | "fresh"): number =>
    Math.min(lineAt(rows, start, side), lineAt(rows, rows.length, side) - 1);
  return `@@ -${numberOf("old")} +${numberOf("fresh")} @@`;
}

/** The number of the side's next line, from this row on. */
function lineAt(rows: readonly Row[], start: number, side: "old" | "fresh"): number {
  let at = start;
  while (at < rows.length && !rows[at]?.[side]) at++;
  return rows[at]?.[side]?.number ?? (rows.findLast((row) => row[side])?.[side]?.number ?? 0) + 1;
}

/** Changed words are inverted. Without colour they may be underlined, on a line of their own. */
function drawLine(
  sign: "-" | "+",
  { text, marks }: Side,
  underlines: boolean,
  view: DiffView,
): string[] {
  const { colors, width, keepsAllChanges } = view;
  const reach = marks.length > 0 ? Math.floor(Math.min(REACH, width / 3)) : width;
  const isLong = text.length > (keepsAllChanges ? 2 * width : width);
  const all = piecesOf(text, marks, isLong ? reach : Infinity);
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

function columnsOf(text: string): number {
  return text.replace(/\p{M}/gu, "").replace(/[\u1100-\u115f\u2e80-\ud7a3\uff01-\uff60]/g, "..")
    .length;
}
