// Detects a memory leak in a function by running it repeatedly. One run is called a pass.
//
// Memory also grows during warm-up and while a cache fills, but that growth levels off, and a
// leak's does not. So the passes run in batches, called windows, and memory is measured after each.
// Each window has twice as many passes as the last, until memory stays level or the budget runs
// out. An array grows in ever larger steps, so the doubling also ensures that every window sees a
// leaking array grow.

import { retainedBytes } from "./gauge.js";

/** Growth of less than this many bytes between two measurements is ignored as noise. */
const NOISE_BYTES = 1024;
/** The smallest possible leak per run of the cases, which is one array element. */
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

/** Returns the number of bytes that each call of `pass` leaks, or 0 if there is no leak. */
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
    // Report "no leak" only once `passes`, the number of calls between two measurements, is large,
    // or the budget has run out. Over a few calls, a small leak looks like noise.
    if (level >= LEVEL_WINDOWS && (spent || passes >= FIRST_WINDOW.passes)) return 0;
    const proven = (spent && grown >= GROWING_WINDOWS) || after - first > budget.bytes;
    if (grew && proven) return Math.round(growth / passes);
  }
}
