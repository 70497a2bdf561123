// Implements `--diff`, which reports how goldens differ between git revisions or between two
// folders. It loads no config, runs no tests, and writes nothing but its reports.

import { existsSync } from "node:fs";
import { UsageError } from "../files/errors.js";
import { numeral, plural } from "../report/wording.js";
import { diffRun } from "../run/diff.js";
import { isOk, type Run } from "../run/results.js";
import { acceptKinds, noteTrust } from "./accept.js";
import { FAILED, PASSED } from "./exit-status.js";
import { interruptibly } from "./interrupt.js";
import type { Options } from "./options.js";
import { writeReports } from "./reports.js";
import { clearProgress, note, Progress } from "./terminal.js";

export async function reportDiff(options: Options, base: string): Promise<number> {
  if (base.startsWith("-") && !existsSync(base))
    throw new UsageError(
      `--diff must be followed by a revision or a folder, not by ${base}; put other flags before --diff, or at the end`,
    );
  const { paths, check } = options.run;
  const progress = new Progress();
  const onProgress = (read: number, all: number): void =>
    progress.show(() => `${numeral(read)} of ${plural(all, "file")} read`);
  const whole = await interruptibly(() =>
    diffRun({ base, paths, ignoreSpace: check.ignoreSpace ?? false, note, onProgress }),
  );
  clearProgress();
  const run = options.accept ? await without(whole, options.accept) : whole;
  await writeReports(run, options);
  return isOk(run) ? PASSED : FAILED;
}

/** Returns a copy of the run without the files whose changes all match these `--accept` ids. */
async function without(run: Run, ids: readonly string[]): Promise<Run> {
  const accepted = await acceptKinds(run, ids);
  noteTrust(accepted, accepted.trusted.keys());
  const results = run.results.filter(
    ({ failures }) => !failures.some((each) => accepted.failures.has(each)),
  );
  return {
    ...run,
    results,
    diff: { leftOut: run.results.length - results.length, accepted: accepted.ladders },
  };
}
