// A project whose config runs the `run` of `src/core`, for the tests of how that is loaded.

import { withWorkers } from "../support/in-process.js";

export const CONFIG =
  'import { run } from "./src/core.js"; export default { stages: { s: { run } } };';
export const MODULES = '{ "type": "module" }';
export const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions });

/** What the core returns, or else all that is on stderr. */
export async function outputOf(files, options) {
  const { stdout, stderr } = await withWorkers({
    "regtest.config.ts": CONFIG,
    "s.dat": "a",
    ...files,
  }).run(["-t", "s.dat"], options);
  return stderr || stdout.replace("\nInput: a\n", "").trimEnd();
}
