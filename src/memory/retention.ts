// A leak is growth that does not stop. Warm-up and a cache that is filling grow too, but level off.
// So passes are run in windows, each twice as long as the last, until memory stays level or the
// budget is spent. Doubling also means that no window can miss the next growth of a leaking array.

import { retainedBytes } from "./gauge.js";

/** Growth below this in one window is taken for noise. */
const NOISE_BYTES = 1024;
/** The least that a leak can keep in a pass is one slot of an array. */
const LEAST_LEAK_BYTES = 4;
const FIRST_WINDOW = { passes: 256, milliseconds: 100 };
const LEVEL_WINDOWS = 2;
const GROWING_WINDOWS = 3;

export interface Budget {
  readonly passes: number;
  readonly milliseconds: number;
  readonly bytes: number;
}

export type Pass = () => Promise<void>;

/** The bytes that each pass keeps for good, or 0. */
export async function measureLeak(pass: Pass, budget: Budget): Promise<number> {
  const started = performance.now();
  let passes = 0;
  while (
    passes < 2 ||
    (passes < FIRST_WINDOW.passes && performance.now() - started < FIRST_WINDOW.milliseconds)
  ) {
    await pass();
    passes++;
  }

  const first = await retainedBytes();
  let before = first;
  let [grown, level] = [0, 0];
  for (; ; passes *= 2) {
    for (let count = 0; count < passes; count++) await pass();
    const after = await retainedBytes();
    const growth = after - before;
    before = after;
    const grew = growth > Math.max(NOISE_BYTES, LEAST_LEAK_BYTES * passes);
    [grown, level] = grew ? [grown + 1, 0] : [grown, level + 1];
    const spent = passes >= budget.passes || performance.now() - started > budget.milliseconds;
    // A small leak rises above the noise only in a window of many passes.
    if (level >= LEVEL_WINDOWS && (spent || passes >= FIRST_WINDOW.passes)) return 0;
    const proven = (spent && grown >= GROWING_WINDOWS) || after - first > budget.bytes;
    if (grew && proven) return Math.round(growth / passes);
  }
}
