import type { Failure, GoldenResult, MarkedCase, Summary } from "../api/report.js";
import type { Cases, Comparison, LayoutContext, Pair } from "../layouts/layout.js";
import type { StageInfo } from "../protocol/stage-info.js";
import type { Verdict } from "./compare/verdicts.js";

export interface Result extends GoldenResult {
  /** One for each case of the file. */
  readonly verdicts: readonly Verdict[];
  /** A filter picked only some of the file's cases. */
  readonly partial?: boolean;
  /** Why it may not be written, though nothing in it is a fault. */
  readonly unwritable?: "judged as a whole" | "its stages disagree";
  /** Why a dry run has found that an update would not write it. */
  readonly refusal?: string;
  /** Its cases count as skipped, but only because they said so as they ran. */
  readonly hasRun?: boolean;
  readonly draft?: Draft;
  /** If another suite may have the same golden: where that really is. */
  readonly place?: string;
  /** And the places where a new file would become its golden. */
  readonly hiddenBy?: readonly string[];
  /** Then, what it takes to ask whether this one would pass with another's output. */
  readonly sharing?: {
    readonly comparison: Comparison;
    readonly areEqual: LayoutContext["areEqual"];
  };
  /** For a report that names every case: those that the verdicts are on. */
  readonly listed?: Cases;
  readonly isFileACase?: boolean;
  /** The changes that an update wrote. */
  readonly written?: readonly Failure[];
}

/** What an update can choose from. */
export interface Draft {
  /** In the golden's order. Those of a missing golden are here even where they are no failures. */
  readonly changes: ReadonlyMap<Failure, Pair>;
  readonly comparison: Comparison;
  readonly stage: StageInfo;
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
  readonly bystanders?: readonly Result[];
  /** Where those have not run: one of them, in words, for the place of each such golden. */
  readonly unheard?: ReadonlyMap<string, string>;
  readonly orphans: readonly string[];
  readonly pruned: readonly string[];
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

export function isWritable(failure: Failure): boolean {
  return isChange(failure) && !failure.readOnly;
}

export function isFault(failure: Pick<Failure, "kind">): boolean {
  return !isChange(failure) && failure.kind !== "fixed";
}

export function countUnrun({ verdicts }: Result): number {
  return verdicts.filter(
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
    ({ status, failures, unwritable, refusal }) =>
      status !== "error" && !unwritable && !refusal && !failures.some(isFault),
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
export function* byCase(suite: SuiteResults): Iterable<[FailedCase, ...FailedCase[]]> {
  const [first, second] = suite;
  const identityOf = ({ file, line, input, kind, closing }: Failure): string =>
    [file, line, kind === "removed", kind === "fixed" || kind === "leak", closing, input].join(
      "\0",
    );
  const inSecond = new Map<string, FailedCase[]>();
  if (second)
    for (const failure of second.failures) {
      const like = inSecond.get(identityOf(failure)) ?? [];
      like.push({ result: second, failure });
      inSecond.set(identityOf(failure), like);
    }
  for (const failure of first.failures) {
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
