import { setImmediate } from "node:timers/promises";
import { getHeapSpaceStatistics, getHeapStatistics } from "node:v8";

/**
 * How many times to measure memory. The lowest reading is used, because a reading can only err on
 * the high side: it may include a free block that V8 is filling, or buffers that the next garbage
 * collection will release.
 */
const READINGS = 4;

/**
 * Returns the bytes in use on the heap and in buffers after a full garbage collection. Compiled
 * code is not counted.
 */
export async function retainedBytes(): Promise<number> {
  if (!globalThis.gc) throw new Error("this worker was not started for finding leaks");
  // Weak references and finished callbacks are released only between turns of the event loop.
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
