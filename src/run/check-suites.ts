// Checks many files at once, and gives their results in order.

import { FileError } from "../files/errors.js";
import { isCommand } from "../protocol/stage-info.js";
import { type CheckOptions, checkSuite, readSuite } from "./check-suite.js";
import { errorResult } from "./compare/make-results.js";
import { findFlakyFiles, isRepeatedTogether } from "./execute/repeat-files.js";
import type { PickedSuite } from "./find/discover.js";
import { hasFailed, isUpdatable, type Result } from "./results.js";

const MANY_FILES = 100;

export interface Progress {
  readonly files: number;
  readonly totalFiles: number;
  readonly failedFiles: number;
  readonly cases: number;
}

export interface SequenceOptions {
  readonly check: CheckOptions;
  /** Stop at the first file that fails, or at the first that an update could not mend. */
  readonly bail?: "failure" | "fault";
  readonly onProgress?: (progress: Progress) => void;
}

/** Each file's results, in order. Files are read only as the workers come to need them. */
export async function checkSuites(
  suites: readonly PickedSuite[],
  options: SequenceOptions,
): Promise<Result[][]> {
  const progress = { files: 0, totalFiles: suites.length, failedFiles: 0, cases: 0 };
  const countCases = (cases: number): void => {
    progress.cases += cases;
    options.onProgress?.(progress);
  };
  const stops = (results: readonly Result[]): boolean => {
    if (options.bail === "fault") return !isUpdatable(results);
    return options.bail === "failure" && results.some(hasFailed);
  };

  const flaky = await findFlakyFiles(suites, options.check);
  const once = { ...options.check, repeat: undefined };
  const checks: Promise<Result[]>[] = [];
  const finished: Result[][] = [];
  /** Collects results until `count` files are finished, and says whether to go on. */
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
    // Cores take turns, so that no more cases run at once than there are jobs.
    const isNewCore = suite.core !== suites[index - 1]?.core;
    if (isNewCore && !(await collect(index))) return finished;
    // Little is to be under way when a failure stops the run.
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
    // A rejection is raised when its turn comes, in `collect`.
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
