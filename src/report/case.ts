// One failing case as text: its place, its input, what it said, and its diff.

import picocolors from "picocolors";
import type { Failure } from "../api/report.js";
import { type Focus, focused } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import type { Block, Row } from "../changes/rows.js";
import { countNewlines, normalizeLineEndings } from "../files/line-endings.js";
import { type ChangedCase, viewsOf } from "../kinds/changes.js";
import { blocksIn, editsOf } from "../kinds/edits.js";
import { withStack } from "../protocol/faults.js";
import { isChange, type Result, type Run } from "../run/results.js";
import { withFramesInLine } from "./frames.js";
import { type DiffView, drawDiff } from "./text-diff.js";
import { hasSharedFiles } from "./topics.js";
import { clip, inline, visibleLine } from "./visible.js";
import { describeFileChange, inputOf, type Place, placeOf, plural } from "./wording.js";

/** An input may be a whole file, so only its start is ever shown. */
const MAX_INPUT_LINES = 10;

/** For a log, which has no colours and no width. */
export const LOG_VIEW: DiffView = {
  colors: picocolors.createColors(false),
  width: 200,
  room: Infinity,
  context: 2,
  keepsAllChanges: true,
};

/** Which edits there are, and those to show, if not all. */
interface Lens {
  readonly ignoreSpace: boolean;
  readonly focus?: Focus;
}

export interface CaseView extends DiffView, Lens {
  /** Several stages take some file of this run. */
  readonly namesStage?: boolean;
  /** A case that threw is shown with its stack, and not only its innermost frame. */
  readonly showsStack?: boolean;
}

/** What any report needs to know of a run to draw its cases. */
export function viewOf(run: Run): Pick<CaseView, "ignoreSpace" | "namesStage" | "focus"> {
  const accepted = run.diff?.accepted;
  const focus = accepted && (({ ladder }: Edit) => !accepted.has(ladder.key));
  return { ignoreSpace: run.ignoreSpace, namesStage: hasSharedFiles(run), focus };
}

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

/** Whether the lines of its texts are those of a file. */
export function isNumbered({ isOutputAFile }: Result, failure: Failure): boolean {
  return (
    failure.fileChange !== undefined ||
    (isOutputAFile === true && isChange(failure) && !failure.isNormalized)
  );
}

/** `FILE:LINE`. Under `--diff` it is the line of the first edit in focus, and otherwise the case's own, or its first wrong one. */
export function placeIn(failure: Failure, { ignoreSpace, focus }: Lens): Place {
  if (failure.wrongLine) return { file: failure.file, line: failure.wrongLine };
  if (!failure.fileChange || failure.line === 0 || !focus) return failure;
  const edit = editsOf(failure, ignoreSpace).find(
    (each) => focus(each) && each.fromEnd + each.toEnd > 0,
  );
  if (!edit) return failure;
  const { expected, actual } = failure;
  // Whole lines that have gone leave a point at the end of the line before.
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
  // The diff of a reworded case begins with its input, unless that part has been cut.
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

/** All that is known of it besides its headline, its input and its diff. */
export function remarksOn(failure: Failure, showsStack = false): string {
  const { uncompared = "" } = failure;
  const message = showsStack ? withStack(failure) : (failure.message ?? "");
  const detail = isChange(failure) ? message : message.replace(/^.*\n?/, "");
  return [detail, uncompared && `not compared:\n${uncompared.trimEnd()}`]
    .filter(Boolean)
    .join("\n");
}

/** A failure in plain text, for a CI system. */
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
