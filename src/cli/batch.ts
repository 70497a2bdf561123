// Performs an ordinary run: checks the suites, updates any goldens that the flags ask for, and
// writes the reports.

import { resolve } from "node:path";
import { UsageError } from "../files/errors.js";
import type { Accepted } from "../kinds/accepted.js";
import type { CoreOptions } from "../pool/core.js";
import type { Discovery } from "../run/find/discover.js";
import { isOk } from "../run/results.js";
import { checkPaths } from "../run/run.js";
import { acceptKinds, noteTrust } from "./accept.js";
import { FAILED, PASSED } from "./exit-status.js";
import { Feedback } from "./feedback.js";
import { History } from "./history.js";
import type { Options } from "./options.js";
import { writeReports } from "./reports.js";
import { note } from "./terminal.js";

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
  const history = new History(options.command);
  const { core, check } = options.run;
  let accepted: Accepted | undefined;
  const feedback = new Feedback(options);
  const run = await checkPaths({
    ...options.run,
    core: {
      ...core,
      onLoad: observer?.onLoad,
      onSetUp: observer?.onSetUp,
      onSources: observer?.onSources,
    },
    filter: history.filterFor(options),
    lastRunOf: ({ path, stage }) => history.lastRun(path, stage.name),
    check: { ...check, note, onInclude: (path) => observer?.onSources([path]) },
    onDiscovery: observer?.onDiscovery,
    onProgress: feedback.onProgress,
    onWrite: observer?.onWrite,
    async choose(checked) {
      await feedback.end();
      if (given.has("review")) return (await import("./review.js")).review(checked);
      accepted = options.accept && (await acceptKinds(checked, options.accept));
      return given.has("update") ? "all" : accepted?.failures;
    },
  }).finally(() => feedback.end());

  const written = run.results.flatMap((result) => result.written);
  if (accepted) noteTrust(accepted, written);
  history.record(run.results);
  await writeReports(run, options);
  for (const { file } of options.destinations) if (file) observer?.onWrite(resolve(file));
  return isOk(run) ? PASSED : FAILED;
}
