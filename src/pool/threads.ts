// Threads start sooner than processes and share memory, so the built-in core runs in them.

import { BEACON_BYTES } from "../protocol/messages.js";
import { MAX_WORKERS, type Pool, WORKER_ENTRY } from "./pool.js";

/** It has one thread at first, and more as requests overlap. */
export async function threadPool(): Promise<Pool> {
  const { Tinypool } = await import("tinypool");
  const pool = new Tinypool({
    filename: WORKER_ENTRY.href,
    minThreads: 1,
    maxThreads: MAX_WORKERS,
    idleTimeout: 60_000,
    execArgv: [],
  });
  // A thread that fails while it is idle is replaced, and has no case to answer for.
  pool.on("error", () => {});
  return {
    send: (request, signal) => pool.run(request, { signal }),
    takeBeacon: () => new SharedArrayBuffer(BEACON_BYTES),
    returnBeacon() {},
    close: () => pool.destroy(),
  };
}
