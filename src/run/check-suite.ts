// Checks one suite: selects its cases, runs them, and holds each golden against their outputs.

import { displayPath } from "../files/paths.js";
import type { Note } from "../files/read.js";
import { MarkedTextConflict } from "../layouts/conflicts.js";
import type { Writing } from "../layouts/layout.js";
import { type Fault, faultIn } from "../protocol/messages.js";
import { isIndependent } from "../protocol/stage-info.js";
import { faultFailure } from "./compare/failures.js";
import { type Executed, Judgement } from "./compare/judgement.js";
import { resultsOf } from "./compare/make-results.js";
import { Execution } from "./execute/execution.js";
import { type OpenSuite, openSuite } from "./execute/open-suite.js";
import type { Repeat } from "./execute/repeat.js";
import { execute, orderFor } from "./execute/run-cases.js";
import type { PickedSuite } from "./find/discover.js";
import { indexesOf, selectCases } from "./find/select.js";
import { findLeaks, type MemoryCheck } from "./leaks/find-leaks.js";
import { hasFailed, type Result } from "./results.js";

export interface CheckOptions {
  readonly grep?: RegExp;
  readonly ignoreSpace?: boolean;
  readonly repeat?: Repeat;
  readonly findLeaks?: boolean;
  readonly writing?: Writing;
  /** Each result is to keep its cases, as `listed`. */
  readonly listsCases?: boolean;
  readonly note?: Note;
  /** Told of each file that the verdict depends on, besides the suite file and its goldens. */
  readonly onInclude?: (path: string) => void;
}

export async function readSuite(suite: PickedSuite, options: CheckOptions): Promise<OpenSuite> {
  const { note, ignoreSpace, writing, grep, repeat } = options;
  const isPlainRun = !suite.lines && !grep && !repeat;
  const open = await openSuite(suite, { note, ignoreSpace, isPlainRun, writing });
  for (const path of open.cases.includes) options.onInclude?.(path);
  return open;
}

/**
 * Gives a result for each golden, or none if the filter picks no case here. Its cases are queued
 * before it returns. `known` is a fault that has been found already.
 */
export async function checkSuite(
  open: OpenSuite,
  options: CheckOptions,
  known?: Fault,
): Promise<Result[]> {
  const selection = selectCases(open.suite, open.cases, options.grep);
  if (selection?.indexes.size === 0) return [];
  const { ignoreSpace = false, writing, listsCases, repeat, note } = options;
  const rules = { ...open, selection, ignoreSpace, writing, listsCases };
  if (isAllSkipped(rules)) return skipped({ ...rules, execution: new Execution(open.job) });

  const execution = await execute(open, orderFor(open, selection?.indexes), repeat);
  if (known) execution.addFault(known);
  if (execution.note) note?.(execution.note);
  const { skipReason: reason, faults } = execution;
  if (reason === undefined || faults.length > 0) return judge({ ...rules, execution }, options);
  const marks = new Map(indexesOf(open.cases).map((at) => [at, { kind: "skip", reason } as const]));
  return skipped({ ...rules, execution, marks });
}

function skipped(run: Executed): Result[] {
  const judgements = run.goldens.map((golden, view) => {
    const judgement = new Judgement(run, golden);
    try {
      golden.compare(run.execution.outputs(view), run.marks, run.selection);
    } catch (error) {
      // Nothing else that is wrong with the golden of skipped cases fails the run.
      if (error instanceof MarkedTextConflict) judgement.error = error.message;
    }
    return judgement;
  });
  return resultsOf(run, judgements);
}

function isAllSkipped({ cases, marks, selection }: Omit<Executed, "execution">): boolean {
  const isSkipped = (index: number): boolean => marks.get(index)?.kind === "skip";
  return marks.size > 0 && [...(selection?.indexes ?? indexesOf(cases))].every(isSkipped);
}

async function judge(first: Executed, options: CheckOptions): Promise<Result[]> {
  const { run, judgements, ambiguity } = await compareSelected(first);
  const leaks = options.findLeaks ? await checkMemory(first) : undefined;
  for (const leak of leaks?.faults ?? [])
    judgements[0]?.fail(leak.index, faultFailure(run.cases, leak));
  const results = resultsOf(run, judgements, leaks?.memory);
  if (ambiguity === undefined || !results.some(hasFailed)) return results;
  options.note?.(
    `all of ${displayPath(run.suite.path)} was judged, and no part of it can be updated alone, because ${ambiguity}`,
  );
  const refusal = { why: "judged as a whole", isOnlyInPart: true };
  return results.map((result) => ({ ...result, refusal }));
}

/**
 * A selected case passes only if its text is certainly found, and is equal. Finding it may take the
 * other cases' output. If it is still not certain then, the whole file is judged.
 */
async function compareSelected(
  first: Executed,
): Promise<{ run: Executed; judgements: Judgement[]; ambiguity?: string }> {
  const { suite, cases, selection } = first;
  const isPartial =
    isIndependent(suite.stage) && (selection?.indexes.size ?? Infinity) < cases.length;
  let run = first;
  let judgements = await compareViews(run);
  if (isPartial && judgements.some((each) => each.ambiguity || each.comparison?.needsAllOutputs)) {
    run = { ...first, execution: await execute(first, orderFor(first)) };
    for (const fault of first.execution.faults) run.execution.addFault(fault);
    judgements = await compareViews(run);
  }
  const ambiguity = judgements.find((each) => each.ambiguity)?.ambiguity;
  if (ambiguity === undefined) return { run, judgements };
  run = { ...run, selection: undefined };
  return { run, judgements: await compareViews(run), ambiguity };
}

function compareViews(run: Executed): Promise<Judgement[]> {
  return Promise.all(run.goldens.map((golden, view) => new Judgement(run, golden).compare(view)));
}

/** Looks for leaks in the cases that ran. That repeats them, so it leaves out any that has killed its worker. */
async function checkMemory(run: Executed): Promise<MemoryCheck> {
  const { suite, job, execution, selection } = run;
  const order = orderFor(run, selection?.indexes);
  const faultAt = (index: number): Fault | undefined => faultIn(execution.recordOf(index));
  const survives = (index: number): boolean => (faultAt(index)?.kind ?? "threw") === "threw";
  const found = await findLeaks(suite.core, job, (order ?? indexesOf(job.inputs)).filter(survives));
  const faults = found.faults.filter(({ index, kind }) => kind === "leak" || !faultAt(index));
  return { ...found, faults };
}
