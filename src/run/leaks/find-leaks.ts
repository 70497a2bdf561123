// The main thread's part of `memtest`: measures whether a file's cases leak memory, and if they do,
// searches for the cases responsible.
//
// Each measurement uses a new process. In a reused process, an array or map that has already leaked
// would have spare capacity, and could take many more entries without any growth in memory.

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

  // Search with quick measurements first, although they can mistake a cache that is still filling
  // for a leak. The file is known to leak, so if exactly one case is blamed, trust that finding.
  // Otherwise recheck each finding with a thorough measurement. If any proves false, repeat the
  // whole search with thorough measurements.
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
