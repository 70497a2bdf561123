// Checks suites, writes what is asked for, and reports.

import { UsageError } from "../files/errors.js";
import { deleteOrphan } from "../layouts/dat/orphans.js";
import { isOk, type Run } from "../run/results.js";
import { checkPaths, type RunOptions } from "../run/run.js";
import { updateGoldens } from "../run/update.js";
import { FAILED, PASSED } from "./exit-status.js";
import { LastFailures } from "./last-failures.js";
import type { Options } from "./options.js";
import { writeReports } from "./reports.js";
import { note, withProgress } from "./terminal.js";

export async function runBatch(
  options: Options,
  hooks?: Pick<RunOptions, "onDiscovery" | "onInclude">,
): Promise<number> {
  if (options.review && !(process.stdin.isTTY && process.stdout.isTTY)) {
    throw new UsageError("--review needs a terminal; --update accepts every change without one");
  }
  const lastFailures = new LastFailures(options.command);
  const onlyFiles = options.failed ? (path: string): boolean => lastFailures.has(path) : undefined;
  const checked = await withProgress((onProgress) =>
    checkPaths({ ...options.run, ...hooks, onlyFiles, onProgress, onNote: note }),
  );

  const run = await amend(checked, options);
  lastFailures.record(run.results);
  await writeReports(run, options);
  return isOk(run) ? PASSED : FAILED;
}

async function amend(run: Run, options: Options): Promise<Run> {
  let { results } = run;
  if (options.update) results = updateGoldens(results, () => true);
  if (options.review) results = await (await import("./review.js")).review(run);
  if (!options.run.prune) return { ...run, results };
  for (const orphan of run.orphans) deleteOrphan(orphan);
  return { ...run, results, orphans: [], pruned: run.orphans };
}
