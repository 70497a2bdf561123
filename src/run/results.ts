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

/** All that is known of one golden under one stage. */
export interface Findings
  extends Pick<GoldenResult, "file" | "golden" | "stage" | "error" | "memory"> {
  /** One for each case of the file, and then the extra ones. */
  readonly outcomes: readonly Outcome[];
  readonly state?: "missing" | "written";
  /** The golden is new, and its status is to say so, with no failure for each of its cases. */
  readonly isNewAsWhole?: boolean;
  /** The first golden of its suite tells of the marks. */
  readonly isSecondView?: boolean;
  /** Why an update does not write it, though nothing in it may be a fault. */
  readonly refusal?: { readonly why: string; readonly isOnlyInPart?: boolean };
  /** A filter picked only some of the file's cases. */
  readonly partial?: boolean;
  /** Its cases count as skipped, but only because they said so as they ran. */
  readonly hasRun?: boolean;
  /** What an update needs, to write this golden or to ask whether another stage's output would pass. */
  readonly draft?: {
    readonly comparison: Comparison;
    readonly areEqual: LayoutContext["areEqual"];
  };
  /** If another suite may have the same golden: where that really is. */
  readonly place?: string;
  /** And the places where a new file would become its golden. */
  readonly hiddenBy?: readonly string[];
  /** For a report that names every case: those that the outcomes are of. */
  readonly listed?: Cases;
  readonly isOutputAFile?: boolean;
  /** Its expected text is strewn through its input, and the stage may well read the file itself. */
  readonly hasSpans?: boolean;
  /** It is kept for the pairing, if some case or entry may be unmatched. */
  readonly judgement?: Judgement;
  /** For a new suite: its second view, which is not reported, but is paired with old entries. */
  readonly unlistedView?: Result;
  /** The cases that were reworded or moved to this golden, and are not yet written in it. */
  readonly pairings?: readonly Pairing[];
  /** The marked cases whose text an update has brought to this golden. */
  readonly carried?: readonly Pairing[];
}

/** A case that was reworded or moved, and the expected text that it had before. */
export interface Pairing {
  readonly from: OldEntry;
  readonly to: NewCase;
  /** What reports show in place of the `removed` and the `added` failure. */
  readonly change: Failure;
}

/** Only `resultOf` makes one. */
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

/** A file whose cases are all marked needs none, and a fault in a run says more than the lack of one. */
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

/** The results of one file through one stage: one for each view. */
export type SuiteResults = readonly [Result, ...Result[]];

export interface Run {
  readonly results: readonly Result[];
  /** Of the stages that were not selected, but share a golden that is to be written. */
  readonly unselectedSharers?: readonly Result[];
  readonly orphans: readonly string[];
  readonly pruned: readonly string[];
  /** For each stage that has some expected text with no case: both sides of the pairing. */
  readonly unmatched?: readonly UnmatchedInStage[];
  /** How many `.dat` files were found that no stage takes. */
  readonly filesWithoutStage?: number;
  /** How many selected files `--bail` left unchecked. */
  readonly unchecked: number;
  readonly ignoreSpace: boolean;
  /** Under `--diff`, each result is a file that differs. `--accept` has left out so many more, and the edits with these ladders. */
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

/** Whether a suite's results may be written: not after an error or a fault, in any view. */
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

/** The results of each suite, which follow one another. */
export function bySuite(results: readonly Result[]): SuiteResults[] {
  const suites: [Result, ...Result[]][] = [];
  for (const result of results) {
    const last = suites.at(-1);
    if (last?.[0].file === result.file && last[0].stage === result.stage) last.push(result);
    else suites.push([result]);
  }
  return suites;
}

/** The failures of each case of a suite: one for each view in which it has failed. */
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
