// Checks many suites concurrently, and returns their results in the original order. They start in
// another: first those that failed last time, for quick news, and then the slowest, so that no
// worker is left with a long one at the end.

import { FileError } from "../files/errors.js";
import { groupBy } from "../plain/counting.js";
import { isCommand } from "../protocol/stage-info.js";
import { type CheckOptions, checkSuite, hasCaseToRun, readSuite } from "./check-suite.js";
import { errorResult } from "./compare/make-results.js";
import { findFlakyFiles, isRepeatedTogether } from "./execute/repeat-files.js";
import type { PickedSuite } from "./find/discover.js";
import { hasFailed, isUpdatable, type Result, type SuiteResults } from "./results.js";
import type { Checked } from "./update/draft.js";

/**
 * A run begins with one worker, and adds more after a delay. That delay is skipped if there are
 * more suites than this, and the first one runs an external command.
 */
const MANY_FILES = 100;
/** The delay is also skipped if the suites took longer than this last time. */
const LONG_MILLISECONDS = 200;

/** How a suite did when it last ran. `milliseconds` is 0 if it was quick, or has never run. */
export interface LastRun {
  readonly hasFailed: boolean;
  readonly milliseconds: number;
}

export interface Progress {
  readonly files: number;
  readonly totalFiles: number;
  readonly failedFiles: number;
  readonly cases: number;
  /** How long the whole run is likely to take, going by the last. */
  readonly expectedMilliseconds: number;
  readonly suites: readonly PickedSuite[];
  /** The results of each suite, in the original order, or undefined if it has not finished. */
  readonly finished: readonly (readonly Result[] | undefined)[];
}

export interface SequenceOptions {
  readonly check: CheckOptions;
  /**
   * When to stop early, for `--bail`. "failure" stops at the first file that fails. "fault" stops
   * at the first file that cannot be updated, for example because a case crashed.
   */
  readonly bail?: "failure" | "fault";
  readonly lastRunOf?: (suite: PickedSuite) => LastRun;
  /** `results` are those of a suite that has just finished, if one has. */
  readonly onProgress?: (progress: Progress, results?: SuiteResults) => void;
}

/**
 * Runs the `setup` of each stage that has a case to run. They all run before any case does, since
 * one may rebuild a program that another stage uses. A failure is reported by the stage's suites.
 */
async function setUpStages(suites: readonly PickedSuite[], options: CheckOptions): Promise<void> {
  const waiting = suites.filter(({ stage }) => stage.setup !== undefined);
  for (const [stage, own] of groupBy(waiting, (suite) => suite.stage))
    if (await hasCaseToRun(own, options)) await own[0]?.core.setUp(stage).catch(() => {});
}

/**
 * Returns the suites in the order in which to start them, each with its original index. Those of a
 * config stay together. `--bail` keeps the original order, so that it always stops at the same file.
 */
function startingOrder(
  suites: readonly PickedSuite[],
  { bail, lastRunOf }: SequenceOptions,
): (LastRun & { suite: PickedSuite; index: number })[] {
  const all = suites.map((suite, index) => {
    const { hasFailed = false, milliseconds = 0 } = lastRunOf?.(suite) ?? {};
    return { suite, index, hasFailed, milliseconds };
  });
  if (bail) return all;
  all.sort((a, b) => Number(b.hasFailed) - Number(a.hasFailed) || b.milliseconds - a.milliseconds);
  return [...groupBy(all, ({ suite }) => suite.core).values()].flat();
}

/**
 * Checks the suites and returns the results of each, in order. A file is read only when the workers
 * need more work, so that few files are in memory at a time.
 */
export async function checkSuites(
  suites: readonly PickedSuite[],
  options: SequenceOptions,
): Promise<Checked[][]> {
  const order = startingOrder(suites, options);
  const work = order.reduce((sum, { milliseconds }) => sum + milliseconds, 0);
  const progress = {
    files: 0,
    totalFiles: suites.length,
    failedFiles: 0,
    cases: 0,
    expectedMilliseconds: work / Math.min(suites[0]?.core.workers ?? 1, suites.length),
    suites,
    finished: suites.map((): Checked[] | undefined => undefined),
  };
  const countCases = (cases: number): void => {
    progress.cases += cases;
    options.onProgress?.(progress);
  };
  const stops = (results: readonly Result[]): boolean => {
    if (options.bail === "fault") return !isUpdatable(results);
    return options.bail === "failure" && results.some(hasFailed);
  };

  await setUpStages(suites, options.check);
  const flaky = await findFlakyFiles(suites, options.check);
  const once = { ...options.check, repeat: undefined };
  const checks: Promise<Checked[]>[] = [];
  let collected = 0;
  /** Waits for the first `count` suites that started. Returns false if `--bail` stops the run. */
  const collect = async (count: number): Promise<boolean> => {
    for (const check of checks.slice(collected, Math.max(count, 0))) {
      collected++;
      if (stops(await check)) return false;
    }
    return true;
  };
  const collectedResults = (): Checked[][] =>
    progress.finished.slice(0, collected).map((results) => results ?? []);

  for (const [turn, { suite, index, milliseconds }] of order.entries()) {
    const { scheduler, workers } = suite.core;
    // Each config has its own workers. Finish the previous config's suites first, so that the
    // number of cases running at once stays within `--jobs`.
    const isNewCore = suite.core !== order[turn - 1]?.suite.core;
    if (isNewCore && !(await collect(turn))) return collectedResults();
    // Under `--bail`, start at most one suite per worker, so that a failure wastes little work.
    if (options.bail && !(await collect(turn + 1 - workers))) return collectedResults();
    const isBig = work > LONG_MILLISECONDS || suites.length > MANY_FILES;
    if (isNewCore && isBig && isCommand(suite.stage)) scheduler.endSolo();
    if (milliseconds > 0) scheduler.slowFiles.add(suite.path);
    await scheduler.room();
    scheduler.onProgress = countCases;
    countCases(0);
    const own = isRepeatedTogether(suite) ? once : options.check;
    const reading = readSuite(suite, own);
    const check = reading
      .then((open) => checkSuite(open, own, flaky.get(suite)))
      .catch((error) => {
        if (error instanceof FileError) return [errorResult(suite, error.message)];
        throw error;
      });
    checks.push(check);
    // Ignore a rejection here. `collect` rethrows it when it reaches this suite.
    check.then(
      (results) => {
        const [first, ...others] = results;
        progress.finished[index] = results;
        progress.files++;
        if (results.some(hasFailed)) progress.failedFiles++;
        options.onProgress?.(progress, first && [first, ...others]);
      },
      () => {},
    );
    await reading.catch(() => {});
  }
  await collect(suites.length);
  return collectedResults();
}
