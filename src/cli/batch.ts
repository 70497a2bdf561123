// Performs an ordinary run: checks the suites, updates any goldens that the flags ask for, and
// writes the reports.

import { resolve } from "node:path";
import { UsageError } from "../files/errors.js";
import type { Accepted } from "../kinds/accepted.js";
import type { CoreOptions } from "../pool/core.js";
import { numeral, plural } from "../report/wording.js";
import type { Progress } from "../run/check-suites.js";
import type { Discovery } from "../run/find/discover.js";
import { isOk } from "../run/results.js";
import { checkPaths } from "../run/run.js";
import { acceptKinds, noteTrust } from "./accept.js";
import { FAILED, PASSED } from "./exit-status.js";
import { LastFailures } from "./last-failures.js";
import type { Options } from "./options.js";
import { writeReports } from "./reports.js";
import { note, showProgress } from "./terminal.js";

/** Callbacks through which `--watch` learns which files a run reads and writes. */
export interface Observer extends Required<Pick<CoreOptions, "onLoad" | "onSetUp" | "onSources">> {
  onDiscovery(discovery: Discovery): Promise<void>;
  /** Called when regtest itself has written or deleted a file, so that `--watch` can ignore it. */
  onWrite(path: string): void;
}

export async function runBatch(options: Options, observer?: Observer): Promise<number> {
  const { given } = options;
  if (given.has("review") && !(process.stdin.isTTY && process.stdout.isTTY)) {
    throw new UsageError("--review needs a terminal; --update accepts every change without one");
  }
  const lastFailures = new LastFailures(options.command);
  const { core, check } = options.run;
  let progress: Progress | undefined;
  let accepted: Accepted | undefined;
  const hideProgress = showProgress(() =>
    progress && !core.inspect ? describeProgress(progress) : undefined,
  );
  const run = await checkPaths({
    ...options.run,
    core: {
      ...core,
      onLoad: observer?.onLoad,
      onSetUp: observer?.onSetUp,
      onSources: observer?.onSources,
    },
    filter: lastFailures.filterFor(options),
    check: { ...check, note, onInclude: (path) => observer?.onSources([path]) },
    onDiscovery: observer?.onDiscovery,
    onProgress: (latest) => {
      progress = latest;
    },
    onWrite: observer?.onWrite,
    async choose(checked) {
      hideProgress();
      if (given.has("review")) return (await import("./review.js")).review(checked);
      accepted = options.accept && (await acceptKinds(checked, options.accept));
      return given.has("update") ? "all" : accepted?.failures;
    },
  }).finally(hideProgress);

  const written = run.results.flatMap((result) => result.written);
  if (accepted) noteTrust(accepted, written);
  lastFailures.record(run.results);
  await writeReports(run, options);
  for (const { file } of options.destinations) if (file) observer?.onWrite(resolve(file));
  return isOk(run) ? PASSED : FAILED;
}

function describeProgress({ files, totalFiles, failedFiles, cases }: Progress): string {
  const failed = failedFiles > 0 ? `, ${numeral(failedFiles)} failed` : "";
  return `${numeral(files)} of ${plural(totalFiles, "file")}${failed}, ${plural(cases, "case")} run`;
}
