// Checks one suite (one test file, run through one stage): selects its cases, runs them, and
// compares their outputs with each of the suite's goldens.
//
// A filter makes this harder, because it is not always clear which part of a golden belongs to a
// selected case. Suppose that `regtest calc.dat:7` selects the input `x`, which occurs twice in the
// file but has only one entry in the golden. The other cases are then run too, in case their output
// shows whose entry it is. If that is still unclear, the filter is dropped and the whole file is
// compared.

import { FileError } from "../files/errors.js";
import { displayPath, statsOf, versionOf } from "../files/paths.js";
import type { Note } from "../files/read.js";
import { UnresolvedConflict } from "../layouts/conflicts.js";
import { storedIn } from "../layouts/files/layout.js";
import type { Writing } from "../layouts/layout.js";
import { type Fault, faultIn } from "../protocol/messages.js";
import { isIndependent, type StageInfo } from "../protocol/stage-info.js";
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
import { hasFailed } from "./results.js";
import type { Checked } from "./update/draft.js";

export interface CheckOptions {
  /** Selects the cases whose input or name matches any of these. */
  readonly grep?: readonly RegExp[];
  readonly ignoreSpace?: boolean;
  readonly repeat?: Repeat;
  readonly findLeaks?: boolean;
  /** True if the run has only one test file. A command that fails alone then keeps its `{tmp}`. */
  readonly isOneFile?: boolean;
  readonly writing?: Writing;
  /** The stages that `--stage` names. A protected stage can be updated only if it is among them. */
  readonly namedStages?: readonly StageInfo[];
  /**
   * True if results must keep a list of all their cases, for reports such as JUnit that name each.
   */
  readonly listsCases?: boolean;
  readonly note?: Note;
  /** Called with the path of each other file that the suite reads cases from (`%include`). */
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
 * Runs a suite's cases and returns one result for each golden, or no results if the filter selects
 * none of the cases. The cases are already queued for the workers when this returns its promise.
 * `known` is a failure found earlier, such as flakiness under `--repeat`, to add to the results.
 */
export async function checkSuite(
  open: OpenSuite,
  options: CheckOptions,
  known?: Fault,
): Promise<Checked[]> {
  const { suite } = open;
  const selection = selectCases(suite, open.cases, options.grep);
  if (selection?.indexes.size === 0) return [];
  const { ignoreSpace = false, writing, listsCases, repeat, note } = options;
  const isLocked = suite.stage.isProtected && !options.namedStages?.includes(suite.stage);
  const rules = { ...open, selection, ignoreSpace, writing, listsCases, isLocked };
  if (isAllSkipped(rules)) {
    // To move a skipped case's text into `want` lines, an update must know the stage's `footer`.
    const { layout, setup } = suite.stage;
    const needsFooter = writing && layout === "dat" && isIndependent(suite.stage) && !setup;
    const execution = needsFooter ? await execute(open, []) : new Execution(open.job);
    return skipped({ ...rules, execution });
  }

  const runsOnce =
    !isIndependent(suite.stage) || (selection?.indexes.size ?? open.cases.length) === 1;
  const order = orderFor(open, selection?.indexes);
  const isAlone = options.isOneFile && runsOnce && !open.marks.has(order?.[0] ?? 0);
  const keepsTmp = isAlone && !writing && !repeat;
  const versions = versionsOf(suite);
  const execution = await execute({ ...open, job: { ...open.job, keepsTmp } }, order, repeat);
  const later = versionsOf(suite);
  const overwritten = suite.goldens.find((_, at) => later[at] !== versions[at]);
  if (overwritten)
    throw new FileError(
      `${displayPath(overwritten.path)} was written while its test ran, so it cannot be trusted; if the stage ${suite.stage.name} writes it, restore it, and send that output elsewhere, such as to {tmp}`,
    );
  if (known) execution.addFault(known);
  if (execution.note) note?.(execution.note);
  const { skipReason: reason, faults } = execution;
  if (reason === undefined || faults.length > 0) return judge({ ...rules, execution }, options);
  const marks = new Map(indexesOf(open.cases).map((at) => [at, { kind: "skip", reason } as const]));
  return skipped({ ...rules, execution, marks });
}

/** Returns a text for each golden that changes whenever it is written, even with the same contents. */
function versionsOf({ goldens, stage }: PickedSuite): string[] {
  return goldens.map(({ path }, at) => {
    if (stage.goldens[at]?.isFolder) return [...storedIn(path)].join();
    const stats = statsOf(path);
    return stats ? versionOf(stats) : "";
  });
}

/** Returns the results for a suite in which every selected case is skipped. */
function skipped(run: Executed): Checked[] {
  const judgements = judgementsOf(run).map((judgement) => {
    try {
      judgement.comparison = judgement.golden.compare(run.marks, run.selection);
    } catch (error) {
      // Every selected case is skipped, so most problems with the golden do not matter. The
      // exception is a git merge conflict, which must be resolved by hand.
      if (error instanceof UnresolvedConflict) judgement.error = error.message;
    }
    return judgement;
  });
  return resultsOf(run, judgements);
}

/** Whether any of the suites has a selected case that is not skipped, or cannot be read. */
export async function hasCaseToRun(
  suites: readonly PickedSuite[],
  { grep }: CheckOptions,
): Promise<boolean> {
  for (const suite of suites) {
    try {
      const open = await openSuite(suite, {});
      const selection = selectCases(suite, open.cases, grep);
      if (
        (selection?.indexes.size ?? open.cases.length) > 0 &&
        !isAllSkipped({ ...open, selection })
      )
        return true;
    } catch (error) {
      if (error instanceof FileError) return true;
      throw error;
    }
  }
  return false;
}

function isAllSkipped({
  cases,
  marks,
  selection,
}: Pick<Executed, "cases" | "marks" | "selection">): boolean {
  const isSkipped = (index: number): boolean => marks.get(index)?.kind === "skip";
  return marks.size > 0 && [...(selection?.indexes ?? indexesOf(cases))].every(isSkipped);
}

/** Compares the outputs with the goldens, looks for leaks if asked, and returns the results. */
async function judge(first: Executed, options: CheckOptions): Promise<Checked[]> {
  const { run, judgements, ambiguity } = await compareSelected(first);
  const leaks = options.findLeaks ? await checkMemory(first) : undefined;
  for (const leak of leaks?.faults ?? [])
    judgements[0]?.fail(leak.index, faultFailure(run.cases, leak));
  const results = resultsOf(run, judgements, leaks?.memory);
  if (ambiguity === undefined || !results.some(hasFailed)) return results;
  options.note?.(
    `all of ${displayPath(run.suite.path)} was compared, because ${ambiguity}; it can be updated only as a whole, without --grep or a line number`,
  );
  const refusal = { why: "it can be updated only as a whole", isOnlyInPart: true };
  return results.map((result) => ({ ...result, refusal }));
}

/**
 * Compares the cases that a filter selected with their goldens. It may be unclear which expected
 * text belongs to a case, for example if its input occurs twice in the file. The other cases are
 * then run too, since their output may settle it. If it does not, the whole file is compared, and
 * `ambiguity` says why.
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
  return Promise.all(judgementsOf(run).map((judgement) => judgement.compare()));
}

function judgementsOf(run: Executed): Judgement[] {
  const goldens = run.goldens((view) => run.execution.outputs(view));
  return goldens.map((golden) => new Judgement(run, golden));
}

/**
 * Looks for memory leaks in the selected cases. The search runs each case many times, so it leaves
 * out those that crashed, timed out or the like. Cases that merely threw are included.
 */
async function checkMemory(run: Executed): Promise<MemoryCheck> {
  const { suite, job, execution, selection } = run;
  const order = orderFor(run, selection?.indexes);
  const faultAt = (index: number): Fault | undefined => faultIn(execution.recordOf(index));
  const survives = (index: number): boolean => (faultAt(index)?.kind ?? "threw") === "threw";
  const found = await findLeaks(suite.core, job, (order ?? indexesOf(job.inputs)).filter(survives));
  const faults = found.faults.filter(({ index, kind }) => kind === "leak" || !faultAt(index));
  return { ...found, faults };
}
