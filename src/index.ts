// The public API. All that is exported here is a promise to users, so it is kept small.

import type { Report } from "./api/report.js";

export { type Config, defineConfig } from "./api/config.js";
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
  /** Folders, files or `FILE.dat:LINE`. The default is the current folder. */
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
  const [{ checkPaths }, { updateGoldens }, { reportOf }] = await Promise.all([
    import("./run/run.js"),
    import("./run/update.js"),
    import("./report/json.js"),
  ]);
  const { paths = [], config, stage, grep, jobs, timeout, update } = options;
  const run = await checkPaths({
    paths,
    config,
    stage,
    grep,
    jobs,
    timeout,
    writing: update ? "all" : undefined,
  });
  return reportOf(update ? { ...run, results: updateGoldens(run.results, () => true) } : run);
}
