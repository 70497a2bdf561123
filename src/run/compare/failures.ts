// Builds the `Failure` objects that describe to a reporter what is wrong with a case.

import type { Failure } from "../../api/report.js";
import type { Cases } from "../../layouts/cases.js";
import type { Removed } from "../../layouts/comparison.js";
import { type Fault, WHOLE_FILE } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";

/**
 * Creates a failure for the case at `index`. Optional fields are left out rather than set to
 * undefined, to save memory: a run can have a million failures. For the same reason, add fields with
 * `Object.assign`. V8 gives each copy that is made by `{ ...failure, field }` a shape of its own.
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
  return name === undefined ? failure : Object.assign(failure, { name });
}

export function faultFailure(
  cases: Cases,
  { index, kind, message, stack, outputs, isUnrun }: Fault,
  expected = "",
): Failure {
  const failure = failureAt(cases, index, kind, outputs?.[0] ?? expected, outputs?.[1] ?? "");
  return Object.assign(failure, { message }, stack && { stack }, isUnrun && { isUnrun });
}

/**
 * Creates the failure for a golden entry whose case was removed. That case no longer has a line in
 * the test file, so the failure is reported on the line of the case at index `neighbour`.
 */
export function removalFailure(
  cases: Cases,
  neighbour: number,
  { input = "", goldenLine, conflict }: Removed,
  expected: string,
): Failure {
  const { file, line } = cases.placeOf(neighbour);
  const failure: Failure = { file, line, kind: "removed", input, expected, actual: "", goldenLine };
  return conflict ? { ...failure, message: conflict, title: "merge conflict" } : failure;
}

/** Returns the failure as one that an update must leave alone, if there is a reason to. */
export function refused(failure: Failure, reason: string | undefined): Failure {
  return reason === undefined ? failure : { ...failure, message: reason, readOnly: true };
}

/** Returns the field of a change that keeps a general kind of change within its stage. */
export function stageField({ name, stageNames }: StageInfo): Pick<Failure, "stage"> {
  return stageNames.some((other) => other !== name) ? { stage: name } : {};
}

export function describeProtection({ name }: StageInfo): string {
  return `the stage ${name} is protected, so an update changes this only if it is given --stage ${name}`;
}

/** Returns the failure without its internal fields, which are not part of the JSON report. */
export function published(given: Failure): Failure {
  const { title, stage, isUnrun, wrongText, isNormalized, headerLengths, ...failure } = given;
  if (!headerLengths) return failure;
  const [from, to] = headerLengths;
  return { ...failure, expected: failure.expected.slice(from), actual: failure.actual.slice(to) };
}
