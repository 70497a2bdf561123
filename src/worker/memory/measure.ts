// The worker's side of `memtest`: how much one set of cases leaks.

import type { Memory } from "../../api/verdicts.js";
import { invocationForCase, invocationForFile } from "../commands/command.js";
import type { LoadedCore } from "../load-core.js";
import type { Monitor } from "../monitor.js";
import { type Fault, isIndependent, type Job, type Outcome } from "../protocol.js";
import { runJob, stageOf } from "../run-job.js";
import { type Budget, measureLeak } from "./retention.js";
import { hasValgrind, runUnderValgrind } from "./valgrind.js";

const MIB = 1024 * 1024;

/** How long memory may go on growing before that is called a leak, and not a cache filling. */
const THOROUGH: Budget = { passes: 200_000, milliseconds: 3000, bytes: 256 * MIB };
const QUICK: Budget = { passes: 1024, milliseconds: 1000, bytes: MIB };

export async function measureMemory(
  core: LoadedCore,
  job: Job,
  monitor: Monitor,
): Promise<Outcome> {
  const stage = stageOf(core, job);
  if ("command" in stage) return checkCommand(stage.command, core.folder, job, monitor);
  const pass = async (): Promise<void> => void (await runJob(core, job, monitor));
  const bytesPerPass = await measureLeak(pass, job.measure === "quick" ? QUICK : THOROUGH);
  return outcomeOf({ checked: true, bytesPerPass }, []);
}

/** Each case has a process of its own, so valgrind names the leaking ones at once. */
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

  const leaks: Fault[] = [];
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
    const message = `valgrind found ${found.join(" and ")}${perCase ? "" : " over the whole file"}`;
    if (found.length > 0) leaks.push({ index, kind: "leak", message });
    bytesPerPass += lostBytes;
  }
  const [first] = leaks;
  const memory: Memory = { checked: true, bytesPerPass };
  if (!first || leaks.length === 1 || leaks.length < invocations.length)
    return outcomeOf(memory, leaks);
  return outcomeOf(memory, [
    { ...first, message: `every line leaks, and this is the first: ${first.message}` },
  ]);
}

function outcomeOf(memory: Memory, faults: readonly Fault[]): Outcome {
  return { views: [], echoes: [], memory, faults };
}
