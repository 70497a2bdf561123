// Draws the parts of a run's outline as lines of text, for the terminal and for Markdown's code
// blocks. A kind of change with its example looks like this:
//
//   kbhdndh  240 places in 60 cases: load → ld
//     add.s:1
//       - load r1, x
//       + ld r1, x
//     also call.s:1, cond.s:1, loop.s:1 and 56 more

import type { Colors } from "picocolors/types.js";
import type { Kind } from "../kinds/changes.js";
import { type CaseView, drawCard } from "./case.js";
import type { Row } from "./golden-list.js";
import { sizeOf } from "./kinds.js";
import type { Step } from "./next-steps.js";
import type { Entry, ListedKind, Outline } from "./outline.js";
import type { StageTally } from "./summary.js";
import { clip, inline, padded, widthOf } from "./visible.js";
import { describeUnchecked, numeral, titleOf } from "./wording.js";

const MAX_TITLE_COLUMN = 44;
const MAX_PATH_COLUMN = 56;
const STEP_COLUMN = 26;

export function* drawKinds(
  { kindsHeading }: Outline,
  listed: readonly ListedKind[],
  colors: Colors,
): Iterable<string> {
  if (listed.length === 0) return;
  yield colors.bold(`${kindsHeading}:`);
  const counts = listed.map(({ kind }) => `${sizeOf(kind)}:`.replace(/ case:$/, "$& "));
  const countWidth = widthOf(counts);
  const titleWidth = Math.min(widthOf(listed.map(({ kind }) => titleOf(kind))), MAX_TITLE_COLUMN);
  for (const [at, { kind, places, isUnlikeTheRest }] of listed.entries()) {
    const what = `${counts[at]?.padStart(countWidth)} ${colors.bold(padded(titleOf(kind), titleWidth))}`;
    const warning = isUnlikeTheRest ? colors.yellow("  ◀ unlike the rest") : "";
    yield `  ${colors.yellow(kind.id)}  ${what}  ${colors.cyan(inline(places.join(", ")))}${warning}`;
    const unchecked = describeUnchecked(kind);
    if (unchecked) yield `${" ".repeat(11)}${colors.yellow(unchecked)}`;
  }
  yield "";
}

/** Draws an entry with its headings, and an empty line after it. */
export function drawEntry(entry: Entry, view: CaseView): string[] {
  const headingOf = (kind: Kind): string => `${kind.id}  ${sizeOf(kind)}: ${titleOf(kind)}`;
  const headings = entry.label ? [inline(entry.label)] : (entry.kinds ?? []).map(headingOf);
  return [...headings.map(view.colors.bold), ...drawBody(entry, view), ""];
}

/** Draws an entry's case and its footnotes. */
export function drawBody(entry: Entry, view: CaseView): string[] {
  const { colors, width, room } = view;
  const { card, focus, warning, values = [], also } = entry;
  const lines = drawCard(card, { ...view, focus });
  if (warning) lines.push(colors.yellow(`  ◀ ${warning}`));
  for (const { rarest, others } of values) {
    for (const { times, text, place } of rarest)
      lines.push(
        `  ${colors.yellow(times)}: ${inline(clip(text, width))}  ${colors.cyan(inline(place))}`,
      );
    if (room === Infinity) for (const row of drawOtherValues(others(), view)) lines.push(row);
  }
  const places = also?.places.map(inline) ?? [];
  while (places.length > 1 && places.join(", ").length > width - 20) places.pop();
  const more = (also?.count ?? 0) - places.length;
  if (places.length > 0)
    lines.push(colors.dim(`  also ${places.join(", ")}${more > 0 ? ` and ${more} more` : ""}`));
  return lines;
}

function* drawOtherValues(texts: readonly string[], { colors, width }: CaseView): Iterable<string> {
  let row = "";
  for (const text of texts) {
    if (row !== "" && row.length + text.length > width) {
      yield row;
      row = "";
    }
    row += (row === "" ? `  ${colors.yellow("and")}: ` : colors.dim("  ¦  ")) + inline(text);
  }
  if (row !== "") yield row;
}

/**
 * Draws the table of goldens. If it has more than `room` rows, those that only repeat what the
 * report has shown above are left out first. Errors and missing goldens are kept the longest,
 * because the report mentions them nowhere else.
 */
export function* drawRows(rows: readonly Row[], room: number, colors: Colors): Iterable<string> {
  const rankOf = ({ label, color }: Row): number =>
    color ? (color === "green" ? 4 : 3) : ({ ERROR: 0, FAIL: 2 }[label] ?? 1);
  const isLong = rows.length > room + 1;
  const news = isLong ? rows.filter(({ isToldAbove }) => !isToldAbove) : rows;
  const kept = isLong && new Set(news.toSorted((a, b) => rankOf(a) - rankOf(b)).slice(0, room));
  const shown = kept ? news.filter((row) => kept.has(row)) : rows;
  const labelWidth = widthOf(shown.map(({ label }) => label));
  const pathWidth = Math.min(MAX_PATH_COLUMN, widthOf(shown.map(({ path }) => inline(path))));

  for (const { label, color = "red", path, detail } of shown) {
    const [first = "", ...more] = detail.split("\n").map(inline);
    const paint = label === "ERROR" ? String : colors.dim;
    yield `${colors[color](label.padEnd(labelWidth))}  ${padded(inline(path), pathWidth)}  ${paint(first)}`;
    for (const line of more) yield `    ${line}`;
  }
  if (shown.length > 0 && shown.length < rows.length)
    yield colors.dim(`… ${numeral(rows.length - shown.length)} more are not listed`);
}

export function drawTallies(stages: readonly StageTally[], colors: Colors): string[] {
  const width = widthOf(stages.map(({ stage }) => inline(stage)));
  return stages.map(
    ({ stage, counts, hasFailed }) =>
      `${(hasFailed ? colors.red : colors.green)(padded(inline(stage), width))}  ${counts}`,
  );
}

export function drawSteps(steps: readonly Step[], colors: Colors): string[] {
  return steps.map(
    ({ purpose, command }) => `${colors.dim(`${purpose}:`.padEnd(STEP_COLUMN))}${inline(command)}`,
  );
}
