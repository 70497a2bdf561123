// Describes each reworded or moved case as a single change, from its old input and expected text to
// its new input and output. Because the diff includes the `Input:` line, a rewording shows up in
// the same way as any other edit:
//
//   - Input: print 1
//   + Input: say 1
//     1
//
// That change replaces both the `added` failure of the case and the `removed` failure of its old
// entry.

import { resolve } from "node:path";
import type { Failure } from "../../api/report.js";
import { orUndefined } from "../../files/errors.js";
import { hexDumpsOf } from "../../files/hex-dump.js";
import { readBytes } from "../../files/read.js";
import type { Texts } from "../../layouts/comparison.js";
import { headerFor } from "../../layouts/transcript.js";
import { groupBy } from "../../plain/counting.js";
import { memoized } from "../../plain/memoized.js";
import { exitStatusChange, recordsStatus } from "../compare/exit-status.js";
import { describeProtection, failureAt, refused, stageField } from "../compare/failures.js";
import type { Executed } from "../compare/judgement.js";
import { isSame, normalize } from "../compare/normalize.js";
import { NOT_SELECTED, type Outcome } from "../compare/outcomes.js";
import { type Pairing, resultOf } from "../results.js";
import type { Checked } from "../update/draft.js";
import type { NewCase, OldEntry } from "./unmatched.js";

const SAME_OUTPUT = "new test with the same output as a golden whose test is gone";

export async function withPairings(
  results: readonly Checked[],
  partners: ReadonlyMap<NewCase, OldEntry>,
): Promise<Checked[]> {
  const edited = new Map<Checked, { outcomes: Outcome[]; pairings: Pairing[] }>();
  const editsOf = (result: Checked): { outcomes: Outcome[]; pairings: Pairing[] } => {
    const edits = edited.get(result) ?? { outcomes: [...result.outcomes], pairings: [] };
    edited.set(result, edits);
    return edits;
  };
  /** Finds each `removed` failure among a result's outcomes, by the line of its entry. */
  const removalsIn = memoized(
    ({ outcomes }: Checked) =>
      new Map(
        outcomes.flatMap((each, at) =>
          each.is === "failed" ? [[each.failure.goldenLine, at]] : [],
        ),
      ),
  );

  for (const [result, own] of groupBy(partners, ([to]) => to.result)) {
    const run = result.draft?.run;
    if (!run) continue;
    // A case with no output has its old text on both sides, so that only its new input is shown.
    const outputs = own.map(([to, from]) => ({
      expected: from.output,
      actual: to.output ?? from.output,
    }));
    const forms = await normalize(run.suite.core, run.job, outputs);
    const { outcomes, pairings } = editsOf(result);
    // A program that takes a whole `.dat` has one status. If that differs from the one in the
    // golden of the file's old name, none of the file's cases may be recorded without it.
    const lastLine = own.find(([, from]) => from.lastLine)?.[1].lastLine;
    const { exit } = run.execution.recordOf(run.cases.length);
    const exitStatus =
      run.suite.stage.kind === "file command" &&
      lastLine !== undefined &&
      result.onDisk === "missing"
        ? exitStatusChange(run.suite.stage, lastLine, "", exit)
        : undefined;
    for (const [at, each] of exitStatus ? outcomes.entries() : [])
      if (each.is === "failed")
        outcomes[at] = { ...each, failure: { ...each.failure, exitStatus } };
    for (const [at, [to, from]] of own.entries()) {
      const [form, outcome = NOT_SELECTED] = [forms[at], outcomes[to.index]];
      const removalAt = from.result && removalsIn(from.result).get(from.line);
      if (outcome === NOT_SELECTED && !(to.isMarked && removalAt !== undefined)) continue;
      const texts = form && "expected" in form ? form : (outputs[at] as Texts);
      const change = changeOf(from, to, texts, outcome, run);
      pairings.push({ index: to.index, from, change });

      const showsChange = outcome.is === "failed" && to.output !== undefined;
      if (showsChange) {
        outcomes[to.index] = {
          ...outcome,
          failure: change,
          texts: change.readOnly ? undefined : outcome.texts,
        };
      } else if (outcome.is === "excused" && !run.suite.stage.isFilePerCase) {
        outcomes[to.index] = {
          ...outcome,
          marked: { ...outcome.marked, noExpectedText: undefined },
        };
      }
      const old = from.result && editsOf(from.result).outcomes;
      const removal = old?.[removalAt ?? -1];
      if (old && removalAt !== undefined && removal?.is === "failed") {
        const isOldEntry = outcome.is === "failed" || undefined;
        const texts = change.readOnly ? undefined : removal.texts;
        const { is, turn, isExtra } = removal;
        old[removalAt] = { is, turn, isExtra, failure: change, texts, isOldEntry };
      }
    }
  }
  return results.map((result) => {
    const edits = edited.get(result);
    return edits ? resultOf({ ...result, ...edits }) : result;
  });
}

function bytesIn(path: string): string {
  return orUndefined(() => readBytes(resolve(path)).toString("latin1")) ?? "";
}

function changeOf(
  from: OldEntry,
  to: NewCase,
  outputs: Texts,
  outcome: Outcome,
  run: Executed,
): Failure {
  const { stage } = run.suite;
  const own = outcome.is === "failed" ? outcome.failure : undefined;
  const shown = own?.binary ? hexDumpsOf(bytesIn(from.golden), to.output ?? "") : outputs;
  const { expected } = shown;
  const actual = isSame(shown, run.ignoreSpace) ? expected : shown.actual;
  const [before = "", after = ""] =
    from.input === to.input ? [] : [from, to].map(({ input = "" }) => headerFor(input).slice(1));
  const { exit } = run.execution.recordOf(to.index);
  const exitStatus =
    stage.kind === "file command"
      ? own?.exitStatus
      : actual === expected || !recordsStatus(stage, to.result.draft?.golden)
        ? undefined
        : (exitStatusChange(stage, from.output, to.output ?? "", exit) ?? own?.exitStatus);
  const where = stage.isFilePerCase
    ? `it is compared with ${from.golden}, whose test is gone`
    : from.place !== to.place && `its entry was at ${from.golden}:${from.line}`;
  const change = Object.assign(
    failureAt(run.cases, to.index, "changed", before + expected, after + actual),
    stageField(stage),
    { headerLengths: [before.length, after.length] },
    expected !== from.output && { isNormalized: true },
    where && { message: where },
    exitStatus && { exitStatus },
    own?.binary && { binary: true },
    own?.command && { command: own.command },
    stage.isFilePerCase && actual === expected && { title: SAME_OUTPUT },
  );
  // In a protected stage, a test with a new name must not bring a new output with it.
  const isLocked = run.isLocked && (actual !== expected || from.result !== undefined);
  const protection = isLocked ? describeProtection(stage) : undefined;
  return refused(change, own?.readOnly ? own.message : protection);
}
