// The results of a run, and the functions that reports and updates use to query them.
//
// There is one `Result` for each golden of each suite (a test file, run through one stage). A suite
// can have two goldens, such as one for stdout and one for stderr, which the code calls its
// "views". A result stores an outcome for each case, and `resultOf` derives the rest. For example:
//
//   outcomes   passed, failed, excused (a `todo` case), not selected
//   result     status "fail", 3 cases, 1 failure, 1 marked case

import type { Failure, GoldenResult, MarkedCase, Status, Summary } from "../api/report.js";
import { groupBy } from "../files/counting.js";
import type { Cases, Comparison, LayoutContext } from "../layouts/layout.js";
import type { Judgement } from "./compare/judgement.js";
import {
  isSelectedCase,
  isSettled,
  marksIn,
  type Outcome,
  outcomesThatAre,
} from "./compare/outcomes.js";
import type { NewCase, OldEntry, UnmatchedInStage } from "./pairing/unmatched.js";

/** The facts collected about one golden in one stage, from which `resultOf` builds a `Result`. */
export interface Findings
  extends Pick<GoldenResult, "file" | "golden" | "stage" | "error" | "memory"> {
  /**
   * One outcome for each case, in the file's order. After those come any extra failures, such as an
   * entry in the golden whose case was removed.
   */
  readonly outcomes: readonly Outcome[];
  readonly state?: "missing" | "written";
  /**
   * True if the golden does not exist and is reported as a whole: the status is `missing`, and its
   * cases are not each listed as `added`.
   */
  readonly isNewAsWhole?: boolean;
  /**
   * True for a suite's second golden. Its result does not list the `todo` and `skip` cases, because
   * the first golden's result already does.
   */
  readonly isSecondView?: boolean;
  /**
   * Why an update cannot write this golden, apart from failures such as crashes. `isOnlyInPart` is
   * true if the obstacle is a filter such as `--grep`, so that updating the whole file would work.
   */
  readonly refusal?: { readonly why: string; readonly isOnlyInPart?: boolean };
  /** True if a filter such as `--grep` or `FILE:LINE` was applied to the file's cases. */
  readonly partial?: boolean;
  /**
   * True if the test file started to run and then asked to be skipped, as a cram shell test does
   * with `exit 80`.
   */
  readonly hasRun?: boolean;
  /**
   * The data needed to update this golden. `comparison` produces the golden's new text. `areEqual`
   * is needed when another stage wants to rewrite a shared golden: it tests whether this result's
   * outputs would match the proposed text.
   */
  readonly draft?: {
    readonly comparison: Comparison;
    readonly areEqual: LayoutContext["areEqual"];
  };
  /** The golden's real path, with links resolved. Set only if another suite may share it. */
  readonly place?: string;
  /**
   * The real paths of files that do not exist, but would replace this golden if they were created.
   * For example, `a.linux.out` may take priority over `a.out`. Set only along with `place`.
   */
  readonly hiddenBy?: readonly string[];
  /**
   * The cases that `outcomes` refers to. Kept only for reports that name every case, like JUnit.
   */
  readonly listed?: Cases;
  readonly isOutputAFile?: boolean;
  /**
   * True if the expected text is embedded in the input, as with `// expect:` comments. Reports then
   * do not suggest `--shrink`, because the stage may read the original test file and ignore the
   * shrunken input.
   */
  readonly hasSpans?: boolean;
  /**
   * The full details of the comparison, used to find the old expected text of reworded or moved
   * cases. Kept only if the suite may have a case with no expected text, or expected text with no
   * case.
   */
  readonly judgement?: Judgement;
  /**
   * The result for the suite's optional second golden, the `.out` file. Set only if that file does
   * not exist, in which case reports do not list it. The result is still needed, because a case may
   * have moved here from a suite that does have an `.out` file.
   */
  readonly unlistedView?: Result;
  /**
   * This suite's reworded or moved cases, each linked to the expected text that it had before. A
   * case is removed from the list once an update has written it.
   */
  readonly pairings?: readonly Pairing[];
  /** The reworded or moved cases that an update has written, and so removed from `pairings`. */
  readonly writtenPairings?: readonly Pairing[];
  /** The `todo` and `skip` cases whose old expected text an update has copied into this golden. */
  readonly carried?: readonly Pairing[];
}

/** Links a reworded or moved case (`to`) with the expected text that it had before (`from`). */
export interface Pairing {
  readonly from: OldEntry;
  readonly to: NewCase;
  /** The single change that reports show instead of one `removed` and one `added` failure. */
  readonly change: Failure;
}

/**
 * The result for one golden. Always build it with `resultOf`, which computes the derived fields.
 */
export interface Result extends Findings, GoldenResult {
  /** The changes that an update wrote. */
  readonly written: readonly Failure[];
}

export function resultOf(findings: Findings): Result {
  const { outcomes, isNewAsWhole, isSecondView } = findings;
  const [failed, marked] = [outcomesThatAre("failed", outcomes), marksIn(outcomes)];
  const cases = outcomes.reduce((count, each) => count + Number(isSelectedCase(each)), 0);
  const all = failed.map(({ failure }) => failure);
  const isMissing = findings.state === "missing" && needsGolden(all, cases, marked.length);
  return {
    ...findings,
    status: statusOf(findings, isMissing),
    cases,
    failures: isMissing && isNewAsWhole ? all.filter((each) => !isChange(each)) : all,
    marked: isSecondView || marked.length === 0 ? undefined : marked,
    written: isNewAsWhole ? [] : outcomesThatAre("written", outcomes).map(({ failure }) => failure),
  };
}

/**
 * True if a golden that does not exist should be reported as missing. There are two exceptions:
 * - A case has crashed, thrown or the like. That fault is reported instead, unless it is a leak.
 * - Every case is `todo` or `skip`, so there is no output to record.
 */
function needsGolden(failures: readonly Failure[], cases: number, marked: number): boolean {
  if (failures.some((each) => isFault(each) && each.kind !== "leak")) return false;
  const fixed = failures.filter(({ kind }) => kind === "fixed").length;
  return cases === 0 || marked + fixed < cases || failures.some(isChange);
}

function statusOf({ error, outcomes, state }: Findings, isMissing: boolean): Status {
  if (error !== undefined) return "error";
  if (isMissing) return "missing";
  if (outcomes.some(({ is }) => is === "failed")) return "fail";
  if (state === "written") return "updated";
  if (!outcomes.every(isSettled)) throw new Error("a case has no outcome, and nothing has failed");
  return "pass";
}

export interface FailedCase {
  readonly result: Result;
  readonly failure: Failure;
}

/** The results of one test file in one stage: one result for each of its goldens. */
export type SuiteResults = readonly [Result, ...Result[]];

export interface Run {
  readonly results: readonly Result[];
  /**
   * The results of suites that the user did not select, but that were run because they share a
   * golden which the update may write.
   */
  readonly unselectedSharers?: readonly Result[];
  readonly orphans: readonly string[];
  readonly pruned: readonly string[];
  /**
   * The expected texts that have no case, and the cases that have no expected text, for each stage.
   * A stage is left out if every expected text is known to have a case.
   */
  readonly unmatched?: readonly UnmatchedInStage[];
  /** The number of `.dat` files that were found but match no stage. */
  readonly filesWithoutStage?: number;
  /** How many selected files `--bail` left unchecked. */
  readonly unchecked: number;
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

export function comesOrGoes({ kind }: Pick<Failure, "kind">): boolean {
  return kind === "added" || kind === "removed";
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

export function isOk({ results, orphans }: Run): boolean {
  return orphans.length === 0 && !results.some(hasFailed);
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

export function withUnlistedViews(results: readonly Result[]): Result[] {
  return results.flatMap((result) =>
    result.unlistedView ? [result, result.unlistedView] : result,
  );
}

/** Groups results by suite (test file and stage). The results of a suite must be adjacent. */
export function bySuite(results: readonly Result[]): SuiteResults[] {
  const suites: [Result, ...Result[]][] = [];
  for (const result of results) {
    const last = suites.at(-1);
    if (last?.[0].file === result.file && last[0].stage === result.stage) last.push(result);
    else suites.push([result]);
  }
  return suites;
}

/**
 * Groups a suite's failures by case. A case that failed in both of the suite's goldens, such as
 * stdout and stderr, yields one group of two failures.
 */
export function* byCase(
  suite: SuiteResults,
  failuresOf = (result: Result): readonly Failure[] => result.failures,
): Iterable<[FailedCase, ...FailedCase[]]> {
  const [first, second] = suite;
  const identityOf = ({ file, line, input, kind, closing }: Failure): string =>
    [file, line, kind === "removed", kind === "fixed" || kind === "leak", closing, input].join(
      "\0",
    );
  const inSecond = groupBy(
    second ? failuresOf(second).map((failure) => ({ result: second, failure })) : [],
    ({ failure }) => identityOf(failure),
  );
  for (const failure of failuresOf(first)) {
    const twin = inSecond.size > 0 && inSecond.get(identityOf(failure))?.shift();
    yield twin ? [{ result: first, failure }, twin] : [{ result: first, failure }];
  }
  for (const left of inSecond.values()) for (const each of left) yield [each];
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
