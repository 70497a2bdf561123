import { Tinypool } from "tinypool";
import { BEACON_BYTES } from "./beacon.js";
import type { Pool } from "./protocol.js";

/** Threads start sooner than processes and share memory, so the built-in core runs in them. */
export function threadPool(entry: URL, size: number): Pool {
  const pool = new Tinypool({
    filename: entry.href,
    minThreads: 1,
    idleTimeout: 60_000,
    maxThreads: size,
    execArgv: [],
  });
  // A worker that fails while it is idle is replaced, and has no case to answer for.
  pool.on("error", () => {});
  return {
    send: (request, signal) => pool.run(request, { signal }),
    takeBeacon: () => new SharedArrayBuffer(BEACON_BYTES),
    returnBeacon() {},
    close: () => pool.destroy(),
  };
}
