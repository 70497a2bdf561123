// Finds which cases make a transcript differ from its golden.

import type { Failure } from "../api/verdicts.js";
import { countNewlines, withFinalNewline } from "../files/line-endings.js";
import type { Cases } from "../layouts/dat/cases.js";
import { type Actual, type Pair, pairUp } from "../layouts/dat/pairs.js";
import { headerOf, inputOf, outputOf, withoutSpace } from "../layouts/dat/transcript.js";
import type { Fault } from "../worker/protocol.js";
import type { DraftPiece } from "./results.js";
import type { Selection } from "./select.js";

export interface Trial {
  readonly cases: Cases;
  readonly selection: Selection | undefined;
  readonly faults: ReadonlyMap<number, Fault>;
  readonly ignoreSpace: boolean;
}

/** The golden in pieces, with a failure on each that differs. `golden` has LF line endings. */
export function judge(trial: Trial, actual: Actual, golden: string | undefined): DraftPiece[] {
  const canonical = trial.ignoreSpace ? withoutSpace : (text: string): string => text;
  const closingIndex = actual.inputs.length;
  let goldenLine = 1;
  let nextIndex = 0;

  return pairUp(actual, withFinalNewline(golden ?? ""), canonical).map((pair): DraftPiece => {
    const { index, expected, actual } = pair;
    const line = goldenLine;
    goldenLine += countNewlines(expected);
    if (index !== undefined) nextIndex = index + 1;

    const fault = index === undefined ? undefined : trial.faults.get(index);
    if (fault) return { expected, failure: faultFailure(trial.cases, fault, pair) };
    if (actual === undefined || canonical(actual) === canonical(expected)) return { expected };
    const picked = isPicked(trial.selection, pair);
    // A new golden gets its closing in any case, unless there is something in it to review.
    if (golden === undefined && index === closingIndex && (!picked || actual.trim() === "")) {
      return { expected, actual };
    }
    if (!picked) return { expected };
    const failure =
      index === undefined
        ? removal(trial, nextIndex, expected, line)
        : change(trial, index, expected, actual);
    return { expected, actual, failure };
  });
}

function isPicked(
  selection: Selection | undefined,
  { index, expected, actual = "" }: Pair,
): boolean {
  if (!selection) return true;
  if (index === undefined)
    return headerOf(expected) !== "" && selection.picksRemoved(inputOf(headerOf(expected)));
  // A command that echoes no input has a transcript that cannot be divided among its cases.
  return (
    selection.indexes.has(index) || (index === 0 && actual !== "" && !actual.includes("\nInput:"))
  );
}

function change(trial: Trial, index: number, expected: string, actual: string): Failure {
  const { file, line, input, closing } = placeOf(trial.cases, index);
  if (closing) return { file, line, kind: "changed", input, expected, actual, closing };
  const kind = expected === "" ? "added" : "changed";
  const [before, after] = [outputOf(expected), outputOf(actual)];
  // Where the outputs agree, the difference is that the case is printed at all.
  if (before === after && kind === "changed") return { file, line, kind, input, expected, actual };
  return { file, line, kind, input, expected: before, actual: after };
}

function removal(trial: Trial, nextIndex: number, entry: string, goldenLine: number): Failure {
  const { file, line } = placeOf(trial.cases, nextIndex);
  const header = headerOf(entry);
  return {
    file,
    line,
    input: inputOf(header),
    kind: "removed",
    expected: outputOf(entry),
    actual: "",
    goldenLine: goldenLine + (header === "" ? 0 : 1),
  };
}

/** For a flaky case, `expected` and `actual` are two outputs that it gave. */
export function faultFailure(cases: Cases, fault: Fault, pair?: Pair): Failure {
  const { index, kind, message, otherOutput } = fault;
  const expected = outputOf((otherOutput === undefined ? pair?.expected : pair?.actual) ?? "");
  return { ...placeOf(cases, index), kind, expected, actual: otherOutput ?? "", message };
}

function placeOf(
  cases: Cases,
  index: number,
): Pick<Failure, "file" | "line" | "input" | "closing"> {
  const input = cases.at(index);
  if (input === undefined)
    return { file: cases.own.name, line: cases.lastOwnLine, input: "", closing: true };
  const { source, line } = cases.placeOf(index);
  return { file: source.name, line, input };
}
