// Runs a suite's cases, leaving out those marked `skip` and recovering from a `todo` that crashes.

import { faultIn } from "../../protocol/messages.js";
import { hasSession, isIndependent } from "../../protocol/stage-info.js";
import { indexesOf } from "../find/select.js";
import { Execution } from "./execution.js";
import type { OpenSuite } from "./open-suite.js";
import { executeRepeatedly, type Repeat } from "./repeat.js";

const UNRUN = {
  kind: "crashed",
  message: "did not run: the shell had ended",
  isUnrun: true,
} as const;

/**
 * Returns the indexes of the cases to run, or undefined to run them all. `wanted` is the cases that
 * a filter selected. It is ignored if the cases share state, as each depends on those before it.
 */
export function orderFor(
  { suite, cases, marks }: OpenSuite,
  wanted?: ReadonlySet<number>,
): number[] | undefined {
  if (suite.stage.kind === "file command") return undefined;
  const picked = wanted && isIndependent(suite.stage) ? [...wanted] : undefined;
  if (marks.size === 0) return picked;
  return (picked ?? indexesOf(cases)).filter((index) => marks.get(index)?.kind !== "skip");
}

/**
 * Runs the cases listed in `order`. Cases that share state run in one session. If a `todo` case
 * ends the session early, for example by crashing, the later cases would go unchecked. So the
 * session is run again from the start, without that `todo` case.
 */
export async function execute(
  open: OpenSuite,
  order: readonly number[] | undefined,
  repeat?: Repeat,
): Promise<Execution> {
  const { suite, job, marks, views, cases } = open;
  const matchers = order ? undefined : views;
  const execution = await (repeat
    ? executeRepeatedly(suite.core, job, order, repeat, open.expectedAt)
    : Execution.of(suite.core, job, { order, matchers }));
  if (!hasSession(suite.stage) || execution.skipReason !== undefined) return execution;

  const indexes = order ?? indexesOf(cases);
  const last = [...indexes, cases.length].findLast((at) => execution.hasRun(at)) ?? cases.length;
  if (marks.get(last)?.kind === "todo") {
    const others = indexes.filter((index) => index !== last);
    const again = await execute(open, others, repeat);
    const ended = { index: last, kind: "crashed", message: "it ended the session" } as const;
    again.addFault(faultIn(execution.recordOf(last)) ?? ended);
    return again;
  }
  // A cram test's cases are commands that run in one shell. A command such as `exit` ends that
  // shell without any error, so the commands after it must be failed here. Other kinds of stage
  // stop early only after a failure such as a crash, which already fails the file.
  if (suite.stage.kind === "cram")
    for (const index of indexes)
      if (!execution.hasRun(index)) execution.addFault({ index, ...UNRUN });
  return execution;
}
