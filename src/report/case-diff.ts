// One failing case, drawn for a terminal.

import type { Colors } from "picocolors/types.js";
import { diffItems, diffWords, linesOf, textsOf } from "../changes/diff.js";
import { isChange } from "../run/results.js";
import type { FailedCase } from "./groups.js";
import type { Canvas } from "./reporter.js";
import { clip, codePointOf, inline, showSpaces, trailingSpaceAt, visibleLine } from "./visible.js";
import { inputOf, placeOf, plural } from "./wording.js";

/** How much of a clipped line is kept before its first change. */
const LEAD = 24;
const CONTEXT_LINES = 1;

type Range = readonly [start: number, end: number];

/** The case's place, its input and its diff, which is cut short after about `room` lines. */
export function drawCase({ result, failure }: FailedCase, canvas: Canvas, room: number): string[] {
  const { colors, width } = canvas;
  const { goldenLine, message, expected, actual, kind } = failure;
  const golden = inline(result.golden) + (goldenLine ? `:${goldenLine}` : "");
  const input = inputOf(failure)
    .split("\n")
    .map((line, n) => `${n === 0 ? "Input" : "  ..."}: ${visibleLine(clip(line, width))}`);
  const details = (message?.split("\n") ?? [])
    .slice(1)
    .map((line) => `! ${inline(clip(line, width))}`);
  const hasDiff = isChange(failure) || kind === "flaky";
  return [
    `  ${colors.cyan(inline(placeOf(failure)))}${hasDiff ? colors.dim(`  (${golden})`) : ""}`,
    ...cutShort(input, Math.ceil(room / 3), colors).map((line) => `      ${line}`),
    ...cutShort(details, room, colors).map((line) => `    ${line}`),
    ...(hasDiff ? drawDiff(expected, actual, canvas, room) : []).map((line) => `    ${line}`),
  ];
}

function cutShort(lines: readonly string[], room: number, colors: Colors): readonly string[] {
  if (lines.length <= room + 1) return lines;
  return [...lines.slice(0, room), colors.dim(`… ${plural(lines.length - room, "more line")}`)];
}

function drawDiff(expected: string, actual: string, canvas: Canvas, room: number): string[] {
  const { colors, width } = canvas;
  const [before, after] = [linesOf(expected), linesOf(actual)];
  const hunks = diffItems(before, after);
  const rows: string[] = [];
  const context = (start: number, end: number): void => {
    for (const line of before.slice(start, end))
      rows.push(colors.dim(`│ ${visibleLine(clip(line, width))}`));
  };

  let shown = 0;
  let hidden = 0;
  for (const [index, hunk] of hunks.entries()) {
    const perSide = Math.ceil((room - rows.length) / (colors.isColorSupported ? 2 : 4));
    const [removed, added] = [hunk.fromEnd - hunk.from, hunk.toEnd - hunk.to];
    hidden +=
      Math.max(0, removed - Math.max(perSide, 0)) + Math.max(0, added - Math.max(perSide, 0));
    if (perSide <= 0) continue;

    const start = Math.max(shown, hunk.from - CONTEXT_LINES);
    if (start > shown) rows.push(colors.dim("⋮"));
    context(start, hunk.from);
    const [old, fresh] = textsOf(hunk, before, after);
    const words = removed > 0 && added > 0 ? diffWords(old, fresh) : [];
    rows.push(
      ...drawSide(
        "-",
        before.slice(hunk.from, hunk.fromEnd).slice(0, perSide),
        words.map((word) => [word.from, word.fromEnd]),
        canvas,
      ),
      ...drawSide(
        "+",
        after.slice(hunk.to, hunk.toEnd).slice(0, perSide),
        words.map((word) => [word.to, word.toEnd]),
        canvas,
      ),
    );
    shown = Math.min(hunk.fromEnd + CONTEXT_LINES, hunks[index + 1]?.from ?? before.length);
    context(hunk.fromEnd, shown);
  }
  if (hidden > 0) rows.push(colors.dim(`… ${plural(hidden, "more changed line")}`));
  return rows;
}

/** `changes` are offsets into the lines, joined. */
function drawSide(
  sign: "-" | "+",
  lines: readonly string[],
  changes: readonly Range[],
  canvas: Canvas,
): string[] {
  let offset = 0;
  return lines.flatMap((line) => {
    const start = offset;
    offset += line.length + 1;
    const own = changes
      .map(([from, to]): Range => [Math.max(from - start, 0), Math.min(to - start, line.length)])
      .filter(([from, to]) => from <= to);
    return drawLine(sign, line, own, canvas);
  });
}

/** Changed words are inverted, or without colour, underlined on a line of their own. */
function drawLine(
  sign: "-" | "+",
  line: string,
  changes: readonly Range[],
  canvas: Canvas,
): string[] {
  const { colors, width } = canvas;
  const firstChange = changes[0]?.[0] ?? 0;
  const start = line.length > width && firstChange > width - LEAD ? firstChange - LEAD : 0;
  const end = Math.min(line.length, start + width);
  const trailing = trailingSpaceAt(line);
  let text = start > 0 ? "…" : "";
  let underline = " ".repeat(text.length);
  let at = start;

  const drawUpTo = (limit: number, changed: boolean): void => {
    const stop = Math.min(limit, end);
    if (stop <= at) return;
    const split = Math.min(Math.max(trailing, at), stop);
    const body = changed ? showChanged(line.slice(at, split)) : inline(line.slice(at, split));
    const piece = body + showSpaces(line.slice(split, stop));
    text += changed ? colors.inverse(piece) : piece;
    underline += (changed ? "~" : " ").repeat(columnsOf(piece));
    at = stop;
  };
  for (const [from, to] of changes) {
    drawUpTo(from, false);
    drawUpTo(to, true);
  }
  drawUpTo(end, false);

  const row = (sign === "-" ? colors.red : colors.green)(
    `${sign} ${line === "" ? "⏎" : text}${end < line.length ? "…" : ""}`,
  );
  return colors.isColorSupported || !underline.includes("~")
    ? [row]
    : [row, `  ${underline.trimEnd()}`];
}

/** A combining accent is spelt out, or `é` would seem to have changed into `é`. */
function showChanged(text: string): string {
  const shown = inline(text).replace(/[\u0300-\u036f]/g, codePointOf);
  return text.trim() === "" ? showSpaces(shown) : shown;
}

function columnsOf(text: string): number {
  const narrowed = text
    .replace(/\p{M}/gu, "")
    .replace(/[\u1100-\u115f\u2e80-\ud7a3\uff01-\uff60]/g, "..");
  return narrowed.length;
}
