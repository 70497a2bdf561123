// Builds the `Failure` objects that describe to a reporter what is wrong with a case.

import type { Failure } from "../../api/report.js";
import { asWindows1252 } from "../../files/encoding.js";
import type { Cases, Pair, Removed } from "../../layouts/layout.js";
import { type Callbacks, type Fault, WHOLE_FILE } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";

/**
 * Creates a failure for the case at `index`. Optional fields are left out rather than set to
 * undefined, to save memory: a run can have a million failures.
 */
export function failureAt(
  cases: Cases,
  index: number,
  kind: Failure["kind"],
  expected: string,
  actual: string,
): Failure {
  const { file, line, name } = cases.placeOf(index === WHOLE_FILE ? cases.length : index);
  if (index === WHOLE_FILE) return { file, line: 0, kind, input: "", expected, actual };
  const input = cases.at(index);
  if (input === undefined) return { file, line, kind, input: "", expected, actual, closing: true };
  const failure = { file, line, kind, input, expected, actual };
  return name === undefined ? failure : { ...failure, name };
}

export function faultFailure(
  cases: Cases,
  { index, kind, message, stack, outputs, isUnrun }: Fault,
  expected = "",
): Failure {
  const failure = failureAt(cases, index, kind, outputs?.[0] ?? expected, outputs?.[1] ?? "");
  return { ...failure, message, ...(stack && { stack }), ...(isUnrun && { isUnrun }) };
}

export function changeFailure(
  cases: Cases,
  stage: StageInfo,
  pair: Pair,
  { expected, actual, remark }: Callbacks["normalize"],
): Failure {
  const kind = pair.expected === undefined ? "added" : "changed";
  const plain = failureAt(cases, pair.index, kind, expected, actual);
  const failure: Failure =
    expected === (pair.expected ?? "") ? plain : { ...plain, isNormalized: true };
  if (pair.refusal) return { ...failure, message: pair.refusal, readOnly: true };
  const message = remark ?? (stage.isRaw ? encodingHint(stage, expected, actual) : undefined);
  return message === undefined ? failure : { ...failure, message };
}

/**
 * Creates the failure for a golden entry whose case was removed. That case no longer has a line in
 * the test file, so the failure is reported on the line of the case at index `neighbour`.
 */
export function removalFailure(
  cases: Cases,
  neighbour: number,
  { input = "", goldenLine, remark }: Removed,
  expected: string,
): Failure {
  const { file, line } = cases.placeOf(neighbour);
  const failure: Failure = { file, line, kind: "removed", input, expected, actual: "", goldenLine };
  return remark ? { ...failure, message: remark } : failure;
}

/** Returns advice if the two texts are the same but one is UTF-8 and the other Windows-1252. */
function encodingHint({ name }: StageInfo, expected: string, actual: string): string | undefined {
  if (expected.isWellFormed() === actual.isWellFormed()) return undefined;
  if (asWindows1252(expected) !== asWindows1252(actual)) return undefined;
  const [printed, kept, encoding] = actual.isWellFormed()
    ? ["UTF-8", "Windows-1252", "utf-8"]
    : ["Windows-1252", "UTF-8", "windows-1252"];
  return `the text is the same, but the output is in ${printed} and the golden is in ${kept}; to accept that, give the stage ${name} encoding: "${encoding}"`;
}

/** Returns the failure without its internal fields, which are not part of the JSON report. */
export function published({ isUnrun, wrongText, isNormalized, ...failure }: Failure): Failure {
  return failure;
}
