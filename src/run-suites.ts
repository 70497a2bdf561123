// Implements `runSuites`. It is bundled apart from `index.ts`, which every typed config imports.

import { listOf } from "./api/one-or-more.js";
import type { Report } from "./api/report.js";
import type { RunSuitesOptions } from "./api/run-options.js";
import { UsageError } from "./files/errors.js";
import { reportOf } from "./report/json.js";
import { checkPaths } from "./run/run.js";

export async function runSuites(options: RunSuitesOptions): Promise<Report> {
  const { paths = [], config, stage, grep, jobs, timeout, update } = options;
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs > 0))
    throw new UsageError("jobs must be a whole number above 0");
  if (timeout !== undefined && !(timeout > 0))
    throw new UsageError("timeout must be a number of seconds above 0");
  const run = await checkPaths({
    paths,
    core: { config, jobs, timeout },
    filter: { stages: stage === undefined ? undefined : listOf(stage) },
    check: { grep: grep && listOf(grep), writing: update ? "all" : undefined },
    choose: async () => (update ? "all" : undefined),
  });
  return reportOf(run);
}
