// Detects a memory leak in a function by running it repeatedly. One run is called a pass.
//
// Growth alone does not prove a leak, because memory also grows during warm-up and while a cache
// fills. That growth levels off, and a leak's does not. So the passes run in batches, called
// windows, and memory is measured after each. This goes on until memory stays level, or a limit on
// time, passes or growth is reached.
//
// Each window has twice as many passes as the last. This matters for a leak into an array: V8
// enlarges an array less and less often as it grows, so windows of a fixed size would see no
// change.

import { retainedBytes } from "./gauge.js";

/** Growth of less than this many bytes between two measurements is ignored as noise. */
const NOISE_BYTES = 1024;
/** The fewest bytes that leaking code can lose each time it runs: the size of one array element. */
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
    // A small leak looks like noise if there are only a few calls between two measurements. So
    // report no leak only once the number of calls (`passes`) is large, or the budget has run out.
    if (level >= LEVEL_WINDOWS && (spent || passes >= FIRST_WINDOW.passes)) return 0;
    const proven = (spent && grown >= GROWING_WINDOWS) || after - first > budget.bytes;
    if (grew && proven) return Math.round(growth / passes);
  }
}
