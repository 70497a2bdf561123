// A difference as lines of text, for a terminal or a CI log.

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

    const start = Math.max(shown, first - context);
    if (start > shown) lines.push(colors.dim(isNumbered ? headerAt(rows, start, first) : "⋮"));
    drawContext(start, first);
    const run = rows.slice(first, end);
    const underlines = run.length <= MAX_UNDERLINED_ROWS;
    for (const { old, fresh } of run)
      if (old) lines.push(...drawLine("-", old, underlines && !!fresh, view));
    for (const { old, fresh } of run)
      if (fresh) lines.push(...drawLine("+", fresh, underlines && !!old, view));
    shown = Math.min(end + context, wanted[next] ?? rows.length);
    drawContext(end, shown);
  }
  if (next < wanted.length) {
    lines.push(colors.dim(`… ${plural(wanted.length - next, "more changed line")}`));
    view.onCut?.(wanted.length - next);
  }
  return lines;
}

/** Context is the new text's, and may stand for other old lines, so both sides count back from the `first` change. */
function headerAt(rows: readonly Row[], start: number, first: number): string {
  const context = rows.slice(start, first).filter(({ fresh }) => fresh).length;
  const numberOf = (side: "old" | "fresh"): number => {
    let at = first;
    while (at < rows.length && !rows[at]?.[side]) at++;
    const last = rows.findLast((row) => row[side])?.[side]?.number ?? 0;
    const next = rows[at]?.[side]?.number ?? last + 1;
    return Math.min(Math.max(next - context, 1), last);
  };
  return `@@ -${numberOf("old")} +${numberOf("fresh")} @@`;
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
