// Calls a stage's function other than `run`, such as `normalize` or `todo`. Only workers load the
// user's code, so the call is sent to a worker.

import type { Core } from "../../pool/core.js";
import type { FileJob } from "../../pool/scheduler.js";
import type { Callbacks, Fault } from "../../protocol/messages.js";

export interface Answers<Name extends keyof Callbacks> {
  /** The function's result for each input. Some may be missing if a call threw or crashed. */
  readonly values: readonly Callbacks[Name][];
  readonly faults: readonly Fault[];
}

/**
 * Calls the stage's function `name` on each of the job's inputs. `job.contextAt`, which gives each
 * case's file and line, is needed only for the `todo` and `skip` functions.
 */
export async function callBack<Name extends keyof Callbacks>(
  core: Core,
  job: Pick<FileJob, "stage" | "file" | "inputs"> & Partial<FileJob>,
  name: Name,
  expected?: readonly string[],
): Promise<Answers<Name>> {
  const context = { file: job.file, line: 1, name: "", golden: job.file };
  let answers: Answers<Name> = { values: [], faults: [] };
  await core.scheduler.run(
    { contextAt: () => context, views: 1, ending: "close", ...job, callback: { name, expected } },
    ({ start, values = [], faults }) => {
      answers = {
        values: values as Callbacks[Name][],
        faults: faults.map((fault) => ({ ...fault, index: start + fault.index })),
      };
    },
  );
  return answers;
}
