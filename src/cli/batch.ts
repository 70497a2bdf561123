// Checks suites, writes what is asked for, and reports.

import { resolve } from "node:path";
import { UsageError } from "../files/errors.js";
import type { CoreOptions } from "../pool/core.js";
import { numeral, plural } from "../report/wording.js";
import type { Progress } from "../run/compare/check-all.js";
import type { Discovery } from "../run/find/discover.js";
import { deleteOrphan } from "../run/find/ownership.js";
import { isOk, type Run } from "../run/results.js";
import { checkPaths } from "../run/run.js";
import { updateGoldens } from "../run/update/update.js";
import { acceptKinds, noteTrust } from "./accept.js";
import { FAILED, PASSED } from "./exit-status.js";
import { LastFailures } from "./last-failures.js";
import type { Options } from "./options.js";
import { writeReports } from "./reports.js";
import { note, showProgress } from "./terminal.js";

/** What `--watch` needs to know of a run. */
export interface Observer extends Required<Pick<CoreOptions, "onLoad" | "onSources">> {
  onDiscovery(discovery: Discovery): Promise<void>;
  /** The run itself has written or deleted this file. */
  onWrite(path: string): void;
}

export async function runBatch(options: Options, observer?: Observer): Promise<number> {
  if (options.review && !(process.stdin.isTTY && process.stdout.isTTY)) {
    throw new UsageError("--review needs a terminal; --update accepts every change without one");
  }
  const lastFailures = new LastFailures(options.command);
  const { core, filter, check } = options.run;
  let progress: Progress | undefined;
  const hideProgress = showProgress(() =>
    progress && !core.inspect ? describeProgress(progress) : undefined,
  );
  const run = await checkPaths({
    ...options.run,
    core: { ...core, onLoad: observer?.onLoad, onSources: observer?.onSources },
    filter: {
      ...filter,
      hasFailed: options.failed
        ? ({ path, stage }) => lastFailures.has(path, stage.name)
        : undefined,
    },
    check: { ...check, note, onInclude: (path) => observer?.onSources([path]) },
    onDiscovery: observer?.onDiscovery,
    onProgress: (latest) => {
      progress = latest;
    },
    amend: (checked) => {
      hideProgress();
      return amend(checked, options, observer?.onWrite);
    },
  }).finally(hideProgress);

  lastFailures.record(run.results);
  await writeReports(run, options);
  for (const { file } of options.destinations) if (file) observer?.onWrite(resolve(file));
  return isOk(run) ? PASSED : FAILED;
}

function describeProgress({ files, totalFiles, failedFiles, cases }: Progress): string {
  const failed = failedFiles > 0 ? `, ${numeral(failedFiles)} failed` : "";
  return `${numeral(files)} of ${plural(totalFiles, "file")}${failed}, ${plural(cases, "case")} run`;
}

async function amend(run: Run, options: Options, onWrite?: (path: string) => void): Promise<Run> {
  let { results } = run;
  if (options.update) results = await updateGoldens(run, "all", { note, onWrite });
  if (options.accept) {
    const accepted = acceptKinds(run, options.accept);
    results = await updateGoldens(run, accepted.failures, { note });
    noteTrust(
      accepted,
      results.flatMap(({ written = [] }) => written),
    );
  }
  if (options.review) results = await (await import("./review.js")).review(run);
  if (!options.run.prune) return { ...run, results };
  for (const orphan of run.orphans) {
    deleteOrphan(orphan);
    onWrite?.(resolve(orphan));
  }
  return { ...run, results, orphans: [], pruned: run.orphans };
}
