// The results of a run, and the functions that reports and updates use to query them.
//
// There is one `Result` for each golden of each suite (a test file, run through one stage). A suite
// can have several goldens, such as one for stdout and one for stderr. A result stores an outcome
// for each case, and `resultOf` derives the rest. For example:
//
//   outcomes   passed, failed, excused (a `todo` case), not selected
//   result     status "fail", 3 cases, 1 failure, 1 marked case

import type { Failure, GoldenResult, MarkedCase, Status, Summary } from "../api/report.js";
import type { Write } from "../files/write.js";
import type { Cases } from "../layouts/cases.js";
import type { Comparison } from "../layouts/comparison.js";
import { groupBy } from "../plain/counting.js";
import {
  type Failed,
  isSelectedCase,
  isSettled,
  marksIn,
  type Outcome,
  outcomesThatAre,
} from "./compare/outcomes.js";

/** The facts collected about one golden in one stage, from which `resultOf` builds a `Result`. */
export interface Findings
  extends Pick<GoldenResult, "file" | "golden" | "stage" | "error" | "memory"> {
  /**
   * One outcome for each case, in the file's order. After those come any extra failures, such as an
   * entry in the golden whose case was removed.
   */
  readonly outcomes: readonly Outcome[];
  /** Whether the golden was on disk when it was checked. Undefined if that is not known. */
  readonly onDisk?: Comparison["file"];
  /** What all the suite's goldens have in common. Undefined if the test file could not be read. */
  readonly suite?: SuiteFacts;
  /** This suite's reworded or moved cases, each linked to the expected text that it had before. */
  readonly pairings?: readonly Pairing[];
  /**
   * Why an update cannot write this golden, apart from failures such as crashes. `isOnlyInPart` is
   * true if the obstacle is a filter such as `--grep`, so that updating the whole file would work.
   */
  readonly refusal?: { readonly why: string; readonly isOnlyInPart?: boolean };
  /**
   * Set if an update has written or deleted the golden. `movedTexts` counts the marked cases whose
   * expected text it has moved from the golden into `want` lines.
   */
  readonly update?: { readonly isRemoval?: boolean; readonly movedTexts: number };
}

export interface SuiteFacts {
  readonly isFilePerCase: boolean;
  /** The golden whose result lists the suite's `todo` and `skip` cases. The others leave them out. */
  readonly firstGolden: string;
  /** True if a filter such as `--grep` or `FILE:LINE` was applied to the file's cases. */
  readonly isPartial: boolean;
  /** True if the file started to run and then asked to be skipped, as cram does with `exit 80`. */
  readonly hasSkippedItself: boolean;
  /** The time that the workers spent on the suite's cases. */
  readonly milliseconds: number;
  /** The cases that `outcomes` refers to. Kept only for reports that name every case, like JUnit. */
  readonly cases?: Cases;
}

/** Links a reworded or moved case with the expected text that it had before. */
export interface Pairing {
  /** The case's index in its suite. */
  readonly index: number;
  /** The old text. `input` is undefined if the case is a whole file. */
  readonly from: {
    readonly golden: string;
    readonly line: number;
    readonly input: string | undefined;
    readonly output: string;
  };
  /** The single change that reports show, from the old input and text to the new ones. */
  readonly change: Failure;
}

/**
 * The result for one golden. Always build it with `resultOf`, which computes the derived fields.
 */
export interface Result extends Findings, GoldenResult {
  /** The changes that an update wrote. */
  readonly written: readonly Failure[];
}

export function resultOf<Known extends Findings>(findings: Known): Known & Result {
  const { outcomes, golden, suite } = findings;
  const listed = (wanted: Failed["is"]): Failure[] =>
    outcomesThatAre(wanted, outcomes).flatMap(({ failure, isOldEntry }) =>
      isOldEntry ? [] : failure,
    );
  const [failures, marked] = [listed("failed"), marksIn(outcomes)];
  return {
    ...findings,
    status: statusOf(findings, failures),
    cases: outcomes.reduce((count, each) => count + Number(isSelectedCase(each)), 0),
    failures,
    marked: marked.length > 0 && golden === suite?.firstGolden ? marked : undefined,
    written: listed("written"),
  };
}

function statusOf(
  { error, outcomes, onDisk, update }: Findings,
  failures: readonly Failure[],
): Status {
  if (error !== undefined) return "error";
  // If a case has crashed, thrown or the like, report that instead of the missing golden.
  const hasFault = failures.some((each) => isFault(each) && each.kind !== "leak");
  if (onDisk === "missing" && !update && !hasFault) return "missing";
  if (outcomes.some(({ is }) => is === "failed")) return "fail";
  if (update) return "updated";
  if (!outcomes.every(isSettled)) throw new Error("a case has no outcome, and nothing has failed");
  return "pass";
}

export interface FailedCase {
  readonly result: Result;
  readonly failure: Failure;
}

/** The results of one test file in one stage: one result for each of its goldens. */
export type SuiteResults<Each extends Result = Result> = readonly [Each, ...Each[]];

/** A golden that no case uses. */
export interface Orphan {
  readonly path: string;
  /** Why `--prune` must not delete it, and what to do instead. Undefined if it may be deleted. */
  readonly keptBecause?: string;
}

export interface Run {
  readonly results: readonly Result[];
  readonly orphans: readonly Orphan[];
  readonly pruned: readonly string[];
  /** The number of `.dat` files that were found but match no stage. */
  readonly filesWithoutStage?: number;
  /** How many selected files `--bail` or an interrupt left unchecked. */
  readonly unchecked: number;
  readonly isInterrupted?: true;
  /** What `--update` would have written. Kept only for `--reporter patch`. */
  readonly unwritten?: readonly Write[];
  readonly ignoreSpace: boolean;
  /**
   * Set only under `--diff`, where each result is a file that differs. `accepted` identifies the
   * edits that the user has hidden with `--accept`. A file with only such edits is dropped from the
   * results, and counted in `leftOut`.
   */
  readonly diff?: { readonly leftOut: number; readonly accepted?: ReadonlySet<string> };
  /** Whether writing to this path would write to a suite file or a golden. */
  readonly isPartOfSuite: (path: string) => boolean;
}

export function isChange({ kind }: Pick<Failure, "kind">): boolean {
  return kind === "changed" || kind === "added" || kind === "removed";
}

export function isWritable(failure: Failure): boolean {
  return isChange(failure) && !failure.readOnly;
}

/** True if the failure is not about wrong output: a throw, crash, timeout, leak or the like. */
export function isFault(failure: Pick<Failure, "kind">): boolean {
  return !isChange(failure) && failure.kind !== "fixed";
}

export function countUnrun({ outcomes }: Result): number {
  return outcomes.filter(
    (each) => each.is === "not run" || (each.is === "failed" && each.failure.isUnrun),
  ).length;
}

export function hasFailed({ status }: GoldenResult): boolean {
  return status !== "pass" && status !== "updated";
}

export function isOk({ results, orphans, isInterrupted }: Run): boolean {
  return !isInterrupted && orphans.length === 0 && !results.some(hasFailed);
}

/**
 * True if an update may write this suite's goldens: none of its results has an error, a fault (such
 * as a crash) or a `refusal`.
 */
export function isUpdatable(results: readonly Result[]): boolean {
  return results.every(
    ({ status, failures, refusal }) => status !== "error" && !refusal && !failures.some(isFault),
  );
}

export function updatableIn({ results }: Pick<Run, "results">): Set<Result> {
  return new Set(bySuite(results).filter(isUpdatable).flat());
}

/** True if some test file is run by several stages, so `FILE:LINE` alone is ambiguous. */
export function hasSharedFiles({ results }: Pick<Run, "results">): boolean {
  return bySuite(results).length > new Set(results.map(({ file }) => file)).size;
}

/** Groups results by suite (test file and stage). The results of a suite must be adjacent. */
export function bySuite<Each extends Result>(results: readonly Each[]): SuiteResults<Each>[] {
  const suites: [Each, ...Each[]][] = [];
  for (const result of results) {
    const last = suites.at(-1);
    if (last?.[0].file === result.file && last[0].stage === result.stage) last.push(result);
    else suites.push([result]);
  }
  return suites;
}

/**
 * Groups a suite's failures by case. A case that failed in several of the suite's goldens, such as
 * stdout and stderr, yields one group with a failure for each.
 */
export function* byCase(suite: SuiteResults): Iterable<FailedCase[]> {
  const failing = suite.filter(({ failures }) => failures.length > 0);
  if (failing.length === 1) {
    for (const result of failing)
      for (const failure of result.failures) yield [{ result, failure }];
    return;
  }
  const all = failing.flatMap((result) => result.failures.map((failure) => ({ result, failure })));
  const identityOf = ({
    failure: { file, line, input, kind, closing, goldenLine },
  }: FailedCase): string => {
    const isExtra = kind === "fixed" || kind === "leak";
    return [file, line, goldenLine !== undefined, isExtra, closing, input].join("\0");
  };
  for (const alike of groupBy(all, identityOf).values()) {
    // One golden can have several failures that look alike, such as two removed entries.
    const lists = [...groupBy(alike, ({ result }) => result).values()];
    for (let at = 0; lists.some((list) => at < list.length); at++)
      yield lists.flatMap((list) => list[at] ?? []);
  }
}

export function summarize(results: readonly Result[]): Summary {
  const marked = results.flatMap((result) => result.marked ?? []);
  const count = (wanted: MarkedCase["mark"]): number =>
    marked.filter(({ mark }) => mark === wanted).length;
  return {
    files: new Set(results.map(({ file }) => file)).size,
    goldens: results.length,
    cases: bySuite(results).reduce((sum, [first]) => sum + first.cases, 0),
    failed: results.filter(hasFailed).length,
    todo: count("todo"),
    skipped: count("skip"),
  };
}
