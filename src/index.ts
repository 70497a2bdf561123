// The public API. All that is exported here is a promise to users, so it is kept small.

import type { Report } from "./api/report.js";

export { type Config, defineConfig } from "./api/config.js";
export type { Format } from "./api/format.js";
export type { Output, Session, Stage } from "./api/stage.js";
export type { Diagnostic } from "./basic/diagnostic.js";
export { Program } from "./basic/program.js";
export { recreate } from "./basic/recreator.js";
export type { Rpn } from "./basic/rpn.js";
export { type Token, tokenize } from "./basic/tokenize.js";
export { type Translation, translate, translateExpression } from "./basic/translator.js";
export type { Report };

/** Each is as the flag of the same name. */
export interface RunSuitesOptions {
  /** Folders, files, `FILE:LINE`, or globs. The default is the current folder. */
  readonly paths?: readonly string[];
  readonly config?: string;
  readonly stage?: string;
  readonly grep?: RegExp;
  readonly jobs?: number;
  readonly timeout?: number;
  readonly update?: boolean;
}

/**
 * Runs suites, and returns what `--reporter json` prints. Failures are in the report. It rejects
 * only where the command would exit with 2.
 */
export async function runSuites(options: RunSuitesOptions = {}): Promise<Report> {
  const [{ checkPaths }, { reportOf }, { UsageError }] = await Promise.all([
    import("./run/run.js"),
    import("./report/json.js"),
    import("./files/errors.js"),
  ]);
  const { paths = [], config, stage, grep, jobs, timeout, update } = options;
  if (jobs !== undefined && !(Number.isInteger(jobs) && jobs > 0))
    throw new UsageError("jobs must be a whole number above 0");
  if (timeout !== undefined && !(timeout > 0))
    throw new UsageError("timeout must be a number of seconds above 0");
  const run = await checkPaths({
    paths,
    core: { config, jobs, timeout },
    filter: { stage },
    check: { grep, writing: update ? "all" : undefined },
    choose: async () => (update ? "all" : undefined),
  });
  return reportOf(run);
}
