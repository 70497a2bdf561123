import { setImmediate } from "node:timers/promises";
import { getHeapSpaceStatistics, getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** Measures what stays in memory after a full collection. It needs a process of its own. */
export class Gauge {
  private readonly collect: () => void;

  constructor() {
    // V8 drops the bytecode of idle functions as it collects, which would hide a small leak.
    setFlagsFromString("--no-flush-bytecode");
    setFlagsFromString("--expose-gc");
    this.collect = runInNewContext("gc");
  }

  /** Bytes on the heap and in buffers. Compiled code is left out: it grows as the core warms up. */
  async retainedBytes(): Promise<number> {
    // Weak references and finished callbacks let go only between turns of the event loop.
    await setImmediate();
    this.collect();
    this.collect();
    let bytes = getHeapStatistics().external_memory;
    for (const space of getHeapSpaceStatistics()) {
      if (!space.space_name.includes("code")) bytes += space.space_used_size;
    }
    return bytes;
  }
}
