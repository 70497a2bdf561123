// Users' cores run in processes, since a thread that exhausts memory or faults in native code takes
// the whole run with it. tinypool's own processes will not do: they write to our stdout, and they
// share our process group, so what a crashed one has started could not be found and killed.

import { type ChildProcess, fork } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { HAS_PROCESS_GROUPS, killGroup, killTrees } from "../worker/kill.js";
import {
  BEACON_BYTES,
  type BeaconAddress,
  type Pool,
  type Reply,
  type Request,
  WORKER_ENTRY,
} from "../worker/protocol.js";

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
const STDERR = 2;

export class ProcessPool implements Pool {
  private readonly idle = new Set<ChildProcess>();
  private readonly living = new Set<ChildProcess>();
  private readonly folder = mkdtempSync(join(tmpdir(), "regtest-"));
  private readonly spareBeacons: string[] = [];
  private beaconCount = 0;

  constructor() {
    process.once("exit", this.killAll);
  }

  async send(request: Request, signal: AbortSignal): Promise<Reply> {
    const { alone, measure } = (request.call.method === "run" && request.call.jobs[0]) || {};
    const [spare] = alone ? [] : this.idle;
    const worker = spare ?? this.start(measure ? STEADY_HEAP : []);
    this.idle.delete(worker);
    const reply = await exchange(worker, request, signal);
    if (alone) killGroup(worker);
    else this.idle.add(worker);
    return reply;
  }

  takeBeacon(): string {
    const path = this.spareBeacons.pop() ?? join(this.folder, `beacon-${this.beaconCount++}`);
    writeFileSync(path, Buffer.alloc(BEACON_BYTES));
    return path;
  }

  returnBeacon(address: BeaconAddress): void {
    this.spareBeacons.push(String(address));
  }

  async close(): Promise<void> {
    const exits = [...this.living].map(
      (worker) => new Promise((resolve) => worker.once("exit", resolve)),
    );
    process.off("exit", this.killAll);
    this.killAll();
    await Promise.all(exits);
  }

  private readonly killAll = (): void => {
    killTrees([...this.living]);
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  };

  private start(flags: readonly string[]): ChildProcess {
    const hasOwnLimit = /--max.old.space.size/.test(process.env.NODE_OPTIONS ?? "");
    const worker = fork(WORKER_ENTRY, {
      execArgv: hasOwnLimit ? [...flags] : [...flags, HEAP_LIMIT],
      stdio: ["ignore", STDERR, STDERR, "ipc"],
      serialization: "advanced",
      detached: HAS_PROCESS_GROUPS,
    });
    if (worker.pid !== undefined) this.living.add(worker);
    worker.once("exit", () => {
      this.living.delete(worker);
      this.idle.delete(worker);
      if (HAS_PROCESS_GROUPS) killGroup(worker);
    });
    return worker;
  }
}

function exchange(worker: ChildProcess, request: Request, signal: AbortSignal): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const onExit = (code: number | null, killedBy: string | null): void => {
      const cause = killedBy === "SIGABRT" ? " (out of memory, or a fault in native code)" : "";
      reject(
        new Error(
          killedBy
            ? `the process was killed by ${killedBy}${cause}`
            : `the process exited with code ${code}`,
        ),
      );
    };
    worker.once("message", (reply: Reply) => {
      worker.off("exit", onExit).off("error", reject);
      resolve(reply);
    });
    worker.once("exit", onExit).once("error", reject);
    signal.addEventListener("abort", () => killTrees([worker]));
    // If the worker is gone already, its exit says more than the failure to send does.
    worker.send(request, () => {});
  });
}
