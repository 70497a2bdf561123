// Formats one failing case as text: its location, its input, any messages, and its diff.
//
//   calc.dat:7  (calc.txt)
//       Input: 1 + 2
//     - 3
//     + 4

import picocolors from "picocolors";
import type { Failure } from "../api/report.js";
import { type Focus, focused } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import type { Block, Row } from "../changes/rows.js";
import { countNewlines, normalizeLineEndings } from "../files/line-endings.js";
import { type ChangedCase, viewsOf } from "../kinds/changes.js";
import { blocksIn, editsOf } from "../kinds/failure-edits.js";
import { withStack } from "../protocol/faults.js";
import { isChange, type Result, type Run } from "../run/results.js";
import { withFramesInLine } from "./frames.js";
import { type DiffView, drawDiff } from "./text-diff.js";
import { hasSharedFiles } from "./topics.js";
import { clip, inline, visibleLine } from "./visible.js";
import { describeFileChange, inputOf, type Place, placeOf, plural } from "./wording.js";

/** The most lines of a case's input to show. An input can be a whole file. */
const MAX_INPUT_LINES = 10;

/** Display settings for a CI log or a report file: no colours, long lines, no limit on length. */
export const LOG_VIEW: DiffView = {
  colors: picocolors.createColors(false),
  width: 200,
  room: Infinity,
  context: 2,
  keepsAllChanges: true,
};

/** The settings that determine which differences a diff shows. */
interface Lens {
  readonly ignoreSpace: boolean;
  /** Selects the edits to show as changes. By default, all are shown. */
  readonly focus?: Focus;
}

export interface CaseView extends DiffView, Lens {
  /** True to print the stage's name, because some file in this run is used by several stages. */
  readonly namesStage?: boolean;
  /** True to show the whole stack of a case that threw, instead of only the innermost frame. */
  readonly showsStack?: boolean;
}

/** Returns the display settings that depend on the run, and are the same for every reporter. */
export function viewOf(run: Run): Pick<CaseView, "ignoreSpace" | "namesStage" | "focus"> {
  const accepted = run.diff?.accepted;
  const focus = accepted && (({ ladder }: Edit) => !accepted.has(ladder.key));
  return { ignoreSpace: run.ignoreSpace, namesStage: hasSharedFiles(run), focus };
}

/**
 * Returns the failures to draw for a case, one per golden. If the case changed in two goldens, a
 * golden is left out when none of its edits is selected by `focus`.
 */
export function viewsInFocus(changed: ChangedCase, { ignoreSpace, focus }: Lens): ChangedCase[] {
  const views = viewsOf(changed);
  if (!focus || views.length === 1) return views;
  return views.filter(({ failure }) => editsOf(failure, ignoreSpace).some(focus));
}

export function hasDiff(failure: Failure): boolean {
  return isChange(failure) || failure.kind === "flaky";
}

export function rowsIn(failure: Failure, { ignoreSpace, focus }: Lens): readonly Row[] {
  return hasDiff(failure) ? focused(blocksToDraw(failure, ignoreSpace), focus) : [];
}

export function blocksToDraw(failure: Failure, ignoreSpace: boolean): readonly Block[] {
  return withFramesInLine(blocksIn(failure, ignoreSpace));
}

/**
 * True if line numbers in `expected` and `actual` match those of a real file, and so are worth
 * showing.
 */
export function isNumbered({ suite }: Result, failure: Failure): boolean {
  return (
    failure.fileChange !== undefined ||
    (suite?.isFilePerCase === true && isChange(failure) && !failure.isNormalized)
  );
}

/**
 * Returns the file and line to print for a failure. This is normally the case's own line, with two
 * exceptions:
 *
 * - If the expected text is spread over several places, such as comments in the input, it is the
 *   line of the first place that is wrong.
 * - Under `--diff`, it is the line of the first edit that `focus` selects.
 */
export function placeIn(failure: Failure, { ignoreSpace, focus }: Lens): Place {
  if (failure.wrongLine) return { file: failure.file, line: failure.wrongLine };
  if (!failure.fileChange || failure.line === 0 || !focus) return failure;
  const edit = editsOf(failure, ignoreSpace).find(
    (each) => focus(each) && each.fromEnd + each.toEnd > 0,
  );
  if (!edit) return failure;
  const { expected, actual } = failure;
  // When whole lines are deleted, the edit's offset in the new text is the end of the preceding
  // line. Report the line after that one, which is where the deleted lines were.
  const isGone =
    edit.to === edit.toEnd &&
    actual[edit.to] === "\n" &&
    /\n\s*$/.test(expected.slice(Math.max(0, edit.from - 500), edit.from));
  const line =
    countNewlines(actual.slice(0, edit.to)) + (isGone && edit.to < actual.length - 1 ? 2 : 1);
  return { file: failure.file, line };
}

export function drawCase(result: Result, failure: Failure, view: CaseView): string[] {
  const { colors, width, room } = view;
  const { goldenLine, name } = failure;
  const about = [
    view.namesStage && result.stage,
    hasDiff(failure) &&
      result.golden !== failure.file &&
      result.golden + (goldenLine ? `:${goldenLine}` : ""),
  ].filter(Boolean);
  const heading = [
    colors.cyan(inline(placeOf(placeIn(failure, view)))),
    describeFileChange(failure),
    name && inline(clip(name, width)),
    about.length > 0 && colors.dim(`(${inline(about.join(", "))})`),
  ];
  const drawInput = (line: string, n: number): string =>
    `${n === 0 ? "Input" : "  ..."}: ${visibleLine(clip(line, Math.min(width, LOG_VIEW.width)))}`;
  const drawRemark = (line: string): string =>
    `! ${inline(clip(line, Math.max(width, LOG_VIEW.width)))}`;
  const remarks = remarksOn(failure, view.showsStack);
  const said = remarks ? firstLines(remarks, room, view, drawRemark) : [];
  const diff = drawDiff(rowsIn(failure, view), {
    ...view,
    isNumbered: isNumbered(result, failure),
  });
  // If the case's input was edited, its diff begins with the `Input:` lines. Do not print the input
  // again, unless those lines were cut from the diff.
  const isInputShown = !!failure.headerLengths?.[1] && diff.some((line) => line.includes("Input:"));
  const input =
    failure.fileChange || isInputShown
      ? []
      : firstLines(
          inputOf(failure),
          Math.min(Math.ceil(room / 3), MAX_INPUT_LINES),
          view,
          drawInput,
        );
  return [
    `  ${heading.filter(Boolean).join("  ")}`,
    ...input.map((line) => `      ${line}`),
    ...[...said, ...diff].map((line) => `    ${line}`),
  ];
}

/**
 * Returns the extra text to show with a failure: its message, and anything printed on a stream that
 * has no golden. For a crash or the like, the message's first line is omitted, since it is already
 * in the heading.
 */
export function remarksOn(failure: Failure, showsStack = false): string {
  const { uncompared = "" } = failure;
  const message = showsStack ? withStack(failure) : (failure.message ?? "");
  const detail = isChange(failure) ? message : message.replace(/^.*\n?/, "");
  return [detail, uncompared && `not compared:\n${uncompared.trimEnd()}`]
    .filter(Boolean)
    .join("\n");
}

/** Formats a failure's input, messages and diff as plain text, for JUnit and GitHub reports. */
export function failureText(failure: Failure, view: CaseView): string {
  const input = firstLines(inputOf(failure), MAX_INPUT_LINES, view, (line) =>
    clip(line, view.width),
  );
  const remarks = isChange(failure) ? remarksOn(failure) : withStack(failure);
  const diff = drawDiff(rowsIn(failure, view), { ...view, isNumbered: !!failure.fileChange });
  const opening = failure.fileChange ? describeFileChange(failure) : `Input: ${input.join("\n")}`;
  return [...(opening ? [opening] : []), ...(remarks ? [remarks] : []), ...diff].join("\n");
}

function firstLines(
  text: string,
  count: number,
  { colors }: DiffView,
  draw: (line: string, n: number) => string,
): string[] {
  const body = normalizeLineEndings(text).replace(/\n$/, "");
  const total = countNewlines(body) + 1;
  if (total <= count + 1) return body.split("\n").map(draw);
  return [
    ...body.split("\n", count).map(draw),
    colors.dim(`… ${plural(total - count, "more line")}`),
  ];
}
