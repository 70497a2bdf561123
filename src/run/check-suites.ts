// Checks many suites concurrently, and returns their results in the original order.

import { groupBy } from "../files/counting.js";
import { FileError } from "../files/errors.js";
import { isCommand } from "../protocol/stage-info.js";
import { type CheckOptions, checkSuite, hasCaseToRun, readSuite } from "./check-suite.js";
import { errorResult } from "./compare/make-results.js";
import { findFlakyFiles, isRepeatedTogether } from "./execute/repeat-files.js";
import type { PickedSuite } from "./find/discover.js";
import { hasFailed, isUpdatable, type Result } from "./results.js";
import type { Checked } from "./update/draft.js";

/**
 * A run begins with one worker, and adds more after a delay. That delay is skipped if there are
 * more suites than this, and the first one runs an external command.
 */
const MANY_FILES = 100;

export interface Progress {
  readonly files: number;
  readonly totalFiles: number;
  readonly failedFiles: number;
  readonly cases: number;
}

export interface SequenceOptions {
  readonly check: CheckOptions;
  /**
   * When to stop early, for `--bail`. "failure" stops at the first file that fails. "fault" stops
   * at the first file that cannot be updated, for example because a case crashed.
   */
  readonly bail?: "failure" | "fault";
  readonly onProgress?: (progress: Progress) => void;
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
 * Checks the suites and returns the results of each, in order. A file is read only when the workers
 * need more work, so that few files are in memory at a time.
 */
export async function checkSuites(
  suites: readonly PickedSuite[],
  options: SequenceOptions,
): Promise<Checked[][]> {
  const progress = { files: 0, totalFiles: suites.length, failedFiles: 0, cases: 0 };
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
  const finished: Checked[][] = [];
  /** Waits for the results of the first `count` suites. Returns false if `--bail` stops the run. */
  const collect = async (count: number): Promise<boolean> => {
    for (const check of checks.slice(finished.length, Math.max(count, 0))) {
      const results = await check;
      finished.push(results);
      if (stops(results)) return false;
    }
    return true;
  };

  for (const [index, suite] of suites.entries()) {
    const { scheduler, workers } = suite.core;
    // Each config has its own workers. Finish the previous config's suites first, so that the
    // number of cases running at once stays within `--jobs`.
    const isNewCore = suite.core !== suites[index - 1]?.core;
    if (isNewCore && !(await collect(index))) return finished;
    // Under `--bail`, start at most one suite per worker, so that a failure wastes little work.
    if (options.bail && !(await collect(index + 1 - workers))) return finished;
    if (index === 0 && suites.length > MANY_FILES && isCommand(suite.stage)) scheduler.endSolo();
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
        progress.files++;
        if (results.some(hasFailed)) progress.failedFiles++;
      },
      () => {},
    );
    await reading.catch(() => {});
  }
  await collect(suites.length);
  return finished;
}
