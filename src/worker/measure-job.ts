// The worker's side of `memtest`: measures how much memory a set of cases leaks.

import type { Memory } from "../api/report.js";
import { type Budget, measureLeak } from "../memory/retention.js";
import { hasValgrind, Valgrind, type ValgrindReport } from "../memory/valgrind.js";
import type { LoadedStage } from "../protocol/loaded-stage.js";
import { type Fault, type Job, type JobOutcome, WHOLE_FILE } from "../protocol/messages.js";
import { isCommand, isIndependent } from "../protocol/stage-info.js";
import type { Monitor } from "./monitor.js";
import { runJob } from "./run-job.js";

const MIB = 1024 * 1024;

/**
 * Limits on how long, and by how much, memory may keep growing before the growth counts as a leak
 * rather than a cache filling up.
 */
const THOROUGH: Budget = { passes: 200_000, milliseconds: 3000, bytes: 256 * MIB };
const QUICK: Budget = { passes: 1024, milliseconds: 1000, bytes: MIB };

const NO_VALGRIND: Memory = { checked: false, reason: "valgrind is not installed; install it" };

export async function measureMemory(
  stage: LoadedStage,
  job: Job,
  monitor: Monitor,
): Promise<JobOutcome> {
  if (isCommand(stage.info)) return checkCommand(stage, job, monitor);
  let first: readonly Fault[] | undefined;
  let later: Fault | undefined;
  const pass = async (): Promise<void> => {
    const { faults } = await runJob(stage, job, monitor);
    first ??= faults;
    later ??= faults.find(({ index }) => !first?.some((fault) => fault.index === index));
  };
  const bytesPerPass = await measureLeak(pass, job.measure === "quick" ? QUICK : THOROUGH);
  // The cases were run many times to look for a leak. If one began to fail partway through, the
  // rest of its code was no longer being run, so finding no leak proves nothing.
  const memory: Memory =
    later && bytesPerPass === 0
      ? { checked: false, reason: `when it is repeated, ${later.message.split("\n")[0]}` }
      : { checked: true, bytesPerPass };
  return { views: [], faults: [], memory };
}

/**
 * Checks a command for leaks with valgrind. If the command is started afresh for each case, there
 * is one valgrind report for each case, so the reports show which cases leak.
 */
async function checkCommand(stage: LoadedStage, job: Job, monitor: Monitor): Promise<JobOutcome> {
  if (!hasValgrind()) return { views: [], faults: [], memory: NO_VALGRIND };
  const isPerCase = isIndependent(job.stage);
  const parts = isPerCase
    ? job.inputs.map((input, index) => ({
        ...job,
        inputs: [input],
        contexts: job.contexts?.slice(index, index + 1),
      }))
    : [job];

  const all: ValgrindReport[] = [];
  const leaks: Fault[] = [];
  for (const [index, part] of parts.entries()) {
    const report = await runUnderValgrind(stage, part, monitor, index);
    all.push(report);
    if (report.problems.length === 0) continue;
    const message = `valgrind found ${report.problems.join(", and ")}${isPerCase ? "" : " over the whole file"}`;
    leaks.push({ index: isPerCase ? index : WHOLE_FILE, kind: "leak", message });
  }
  const [first] = leaks;
  const faults =
    first && leaks.length > 1 && leaks.length === parts.length
      ? [{ ...first, message: `every line leaks, and this is the first: ${first.message}` }]
      : leaks;
  return { views: [], faults, memory: memoryOf(all) };
}

async function runUnderValgrind(
  stage: LoadedStage,
  job: Job,
  monitor: Monitor,
  index: number,
): Promise<ValgrindReport> {
  const valgrind = new Valgrind();
  monitor.offset = index;
  const { faults } = await runJob(stage, job, monitor, valgrind.wrapper);
  monitor.offset = 0;
  const report = valgrind.finish();
  const [fault] = faults;
  if (!fault) return report;
  // The run failed under valgrind and may have stopped early, so a clean report proves nothing.
  return {
    ...report,
    isSeen: report.problems.length > 0,
    unseen: [`under valgrind, ${fault.message.split("\n")[0]}`],
  };
}

function memoryOf(all: readonly ValgrindReport[]): Memory {
  const unseen = [...new Set(all.flatMap((report) => report.unseen))].join("; ");
  if (!all.some(({ isSeen }) => isSeen))
    return { checked: false, reason: unseen || "no program ran" };
  const bytesPerPass = all.reduce((sum, { lostBytes }) => sum + lostBytes, 0);
  return { checked: true, bytesPerPass, ...(unseen && { unseen }) };
}
