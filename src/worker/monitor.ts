import { AsyncLocalStorage } from "node:async_hooks";
import { describeError, faultOf } from "../protocol/faults.js";
import type { Fault } from "../protocol/messages.js";
import type { Beacon } from "./beacon.js";

/** How long a batch waits for what its cases left behind, in case one of them throws. */
const GRACE_MILLISECONDS = 250;

interface Owner {
  readonly monitor: Monitor;
  readonly job: number;
  readonly index: number;
}

let owners: AsyncLocalStorage<Owner> | undefined;

/** The monitor of the batch that has begun a case last. */
let latest: Monitor | undefined;

/** Node has left a microtask's context by the time that it tells of its error. */
let failedMicrotask: { readonly owner: Owner | undefined } | undefined;

/** Has an error from a timer or a forgotten promise blamed on the case that set it up. */
export function catchUncaughtErrors(): void {
  owners = new AsyncLocalStorage();
  traceMicrotasks();
  const blame = (error: unknown): void => {
    const owner = failedMicrotask ? failedMicrotask.owner : owners?.getStore();
    failedMicrotask = undefined;
    if (owner?.monitor.blame(owner, error)) return;
    // A case that is being awaited may be using a timer or a process that an earlier one has started.
    if ((!owner || latest?.isAwaiting) && latest?.blameLatest(error)) return;
    process.stderr.write(
      `note: the core threw outside any running case: ${describeError(error)}\n`,
    );
  };
  process.on("uncaughtException", blame).on("unhandledRejection", blame);
  process.on("exit", () => {
    const owner = owners?.getStore();
    owner?.monitor.blameExit(owner);
  });
}

function traceMicrotasks(): void {
  const enqueue = queueMicrotask;
  globalThis.queueMicrotask = (callback) => {
    if (typeof callback !== "function") return enqueue(callback);
    const owner = owners?.getStore();
    enqueue(() => {
      try {
        callback();
      } catch (error) {
        failedMicrotask = { owner };
        throw error;
      }
    });
  };
}

/** Knows which case of a batch is running. */
export class Monitor {
  /** The job that is running, by its place in the batch. */
  job = 0;
  /** Where the cases that are running stand in that job, if they are only a part of it. */
  offset = 0;
  isAwaiting = false;
  private index = 0;
  private interrupt: ((error: unknown) => void) | undefined;
  private uncaught: Map<number, Fault[]> | undefined = new Map();

  /** Following each callback to its case slows every promise down, and a command has no callbacks. */
  constructor(
    private readonly beacon: Beacon,
    private readonly tracesCallbacks: boolean,
  ) {}

  begin(position: number): void {
    const index = this.offset + position;
    this.index = index;
    latest = this;
    this.beacon.show(this.job, index);
    if (this.tracesCallbacks) owners?.enterWith({ monitor: this, job: this.job, index });
  }

  restartClock(): void {
    this.beacon.show(this.job, this.index);
  }

  /** Awaits a case, but rejects as soon as a callback of its own throws. */
  wait<T>(pending: PromiseLike<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.interrupt = reject;
      this.isAwaiting = true;
      pending.then(resolve, reject);
    }).finally(() => {
      this.isAwaiting = false;
    });
  }

  /** Records an uncaught error, unless the batch has been reported already. */
  blame({ job, index }: Omit<Owner, "monitor">, error: unknown, remark = ""): boolean {
    if (!this.uncaught) return false;
    const faults = this.uncaught.get(job) ?? [];
    if (!faults.some((fault) => fault.index === index)) {
      const message = remark + describeError(error);
      this.uncaught.set(job, [...faults, { ...faultOf(index, error), kind: "threw", message }]);
    }
    if (job === this.job && index === this.index) this.interrupt?.(error);
    return true;
  }

  /** An error that is no case's fails the one that is running, or ran last. */
  blameLatest(error: unknown): boolean {
    const remark = "this may have come from another case, or from the config: ";
    return this.blame({ job: this.job, index: this.index }, error, remark);
  }

  /** The pool blames a worker's death on the case that the beacon shows. */
  blameExit({ job, index }: Owner): void {
    if (this.uncaught) this.beacon.show(job, index);
  }

  /**
   * Ends the batch, and returns each job's uncaught errors. Node does not tell whose a timer is, so it
   * waits while there is any.
   */
  async finish(hasRunCases: boolean): Promise<ReadonlyMap<number, readonly Fault[]>> {
    if (owners && this.tracesCallbacks && hasRunCases) await untilIdle(() => this.restartClock());
    const uncaught = this.uncaught ?? new Map();
    this.uncaught = undefined;
    return uncaught;
  }
}

/** Waits until Node would exit but for the channel to the pool, or the grace is over. */
function untilIdle(onWaiting: () => void): Promise<void> {
  // The process is not about to exit, so the core must not hear that it is.
  const listeners = process.rawListeners("beforeExit") as NodeJS.BeforeExitListener[];
  process.removeAllListeners("beforeExit");
  return new Promise((resolve) => {
    const end = (): void => {
      process.channel?.ref();
      clearInterval(ticks);
      clearTimeout(grace);
      process.off("beforeExit", end);
      for (const listener of listeners) process.on("beforeExit", listener);
      resolve();
    };
    const ticks = setInterval(onWaiting, 5).unref();
    const grace = setTimeout(end, GRACE_MILLISECONDS).unref();
    process.on("beforeExit", end);
    process.channel?.unref();
  });
}
