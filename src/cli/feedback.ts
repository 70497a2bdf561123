// Tells the user how a run is going before it has ended: a progress line, each failing file as it
// is found, and after Ctrl-C, a report of what has finished.

import { clip, inline } from "../report/visible.js";
import { describeFailure, describeProblem, numeral, placeOf, plural } from "../report/wording.js";
import type { Progress } from "../run/check-suites.js";
import {
  byCase,
  type FailedCase,
  hasFailed,
  isUpdatable,
  type Run,
  type SuiteResults,
} from "../run/results.js";
import { beforeInterrupt } from "./interrupt.js";
import type { Options } from "./options.js";
import { writeReports } from "./reports.js";
import { clearProgress, showProgress } from "./terminal.js";

/** In a shorter run than this, the report comes soon enough, and no failure is named before it. */
const PATIENCE_MILLISECONDS = 1500;
/** When everything is broken, more lines than this would only push the report's start away. */
const MAX_NAMED = 100;
const MAX_DESCRIPTION = 120;

export class Feedback {
  private progress: Progress | undefined;
  private readonly unnamed: string[] = [];
  private failed = 0;
  private isLong = false;
  private isInterrupted = false;
  private readonly timer = setTimeout(() => this.nameFailures(), PATIENCE_MILLISECONDS);
  private readonly hideProgress = showProgress(() => this.describeProgress());

  constructor(private readonly options: Options) {
    beforeInterrupt(() => this.reportWhatHasFinished());
  }

  /** `results` are those of a suite that has just finished, if one has. */
  readonly onProgress = (progress: Progress, results?: SuiteResults): void => {
    this.progress = progress;
    // An update is about to mend changed output, so only what it cannot mend is a failure.
    const isMended = this.options.given.has("update") && isUpdatable(results ?? []);
    if (results?.some(hasFailed) && !isMended && ++this.failed <= MAX_NAMED + 1)
      this.unnamed.push(this.failed > MAX_NAMED ? "FAIL  more files" : describeSuite(results));
    if (this.isLong || progress.expectedMilliseconds > PATIENCE_MILLISECONDS) this.nameFailures();
  };

  /** Call this before anything is written. After Ctrl-C it never resolves, so nothing is. */
  end(): Promise<void> | undefined {
    if (this.isInterrupted) return new Promise(() => {});
    clearTimeout(this.timer);
    this.hideProgress();
    beforeInterrupt();
    return undefined;
  }

  private nameFailures(): void {
    this.isLong = true;
    if (this.isInterrupted || this.unnamed.length === 0) return;
    clearProgress();
    process.stderr.write(`${this.unnamed.splice(0).join("\n")}\n`);
  }

  private describeProgress(): string | undefined {
    if (!this.progress || this.options.run.core.inspect) return undefined;
    const { files, totalFiles, failedFiles, cases } = this.progress;
    const failed = failedFiles > 0 ? `, ${numeral(failedFiles)} failed` : "";
    return `${numeral(files)} of ${plural(totalFiles, "file")}${failed}, ${plural(cases, "case")} run`;
  }

  /** Only the terminal's report is written. In any other, a part could be taken for the whole. */
  private async reportWhatHasFinished(): Promise<void> {
    this.end();
    this.isInterrupted = true;
    const { options, progress } = this;
    const destinations = options.destinations.filter(
      ({ reporter, file }) => reporter === "pretty" && file === undefined,
    );
    if (!progress?.files || destinations.length === 0) return;
    const unfinished = progress.suites.filter((_, at) => !progress.finished[at]);
    const run: Run = {
      results: progress.finished.flatMap((results) => results ?? []),
      orphans: [],
      pruned: [],
      unchecked: new Set(unfinished.map(({ path }) => path)).size,
      isInterrupted: true,
      ignoreSpace: options.run.check.ignoreSpace ?? false,
      isPartOfSuite: () => true,
    };
    await writeReports(run, { ...options, destinations });
  }
}

/** Returns a line such as `FAIL  tests/a.c:1 (compile): changed, and 2 more failures`. */
function describeSuite(results: SuiteResults): string {
  const cases = byCase(results)[Symbol.iterator]();
  const first: FailedCase | undefined = cases.next().value?.[0];
  let others = 0;
  while (!cases.next().done) others++;
  const failing = results.find(hasFailed) ?? results[0];
  const place = first ? placeOf(first.failure) : failing.file;
  const what = first ? describeFailure(first.failure) : (describeProblem(failing) ?? "failed");
  const more = others > 0 ? `, and ${plural(others, "more failure")}` : "";
  return inline(`FAIL  ${place} (${failing.stage}): ${clip(what, MAX_DESCRIPTION)}${more}`);
}
