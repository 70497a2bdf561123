// Users' cores run in processes, since a thread that exhausts memory or faults in native code takes
// the whole run with it. tinypool's own processes will not do: they write to our stdout, and they
// share our process group, so what a crashed one has started could not be found and killed.

import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describeCrash } from "../commands/crash.js";
import { HAS_PROCESS_GROUPS, isAlive, killGroup, killTrees } from "../commands/kill.js";
import { orUndefined } from "../files/errors.js";
import { inTemporaryFolder, removeFolder } from "../files/scratch.js";
import {
  BEACON_BYTES,
  type BeaconAddress,
  type Reply,
  type Request,
} from "../protocol/messages.js";
import { workerEnvironment } from "./environment.js";
import { type Pool, WORKER_ENTRY } from "./pool.js";
import { WorkerLog } from "./worker-log.js";

/** Half of Node's usual heap, so that runaway cases in several workers spare the machine. */
const HEAP_LIMIT = "--max-old-space-size=2048";

/**
 * For finding leaks. The optimizer, the dropping of idle bytecode and collection in the background
 * each move the heap's size by far more than a small leak does.
 */
const STEADY_HEAP = [
  "--expose-gc",
  "--no-opt",
  "--no-maglev",
  "--always-sparkplug",
  "--no-flush-bytecode",
  "--single-threaded-gc",
];

/** How long a worker has to write its coverage, and to be gone once it is killed. */
const PARTING_MILLISECONDS = 10_000;

/** It has one worker at first, and more as requests overlap. */
export class ProcessPool implements Pool {
  private readonly idle = new Set<ChildProcess>();
  private readonly living = new Set<ChildProcess>();
  private readonly spareBeacons: string[] = [];
  private beaconCount = 0;
  private folder: string | undefined;
  private readonly log: WorkerLog;

  constructor() {
    process.once("exit", this.killAll);
    // If there is no room for the folder, the first request says so.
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
    return inTemporaryFolder(tmpdir(), () => {
      const path = join(this.ownFolder(), `beacon-${this.beaconCount++}`);
      writeFileSync(path, Buffer.alloc(BEACON_BYTES));
      return path;
    });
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

  private start(flags: readonly string[]): ChildProcess {
    const env = workerEnvironment();
    const hasOwnLimit = /--max.old.space.size/.test(env.NODE_OPTIONS ?? "");
    const worker = this.log.connect((output) =>
      fork(WORKER_ENTRY, {
        env,
        execArgv: hasOwnLimit ? [...flags] : [...flags, HEAP_LIMIT],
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

/** A killed process writes no coverage. So where that is wanted, the workers are asked to end. */
async function dismiss(workers: readonly ChildProcess[]): Promise<void> {
  if (process.env.NODE_V8_COVERAGE) {
    for (const worker of workers) if (worker.connected) worker.disconnect();
    await exitOf(workers);
  }
  killTrees(workers.filter(isAlive));
}

/** It gives up in the end: a process that cannot be killed must not hold the run. */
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
      // Node, or a tool that is preloaded, may use the channel too.
      if (!("answer" in Object(message) || "usageError" in Object(message))) return;
      worker.off("message", onMessage).off("exit", onExit).off("error", reject);
      resolve(message as Reply);
    };
    worker.on("message", onMessage).once("exit", onExit).once("error", reject);
    signal.addEventListener("abort", () => killTrees([worker]));
    // If the worker is gone already, its exit says more than the failure to send does.
    worker.send(request, () => {});
  });
}
