// A pool of worker threads. They start sooner than processes and share memory, so regtest's
// built-in BASIC compiler runs in them.

import { BEACON_BYTES } from "../protocol/messages.js";
import { MAX_WORKERS, type Pool, WORKER_ENTRY } from "./pool.js";

/**
 * Creates a pool that starts with one thread, and adds another whenever a request finds none idle.
 */
export async function threadPool(): Promise<Pool> {
  const { Tinypool } = await import("tinypool");
  const pool = new Tinypool({
    filename: WORKER_ENTRY.href,
    minThreads: 1,
    maxThreads: MAX_WORKERS,
    idleTimeout: 60_000,
    execArgv: [],
  });
  // Ignore errors from idle threads: tinypool replaces the thread, and no case is affected.
  pool.on("error", () => {});
  return {
    send: (request, signal) => pool.run(request, { signal }),
    takeBeacon: () => new SharedArrayBuffer(BEACON_BYTES),
    returnBeacon() {},
    close: () => pool.destroy(),
  };
}
