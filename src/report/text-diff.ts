// A difference as lines of text, for a terminal or a CI log.

import { isChanged, type Row, type Side } from "../changes/rows.js";
import { isOfKinds } from "../run/changes.js";
import { type Piece, piecesOf } from "./pieces.js";
import type { Canvas } from "./reporter.js";
import { clip, visibleLine } from "./visible.js";
import { plural } from "./wording.js";

/** How much of a long line is kept on each side of a change. */
const REACH = 32;

export interface DiffView extends Canvas {
  /** About how many lines it may take. */
  readonly room: number;
  /** The unchanged lines to show around a change. */
  readonly context: number;
  /** Show only the lines of these kinds, by key. */
  readonly only?: ReadonlySet<string>;
  /** A long line keeps all its changes, though that takes more than the width. */
  readonly keepsAllChanges?: boolean;
}

export function drawDiff(rows: readonly Row[], view: DiffView): string[] {
  const { colors, width, room, context, only } = view;
  const isMarked = (side: Side | undefined): boolean =>
    !!side?.marks.some(({ ladder }) => isOfKinds(ladder, only));
  const changed = rows.flatMap((row, at) => (isChanged(row) ? at : []));
  const own = changed.filter((at) => isMarked(rows[at]?.old) || isMarked(rows[at]?.fresh));
  const wanted = own.length > 0 ? own : changed;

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
    if (start > shown) lines.push(colors.dim("⋮"));
    drawContext(start, first);
    const run = rows.slice(first, end);
    for (const { old } of run) if (old) lines.push(...drawLine("-", old, view));
    for (const { fresh } of run) if (fresh) lines.push(...drawLine("+", fresh, view));
    shown = Math.min(end + context, wanted[next] ?? rows.length);
    drawContext(end, shown);
  }
  if (next < wanted.length)
    lines.push(colors.dim(`… ${plural(wanted.length - next, "more changed line")}`));
  return lines;
}

/** Changed words are inverted, or without colour, underlined on a line of their own. */
function drawLine(sign: "-" | "+", { text, marks }: Side, view: DiffView): string[] {
  const { colors, width, only, keepsAllChanges } = view;
  const own = only ? marks.filter(({ ladder }) => isOfKinds(ladder, only)) : marks;
  const all = piecesOf(
    text,
    own,
    text.length > width ? (own.length > 0 ? Math.min(REACH, width / 3) | 0 : width) : Infinity,
  );
  const pieces = keepsAllChanges || text.length <= width ? all : clipped(all, width);
  const body = pieces
    .map((piece) => (piece.ladder === undefined ? piece.text : colors.inverse(piece.text)))
    .join("");
  const row = (sign === "-" ? colors.red : colors.green)(`${sign} ${body || "⏎"}`);
  if (colors.isColorSupported || pieces.every(({ ladder }) => ladder === undefined)) return [row];
  const underline = pieces.map((piece) =>
    (piece.ladder === undefined ? " " : "~").repeat(columnsOf(piece.text)),
  );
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
