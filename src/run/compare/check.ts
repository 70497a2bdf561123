// Checks one suite against its goldens.

import { FileError } from "../../files/errors.js";
import { displayPath } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import type { Selection, Writing } from "../../layouts/layout.js";
import type { Fault } from "../../protocol/messages.js";
import { isIndependent } from "../../protocol/stage-info.js";
import type { Execution } from "../execute/execution.js";
import { type OpenSuite, openSuite } from "../execute/open-suite.js";
import type { Repeat } from "../execute/repeat.js";
import { execute, orderFor } from "../execute/run-cases.js";
import type { PickedSuite } from "../find/discover.js";
import { indexesOf, selectCases } from "../find/select.js";
import { findLeaks, type MemoryCheck } from "../leaks/find-leaks.js";
import type { Result } from "../results.js";
import { compareCases } from "./compare-cases.js";
import { passed, resultsOf, type View } from "./make-results.js";

/** So many may fail that the memory of idle workers is needed for them. */
const MANY_CASES = 500_000;

export interface CheckOptions {
  readonly grep?: RegExp;
  readonly ignoreSpace?: boolean;
  readonly repeat?: Repeat;
  readonly findLeaks?: boolean;
  readonly writing?: Writing;
  /** Each result is to keep its `listing`. */
  readonly listsCases?: boolean;
  readonly note?: Note;
  /** Told of each file that the verdict depends on, besides the suite file and its goldens. */
  readonly onInclude?: (path: string) => void;
}

/**
 * Resolves once the file has been read and its cases queued. Its `check` then gives a result for each
 * golden, or none if the filter picks no case here. `known` is a fault that has been found already.
 */
export async function startCheck(
  suite: PickedSuite,
  options: CheckOptions,
  known?: Fault,
): Promise<{ check: Promise<Result[]> }> {
  const asResults = (error: unknown): Result[] => {
    if (!(error instanceof FileError)) throw error;
    return [
      {
        ...passed(suite, suite.goldens[0]?.path ?? suite.path, 0),
        status: "error",
        error: error.message,
      },
    ];
  };
  try {
    const { note, ignoreSpace, writing, grep, repeat } = options;
    const isPlainRun = !suite.lines && !grep && !repeat;
    const open = await openSuite(suite, {
      note,
      ignoreSpace,
      isPlainRun,
      writing,
    });
    for (const path of open.cases.includes) options.onInclude?.(path);
    return { check: checkSuite(open, options, known).catch(asResults) };
  } catch (error) {
    return { check: Promise.resolve(asResults(error)) };
  }
}

export async function checkSuite(
  open: OpenSuite,
  options: CheckOptions,
  known?: Fault,
): Promise<Result[]> {
  const { suite, cases, marks } = open;
  const selection = selectCases(suite, cases, options.grep);
  if (selection?.indexes.size === 0) return [];
  const count = selection?.indexes.size ?? cases.length;
  const skipped = [...marks].filter(
    ([index, { kind }]) => kind === "skip" && selection?.indexes.has(index) !== false,
  );
  const uncompared = open.goldens.map((golden) => ({ golden }));
  if (count > 0 && skipped.length === count) return resultsOf(open, uncompared, selection, options);

  const order = orderFor(open, selection?.indexes);
  const execution = await execute(open, order, options.repeat);
  if (known) execution.addFault(known);
  if (execution.note) options.note?.(execution.note);
  if (execution.skipReason !== undefined && execution.faults.length === 0) {
    const mark = { kind: "skip", reason: execution.skipReason } as const;
    const all = new Map(indexesOf(cases).map((index) => [index, mark]));
    return resultsOf({ ...open, marks: all }, uncompared, selection, options).map((result) => ({
      ...result,
      hasRun: true,
    }));
  }
  const { views, ambiguity } = await compareSelected(open, execution, selection, options);
  const leaks = options.findLeaks ? await checkMemory(open, order, execution) : undefined;
  if (ambiguity === undefined) return resultsOf(open, views, selection, options, leaks);

  const file = displayPath(suite.path);
  const results = resultsOf(open, views, undefined, options, leaks);
  if (results.every(({ status }) => status === "pass")) return results;
  options.note?.(
    `all of ${file} was judged, and no part of it can be updated alone, because ${ambiguity}`,
  );
  return results.map((result) => ({ ...result, unwritable: "judged as a whole" }));
}

/**
 * A selected case passes only if its text is certainly found, and is equal. Finding it may take the
 * other cases' output. If it is still not certain then, the whole file is judged.
 */
async function compareSelected(
  open: OpenSuite,
  first: Execution,
  selection: Selection | undefined,
  options: CheckOptions,
): Promise<{ views: View[]; ambiguity?: string }> {
  const isPartial =
    selection !== undefined &&
    isIndependent(open.suite.stage) &&
    selection.indexes.size < open.cases.length;
  const ambiguityIn = (views: readonly View[]): string | undefined =>
    views.find(({ differences }) => differences?.ambiguity)?.differences?.ambiguity;
  let execution = first;
  let views = await compareViews(open, execution, byIndex(first.faults), selection, options);
  if (
    isPartial &&
    (ambiguityIn(views) || views.some(({ comparison }) => comparison?.needsAllOutputs))
  ) {
    execution = await execute(open, orderFor(open));
    for (const fault of first.faults) execution.addFault(fault);
    const faults = byIndex(execution.faults.filter(({ index }) => selection.indexes.has(index)));
    views = await compareViews(open, execution, faults, selection, options);
  }
  const ambiguity = ambiguityIn(views);
  if (ambiguity === undefined) return { views };
  return {
    views: await compareViews(open, execution, byIndex(execution.faults), undefined, options),
    ambiguity,
  };
}

async function compareViews(
  open: OpenSuite,
  execution: Execution,
  faults: ReadonlyMap<number, Fault>,
  selection: Selection | undefined,
  options: CheckOptions,
): Promise<View[]> {
  const { ignoreSpace = false, writing } = options;
  const compared = {
    open,
    execution,
    faults,
    selection,
    ignoreSpace,
    isWriting: writing !== undefined,
  };
  const identical = open.goldens.map((_, view) => execution.isIdenticalToGolden(view));
  if (open.cases.length > MANY_CASES && identical.includes(false))
    await open.suite.core.scheduler.shed();
  return Promise.all(
    open.goldens.map(async (golden, view): Promise<View> => {
      if (identical[view]) return { golden };
      try {
        const comparison = golden.compare(execution.outputs(view), open.marks, selection);
        return { golden, comparison, differences: await compareCases(compared, comparison) };
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        return { golden, error: error.message };
      }
    }),
  );
}

/** A case that has killed its worker once is not run again and again. */
async function checkMemory(
  { suite, job }: OpenSuite,
  order: readonly number[] | undefined,
  execution: Execution,
): Promise<MemoryCheck> {
  const faults = byIndex(execution.faults);
  const survives = (index: number): boolean => (faults.get(index)?.kind ?? "threw") === "threw";
  const found = await findLeaks(suite.core, job, (order ?? indexesOf(job.inputs)).filter(survives));
  return {
    ...found,
    faults: found.faults.filter(({ index, kind }) => kind === "leak" || !faults.has(index)),
  };
}

function byIndex(faults: readonly Fault[]): Map<number, Fault> {
  return new Map(faults.map((fault) => [fault.index, fault]));
}
