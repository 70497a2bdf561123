// A pool of worker processes. Users' code runs in processes, because a thread that runs out of
// memory or crashes in native code would end the whole run.
//
// The tinypool library, which provides regtest's threads, is not used here. Its processes write
// straight to regtest's stdout. They also share regtest's process group, and a worker needs a group
// of its own so that its children can be found and killed after it crashes.

import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describeCrash } from "../commands/crash.js";
import { HAS_PROCESS_GROUPS, isAlive, killGroup, killTrees } from "../commands/kill.js";
import { orUndefined } from "../files/errors.js";
import { removeFolder } from "../files/scratch.js";
import {
  BEACON_BYTES,
  type BeaconAddress,
  type Reply,
  type Request,
} from "../protocol/messages.js";
import { workerEnvironment } from "./environment.js";
import { type Pool, WORKER_ENTRY } from "./pool.js";
import { WorkerLog } from "./worker-log.js";

/**
 * V8 flags for workers that look for memory leaks. They turn off the optimiser, the discarding of
 * unused bytecode and background garbage collection, each of which changes the heap's size by far
 * more than a small leak does.
 */
const STEADY_HEAP = [
  "--expose-gc",
  "--no-opt",
  "--no-maglev",
  "--always-sparkplug",
  "--no-flush-bytecode",
  "--single-threaded-gc",
];

/** How long to wait for a worker to exit, either while it writes coverage data or after a kill. */
const PARTING_MILLISECONDS = 10_000;

/** Starts with one worker process, and adds another whenever a request finds none idle. */
export class ProcessPool implements Pool {
  private readonly idle = new Set<ChildProcess>();
  private readonly living = new Set<ChildProcess>();
  private readonly spareBeacons: string[] = [];
  private beaconCount = 0;
  private folder: string | undefined;
  private readonly log: WorkerLog;

  constructor() {
    process.once("exit", this.killAll);
    // If the temporary folder cannot be created, carry on: the first request will report the error.
    this.log = new WorkerLog(orUndefined(() => this.ownFolder()));
    this.idle.add(this.start([]));
  }

  async send(request: Request, signal: AbortSignal): Promise<Reply> {
    const { alone, measure } = (request.call.method === "run" && request.call.jobs[0]) || {};
    const [spare] = alone ? [] : this.idle;
    const worker = spare ?? this.start(measure ? STEADY_HEAP : []);
    this.idle.delete(worker);
    const reply = await exchange(worker, request, signal);
    if (alone) await dismiss([worker]);
    else this.idle.add(worker);
    return reply;
  }

  takeBeacon(): string {
    const spare = this.spareBeacons.pop();
    if (spare) return spare;
    const path = join(this.ownFolder(), `beacon-${this.beaconCount++}`);
    writeFileSync(path, Buffer.alloc(BEACON_BYTES));
    return path;
  }

  returnBeacon(address: BeaconAddress): void {
    this.spareBeacons.push(String(address));
  }

  async close(): Promise<void> {
    await dismiss([...this.idle]);
    killTrees([...this.living]);
    await exitOf([...this.living]);
    await this.log.close();
    process.off("exit", this.killAll);
    this.killAll();
  }

  private ownFolder(): string {
    this.folder ??= mkdtempSync(resolve(tmpdir(), "regtest-"));
    return this.folder;
  }

  private readonly killAll = (): void => {
    killTrees([...this.living]);
    if (this.folder) removeFolder(this.folder);
  };

  /** Any V8 flag, even a heap limit, makes Node recompile its own modules, which takes 20 ms. */
  private start(flags: readonly string[]): ChildProcess {
    const worker = this.log.connect((output) =>
      fork(WORKER_ENTRY, {
        env: workerEnvironment(),
        execArgv: [...flags],
        stdio: ["ignore", output, output, "ipc"],
        serialization: "advanced",
        detached: HAS_PROCESS_GROUPS,
      }),
    );
    if (worker.pid !== undefined) this.living.add(worker);
    worker.on("error", () => this.idle.delete(worker));
    worker.once("exit", () => {
      this.living.delete(worker);
      this.idle.delete(worker);
      if (HAS_PROCESS_GROUPS) killGroup(worker);
    });
    return worker;
  }
}

/**
 * Stops workers. A killed process writes no coverage data, so if coverage is being collected, the
 * workers are first asked to exit by themselves.
 */
async function dismiss(workers: readonly ChildProcess[]): Promise<void> {
  if (process.env.NODE_V8_COVERAGE) {
    for (const worker of workers) if (worker.connected) worker.disconnect();
    await exitOf(workers);
  }
  killTrees(workers.filter(isAlive));
}

/** Waits for workers to exit, with a time limit so that an unkillable one cannot hang the run. */
async function exitOf(workers: readonly ChildProcess[]): Promise<void> {
  const exits = workers
    .filter(isAlive)
    .map((worker) => new Promise((resolve) => worker.once("exit", resolve)));
  await Promise.race([Promise.all(exits), setTimeout(PARTING_MILLISECONDS, [], { ref: false })]);
}

function exchange(worker: ChildProcess, request: Request, signal: AbortSignal): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const onExit = (code: number | null, killedBy: string | null): void => {
      const cause = killedBy === "SIGABRT" ? " (out of memory, or a fault in native code)" : "";
      const how = describeCrash(code, killedBy) ?? `exited with code ${code}`;
      reject(new Error(`the process ${how}${cause}`));
    };
    const onMessage = (message: unknown): void => {
      // Ignore anything but a reply: Node itself, or a preloaded tool, may also use the IPC
      // channel.
      if (!("answer" in Object(message) || "usageError" in Object(message))) return;
      worker.off("message", onMessage).off("exit", onExit).off("error", reject);
      resolve(message as Reply);
    };
    worker.on("message", onMessage).once("exit", onExit).once("error", reject);
    signal.addEventListener("abort", () => killTrees([worker]));
    // Ignore a failure to send. It means the worker has died, and `onExit` gives a better message.
    worker.send(request, () => {});
  });
}
