import { setImmediate } from "node:timers/promises";
import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";

/**
 * A reading can only be too high: it may count a free block that V8 is filling, or buffers that
 * the next collection gives back. So the lowest of several is taken.
 */
const READINGS = 4;

/** What stays on the heap and in buffers after a full collection. Compiled code is left out. */
export async function retainedBytes(): Promise<number> {
  if (!globalThis.gc) throw new Error("this worker was not started for finding leaks");
  // Weak references and finished callbacks let go only between turns of the event loop.
  await setImmediate();
  let lowest = Infinity;
  for (let reading = 0; reading < READINGS; reading++) {
    globalThis.gc();
    const spaces = getHeapSpaceStatistics().filter((space) => !space.space_name.includes("code"));
    const heap = spaces.reduce((sum, space) => sum + space.space_used_size, 0);
    lowest = Math.min(lowest, heap + getHeapStatistics().external_memory);
  }
  return lowest;
}
