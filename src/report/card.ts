// Decides what a report says about one failing case, whether it is drawn as text or on a page.

import type { Failure } from "../api/report.js";
import { type Focus, focused } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import type { Block, Row } from "../changes/rows.js";
import { countNewlines } from "../files/line-endings.js";
import { blocksIn, editsOf } from "../kinds/failure-edits.js";
import { withStack } from "../protocol/faults.js";
import { type FailedCase, hasSharedFiles, isChange, type Run } from "../run/results.js";
import { withFramesInLine } from "./frames.js";
import { describeFileChange, inputOf, type Place, placeOf } from "./wording.js";

/** The settings that determine what is shown of a case. */
export interface Lens {
  readonly ignoreSpace: boolean;
  /** Selects the edits to show as changes. By default, all are shown. */
  readonly focus?: Focus;
  /** True to name the stage, because some file in this run is used by several stages. */
  readonly namesStage?: boolean;
  /** True to show the whole stack of a case that threw, instead of only the innermost frame. */
  readonly showsStack?: boolean;
}

/** All texts are as the user's tests have them, so they may hold invisible characters. */
export interface Card {
  /** `FILE:LINE`. */
  readonly place: string;
  /** The case's name or, under `--diff`, what happened to the file, such as `renamed from a.txt`. */
  readonly name: string;
  readonly stage: string;
  /** Undefined under `--diff`, which compares files and runs no case. */
  readonly input?: string;
  /** The command that ran the case, and the folder in which its `{tmp}` was kept. */
  readonly command?: string;
  readonly tmp?: string;
  /** One part for each golden in which the case failed. A skipped case has none. */
  readonly parts: readonly Part[];
}

export interface Part {
  readonly failure: Failure;
  /** The file with the expected text. Empty if there is no diff, or if that is the test file. */
  readonly golden: string;
  readonly remarks: string;
  /** True if the line numbers of the diff match those of a real file, and so are worth showing. */
  readonly isNumbered: boolean;
  /** False if the case has several parts, and the lens selects none of the edits in this one. */
  readonly isInFocus: boolean;
}

/** Returns the settings that depend on the run, and are the same for every reporter. */
export function lensOf(run: Run): Lens {
  const accepted = run.diff?.accepted;
  const focus = accepted && (({ ladder }: Edit) => !accepted.has(ladder.key));
  return { ignoreSpace: run.ignoreSpace, namesStage: hasSharedFiles(run), focus };
}

/** `views` has one case's failure in each of the goldens to be shown. */
export function cardOf(views: readonly [FailedCase, ...FailedCase[]], lens: Lens): Card {
  const { focus, ignoreSpace } = lens;
  const parts = views.map(({ result: { golden, suite }, failure }): Part => {
    const { file, goldenLine, fileChange, isNormalized } = failure;
    const line = goldenLine ? `:${goldenLine}` : "";
    return {
      failure,
      golden: hasDiff(failure) && golden !== file ? golden + line : "",
      remarks: remarksOn(failure, lens.showsStack),
      isNumbered: !!fileChange || (!!suite?.isFilePerCase && isChange(failure) && !isNormalized),
      isInFocus: !focus || views.length === 1 || editsOf(failure, ignoreSpace).some(focus),
    };
  });
  const [first] = views;
  const { failure } = parts.find(({ isInFocus }) => isInFocus) ?? first;
  return {
    place: placeOf(placeIn(failure, lens)),
    name: failure.name ?? describeFileChange(failure),
    stage: first.result.stage,
    input: failure.fileChange ? undefined : inputOf(failure),
    command: failure.command,
    tmp: failure.tmp,
    parts,
  };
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

/** Returns a case's place for a list: `a.src:1`, or `a.src:1 (parse)` if that is ambiguous. */
export function listedPlaceOf({ result, failure }: FailedCase, lens: Lens): string {
  const place = failure.closing ? `the end of ${failure.file}` : placeOf(placeIn(failure, lens));
  return lens.namesStage ? `${place} (${result.stage})` : place;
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
