// The public API. Everything exported here must stay compatible in later releases, so it is kept
// small.

import { listOf, type OneOrMore } from "./api/one-or-more.js";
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

/** Each option has the same meaning as the command-line flag of the same name. */
export interface RunSuitesOptions {
  /** Folders, files, `FILE:LINE`, or globs. The default is the current folder. */
  readonly paths?: readonly string[];
  readonly config?: string;
  readonly stage?: OneOrMore<string>;
  readonly grep?: OneOrMore<RegExp>;
  readonly jobs?: number;
  readonly timeout?: number;
  readonly update?: boolean;
}

/**
 * Runs test suites, and returns the report that `--reporter json` prints. Failing cases are listed
 * in the report and do not reject the promise. The promise rejects only on errors for which the
 * command line would exit with code 2, such as an invalid config.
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
    filter: { stages: stage === undefined ? undefined : listOf(stage) },
    check: { grep: grep && listOf(grep), writing: update ? "all" : undefined },
    choose: async () => (update ? "all" : undefined),
  });
  return reportOf(run);
}
