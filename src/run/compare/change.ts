// Describes an output that differs from its expected text, and decides whether an update may write
// it.

import { basename } from "node:path";
import type { Failure } from "../../api/report.js";
import { asWindows1252 } from "../../files/encoding.js";
import { hexDumpsOf } from "../../files/hex-dump.js";
import type { CaseTexts, Golden } from "../../layouts/comparison.js";
import { WHOLE_FILE } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import { exitStatusChange, recordsStatus } from "./exit-status.js";
import { describeProtection, failureAt, refused, stageField } from "./failures.js";
import type { Executed } from "./judgement.js";
import type { NormalForms } from "./normalize.js";

/** The kinds of change that stand for a whole golden. */
const TITLES = {
  newGolden: "new golden, not yet written",
  newOutput: "output that was not produced before",
  lostOutput: "output that is no longer produced",
};

/** `form` has the texts as they were compared. `isMissing` is true if the golden is missing. */
export function changeOf(
  { cases, execution, suite, isLocked }: Executed,
  golden: Golden,
  isMissing: boolean,
  texts: CaseTexts,
  form: NormalForms,
): Failure {
  const { stage } = suite;
  const { index, expected, actual = "", isBytes, isUnproduced } = texts;
  const record = execution.recordOf(index);
  // An inline case always has an expected text. It is empty until the case is first recorded.
  const hasNoText =
    expected === undefined || isMissing || (expected === "" && stage.layout === "inline");
  const isNewCase =
    hasNoText && !(stage.isFilePerCase && suite.goldens.some(({ exists }) => exists));
  // A program that runs all of a file's cases has one status, which follows the last case.
  const endsFile = stage.isFilePerCase || index === WHOLE_FILE;
  const status = record.exit ?? (endsFile ? execution.recordOf(cases.length).exit : undefined);
  const exitStatus =
    recordsStatus(stage, golden) &&
    exitStatusChange(stage, hasNoText ? undefined : expected, actual, status);

  const kind = isUnproduced ? "removed" : expected === undefined ? "added" : "changed";
  const shown = isBytes ? hexDumpsOf(form.expected, form.actual) : form;
  const newTitle = isMissing && !texts.refusal && (isNewCase ? TITLES.newGolden : TITLES.newOutput);
  const isInFolder = stage.goldens.some(
    ({ output, isFolder }) => isFolder && output === golden.output,
  );
  const name = isInFolder ? basename(golden.path) : golden.output;
  const title = isUnproduced ? `${TITLES.lostOutput}: ${name}` : newTitle;
  const message = form.remark ?? (stage.isRaw && !isBytes && encodingHint(stage, form));
  const failure = Object.assign(
    failureAt(cases, index, kind, shown.expected, shown.actual),
    stageField(stage),
    shown.expected !== (expected ?? "") && { isNormalized: true },
    isBytes && { binary: true },
    title && { title },
    message && { message },
    exitStatus && { exitStatus },
    texts.wrongLineIn?.(form),
  );
  const protection = isLocked && !isNewCase ? describeProtection(stage) : undefined;
  return refused(failure, texts.refusal ?? form.refusal ?? record.refusal ?? protection);
}

/** Returns advice if the two texts are the same but one is UTF-8 and the other Windows-1252. */
function encodingHint({ name }: StageInfo, { expected, actual }: NormalForms): string | undefined {
  if (expected.isWellFormed() === actual.isWellFormed()) return undefined;
  if (asWindows1252(expected) !== asWindows1252(actual)) return undefined;
  const [printed, kept, encoding] = actual.isWellFormed()
    ? ["UTF-8", "Windows-1252", "utf-8"]
    : ["Windows-1252", "UTF-8", "windows-1252"];
  return `the text is the same, but the output is in ${printed} and the golden is in ${kept}; to accept that, give the stage ${name} encoding: "${encoding}"`;
}
