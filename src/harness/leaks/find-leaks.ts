// The worker's side of `memtest`.

import { isIndependent, type Job, type Outcome } from "../pool/protocol.js";
import type { Memory } from "../verdicts.js";
import { invocationForCase, invocationForFile } from "../worker/command.js";
import type { LoadedCore } from "../worker/load-core.js";
import type { Monitor } from "../worker/monitor.js";
import { runJob, stageOf } from "../worker/run-job.js";
import { type Leak, narrowLeak } from "./narrow.js";
import { type Budget, measureLeak } from "./retention.js";
import { hasValgrind, runUnderValgrind } from "./valgrind.js";

const MIB = 1024 * 1024;

/** How long a file may go on growing before that is called a leak, and not a cache filling. */
const VERDICT: Budget = { passes: 200_000, milliseconds: 3000, bytes: 256 * MIB };
/** By the time a leak is narrowed down, the caches are full. */
const NARROWING: Budget = { passes: 1024, milliseconds: 500, bytes: MIB };

export async function findLeaks(core: LoadedCore, job: Job, monitor: Monitor): Promise<Outcome> {
  const stage = stageOf(core, job);
  if ("command" in stage) return checkCommand(stage.command, core.folder, job, monitor);

  const measure = (inputs: readonly string[], budget: Budget): Promise<number> =>
    measureLeak(async () => void (await runJob(core, { ...job, inputs }, monitor)), budget);
  const bytesPerPass = await measure(job.inputs, VERDICT);
  if (bytesPerPass === 0) return outcomeOf({ checked: true, bytesPerPass }, []);
  const leaks = await narrowLeak(
    job.inputs.length,
    bytesPerPass,
    isIndependent(job.stage),
    (indexes) =>
      measure(
        indexes.map((index) => job.inputs[index] ?? ""),
        NARROWING,
      ),
  );
  return outcomeOf({ checked: true, bytesPerPass }, leaks);
}

async function checkCommand(
  command: readonly string[],
  folder: string,
  job: Job,
  monitor: Monitor,
): Promise<Outcome> {
  if (!hasValgrind()) return outcomeOf({ checked: false, reason: "valgrind is not installed" }, []);
  const perCase = isIndependent(job.stage);
  const invocations = perCase
    ? job.inputs.map((input) => invocationForCase(command, folder, input))
    : [invocationForFile(command, folder, job.file)];

  const leaks: Leak[] = [];
  let bytesPerPass = 0;
  for (const [index, invocation] of invocations.entries()) {
    monitor.begin(index);
    const findings = await runUnderValgrind(invocation);
    if (!findings)
      return outcomeOf({ checked: false, reason: `valgrind could not run ${command[0]}` }, leaks);
    const { lostBytes, errors } = findings;
    const found = [
      lostBytes > 0 && `${lostBytes} bytes lost`,
      errors > 0 && `${errors} invalid uses of memory`,
    ].filter(Boolean);
    if (found.length > 0)
      leaks.push({
        index,
        message: `valgrind found ${found.join(" and ")}${perCase ? "" : " over the whole file"}`,
      });
    bytesPerPass += lostBytes;
  }
  const [first] = leaks;
  const allLeak = first && leaks.length > 1 && leaks.length === invocations.length;
  return outcomeOf(
    { checked: true, bytesPerPass },
    allLeak
      ? [{ ...first, message: `every line leaks, and this is the first: ${first.message}` }]
      : leaks,
  );
}

function outcomeOf(memory: Memory, leaks: readonly Leak[]): Outcome {
  return {
    views: [],
    echoes: [],
    memory,
    faults: leaks.map((leak) => ({ ...leak, kind: "leak" })),
  };
}
