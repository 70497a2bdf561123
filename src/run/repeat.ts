// `--repeat`: finds output that is random, or that depends on the order of the cases.

import { outputOf } from "../layouts/dat/transcript.js";
import type { Core } from "../pool/core.js";
import { type FileJob, isIndependent } from "../worker/protocol.js";
import { Execution } from "./execution.js";
import { indexesOf } from "./select.js";

export interface Repeat {
  readonly times: number;
  readonly seed: number;
}

/**
 * Runs the cases as they stand, then again in shuffled orders, and returns the first run with a
 * fault for each case that varied. Every run has a new process: state that a core keeps from an
 * earlier run could hide a dependence on order, and the seed would not replay it.
 */
export async function executeRepeatedly(
  core: Core,
  job: FileJob,
  order: readonly number[] | undefined,
  { times, seed }: Repeat,
): Promise<Execution> {
  const alone = { ...job, alone: true };
  const random = seededRandom(seed);
  const first = await Execution.of(core, alone, { order });
  const indexes = order ?? indexesOf(job.inputs);
  const firstTexts = Array.from({ length: job.views }, (_, view) => textsOf(first, view));
  for (let round = 2; round <= times; round++) {
    const again = await Execution.of(core, alone, {
      order: isIndependent(job.stage) ? shuffled(indexes, random) : order,
    });
    for (const fault of again.faults.values()) first.addFault(fault);
    for (const [view, before] of firstTexts.entries()) {
      textsOf(again, view).forEach((text, index) => {
        if (text === undefined || before[index] === undefined || text === before[index]) return;
        const message = `the output varies from run to run; replay with --repeat ${times} --seed ${seed}`;
        first.addFault({ index, kind: "flaky", message, otherOutput: outputOf(text) });
      });
    }
  }
  return first;
}

function textsOf(execution: Execution, view: number): (string | undefined)[] {
  const { entries, closing } = execution.actual(view);
  return [...entries, closing];
}

/** Never the order that it was given, if there is another: that run would show nothing new. */
function shuffled(indexes: readonly number[], random: () => number): number[] {
  const keyed = indexes.map((index) => ({ index, key: random() }));
  const result = keyed.sort((a, b) => a.key - b.key).map(({ index }) => index);
  return result.every((index, at) => index === indexes[at]) ? result.reverse() : result;
}

/** A counter through MurmurHash3's finalizer. */
function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  };
}
