// Threads start sooner than processes and share memory, so the built-in core runs in them.

import { Tinypool } from "tinypool";
import { BEACON_BYTES, MAX_WORKERS, type Pool, WORKER_ENTRY } from "../worker/protocol.js";

let headStart: Tinypool | undefined;

/** Starts the first thread now, for the next pool: it takes as long to start as all else to load. */
export function startThreadEarly(): void {
  headStart = startPool();
  headStart.threads[0]?.once("message", inlineLess);
}

/**
 * On Node 20, nearly half of a middling run's processor time goes to V8's optimizer, which copies
 * the scanner into every rule that calls it. This spares most of that. It waits for the thread to
 * say that it is ready, because a changed flag voids Node's cache of its own code.
 */
function inlineLess(): void {
  if (!process.versions.node.startsWith("20.")) return;
  process
    .getBuiltinModule("node:v8")
    .setFlagsFromString("--max-inlined-bytecode-size-cumulative=300");
}

/** It has one thread at first, and more as requests overlap. */
export function threadPool(): Pool {
  const pool = headStart ?? startPool();
  headStart = undefined;
  return {
    send: (request, signal) => pool.run(request, { signal }),
    takeBeacon: () => new SharedArrayBuffer(BEACON_BYTES),
    returnBeacon() {},
    close: () => pool.destroy(),
  };
}

/** Stops the early thread if no pool has taken it: the core that it holds may go stale. */
export async function stopEarlyThread(): Promise<void> {
  if (headStart) await threadPool().close();
}

function startPool(): Tinypool {
  const pool = new Tinypool({
    filename: WORKER_ENTRY.href,
    minThreads: 1,
    maxThreads: MAX_WORKERS,
    idleTimeout: 60_000,
    execArgv: [],
    // Each collection has a fixed cost, so a larger nursery makes a long run faster.
    resourceLimits: { maxYoungGenerationSizeMb: 192 },
  });
  // A thread that fails while it is idle is replaced, and has no case to answer for.
  return pool.on("error", () => {});
}
