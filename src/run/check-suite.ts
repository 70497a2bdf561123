// Checks one suite: selects its cases, runs them, and holds each golden against their outputs.

import { displayPath } from "../files/paths.js";
import type { Note } from "../files/read.js";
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

/** So many may fail that the memory of idle workers is needed for them. */
const MANY_CASES = 500_000;

export interface CheckOptions {
  readonly grep?: RegExp;
  readonly ignoreSpace?: boolean;
  readonly repeat?: Repeat;
  readonly findLeaks?: boolean;
  readonly writing?: Writing;
  /** An update is to be rehearsed. `room` is how many more cases of transcripts may be kept for that. */
  readonly rehearsal?: { room: number };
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
  const { suite, cases, marks, job } = open;
  const selection = selectCases(suite, cases, options.grep);
  if (selection?.indexes.size === 0) return [];
  const { ignoreSpace = false, writing, rehearsal } = options;
  const cost = suite.stage.isTranscript ? cases.length : 0;
  const keepsDraft = (): boolean => writing !== undefined || cost <= (rehearsal?.room ?? -1);
  const rules = { ...open, selection, ignoreSpace, keepsDraft: false };
  const skipAll = (run: Executed): Result[] =>
    resultsOf(
      run,
      run.goldens.map((golden) => new Judgement(run, golden)),
      options,
    );

  const isSkipped = (index: number): boolean => marks.get(index)?.kind === "skip";
  if (marks.size > 0 && [...(selection?.indexes ?? indexesOf(cases))].every(isSkipped))
    return skipAll({ ...rules, execution: new Execution(job) });

  const order = orderFor(open, selection?.indexes);
  const execution = await execute(open, order, options.repeat);
  if (known) execution.addFault(known);
  if (execution.note) options.note?.(execution.note);
  if (execution.skipReason !== undefined && execution.faults.length === 0) {
    const mark = { kind: "skip", reason: execution.skipReason } as const;
    const all = new Map(indexesOf(cases).map((index) => [index, mark]));
    return skipAll({ ...rules, marks: all, execution }).map((each) => ({ ...each, hasRun: true }));
  }

  const { run, judgements, ambiguity } = await compareSelected({
    ...rules,
    execution,
    keepsDraft: keepsDraft(),
  });
  const leaks = options.findLeaks ? await checkMemory(open, order, execution) : undefined;
  for (const leak of leaks?.faults ?? [])
    judgements[0]?.fail(leak.index, faultFailure(cases, leak));
  // Other files may have taken the room meanwhile.
  const results = resultsOf(
    { ...run, keepsDraft: keepsDraft() },
    judgements,
    options,
    leaks?.memory,
  );
  if (rehearsal && results.some(({ draft }) => draft)) rehearsal.room -= cost;
  if (ambiguity === undefined || !results.some(hasFailed)) return results;
  options.note?.(
    `all of ${displayPath(suite.path)} was judged, and no part of it can be updated alone, because ${ambiguity}`,
  );
  return results.map((result) => ({ ...result, unwritable: "judged as a whole" }));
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

async function compareViews(run: Executed): Promise<Judgement[]> {
  const { suite, cases, goldens, execution } = run;
  const identical = goldens.map((_, view) => execution.isIdenticalToGolden(view));
  if (cases.length > MANY_CASES && identical.includes(false)) await suite.core.scheduler.shed();
  return Promise.all(
    goldens.map((golden, view) => new Judgement(run, golden).compare(view, !!identical[view])),
  );
}

/** A case that has killed its worker once is not run again and again. */
async function checkMemory(
  { suite, job }: OpenSuite,
  order: readonly number[] | undefined,
  execution: Execution,
): Promise<MemoryCheck> {
  const faultAt = (index: number): Fault | undefined => faultIn(execution.recordOf(index));
  const survives = (index: number): boolean => (faultAt(index)?.kind ?? "threw") === "threw";
  const found = await findLeaks(suite.core, job, (order ?? indexesOf(job.inputs)).filter(survives));
  const faults = found.faults.filter(({ index, kind }) => kind === "leak" || !faultAt(index));
  return { ...found, faults };
}
