// The public API. Everything exported here must stay compatible in later releases, so it is kept
// small.

import type { Report } from "./api/report.js";
import type { RunSuitesOptions } from "./api/run-options.js";

export { type Config, defineConfig } from "./api/config.js";
export type { Format } from "./api/format.js";
export type { Output, Session, Stage } from "./api/stage.js";
export type { Diagnostic } from "./basic/diagnostic.js";
export { Program } from "./basic/program.js";
export { recreate } from "./basic/recreator.js";
export type { Rpn } from "./basic/rpn.js";
export { type Token, tokenize } from "./basic/tokenize.js";
export { type Translation, translate, translateExpression } from "./basic/translator.js";
export type { Report, RunSuitesOptions };

/**
 * Runs test suites, and returns the report that `--reporter json` prints. Failing cases are listed
 * in the report and do not reject the promise. The promise rejects only on errors for which the
 * command line would exit with code 2, such as an invalid config.
 */
export async function runSuites(options: RunSuitesOptions = {}): Promise<Report> {
  return (await import("./run-suites.js")).runSuites(options);
}
