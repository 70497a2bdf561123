// The main thread's side of `memtest`. Every measurement has a new process: in an old one, an array
// or a map that has leaked before has room to spare, and can take many more entries without growing.

import type { Memory } from "../../api/report.js";
import type { Core } from "../../pool/core.js";
import type { FileJob } from "../../pool/scheduler.js";
import type { Fault } from "../../protocol/messages.js";
import { isCommand, isIndependent } from "../../protocol/stage-info.js";
import { Execution } from "../execute/execution.js";
import { type Leak, type Measure, narrowLeak } from "./narrow.js";

export interface MemoryCheck {
  readonly memory: Memory;
  readonly faults: readonly Fault[];
}

export async function findLeaks(
  core: Core,
  job: FileJob,
  indexes: readonly number[],
): Promise<MemoryCheck> {
  if (indexes.length === 0 && job.inputs.length > 0)
    return { memory: { checked: false, reason: "no case ran to its end" }, faults: [] };
  const execute = (measure: FileJob["measure"], order: readonly number[]): Promise<Execution> =>
    Execution.of(core, { ...job, alone: true, measure }, { order });
  const measureOf =
    (effort: FileJob["measure"]): Measure =>
    async (order) =>
      bytesOf((await execute(effort, order)).memory);
  const [quick, thorough] = [measureOf("quick"), measureOf("thorough")];

  const whole = await execute("thorough", indexes);
  const memory = whole.memory ?? {
    checked: false,
    reason: "its worker did not survive the repeated runs",
  };
  const { faults } = whole;
  if (bytesOf(memory) === 0 || isCommand(job.stage)) return { memory, faults };

  // A quick measurement takes a cache that is filling for a leak. If it finds just one, that is
  // the file's. Otherwise each must stand a thorough one, or the search is made again, thoroughly.
  const narrow = (measure: Measure): Promise<Leak[]> =>
    narrowLeak(indexes, bytesOf(memory), isIndependent(job.stage), measure);
  let leaks = await narrow(quick);
  const evidence = leaks.flatMap((leak) => leak.evidence);
  if (evidence.length > 1 || evidence[0]?.length === 0) {
    const confirmed = await Promise.all(evidence.map(thorough));
    if (confirmed.includes(0)) leaks = await narrow(thorough);
  }
  return {
    memory,
    faults: [
      ...faults,
      ...leaks.map(({ index, message }): Fault => ({ index, kind: "leak", message })),
    ],
  };
}

function bytesOf(memory: Memory | undefined): number {
  return memory?.checked ? memory.bytesPerPass : 0;
}
