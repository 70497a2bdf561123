// Tracks which case a worker is running, and attributes uncaught errors to the right case.
//
// For example, case 1 may start a timer that throws while case 3 is running. Each case runs in its
// own `AsyncLocalStorage` context, which the timer inherits, so case 1 is the one that fails.

import { AsyncLocalStorage } from "node:async_hooks";
import { describeError, faultOf } from "../protocol/faults.js";
import type { Fault, Job } from "../protocol/messages.js";
import type { Beacon } from "./beacon.js";

/** How long to wait after the last case for pending timers and promises, in case one throws. */
const GRACE_MILLISECONDS = 250;

interface Owner {
  readonly monitor: Monitor;
  readonly job: number;
  readonly index: number;
}

let owners: AsyncLocalStorage<Owner> | undefined;

/** The monitor that most recently started a case. */
let latest: Monitor | undefined;

/**
 * Records which case queued a microtask that has just thrown. Node leaves the microtask's async
 * context before it reports the error, so the error handler cannot look that up itself.
 */
let failedMicrotask: { readonly owner: Owner | undefined } | undefined;

/**
 * Installs handlers for uncaught errors. If a timer throws, or a promise that nobody awaits is
 * rejected, the case that created the timer or promise fails.
 */
export function catchUncaughtErrors(): void {
  owners = new AsyncLocalStorage();
  traceMicrotasks();
  const blame = (error: unknown): void => {
    const owner = failedMicrotask ? failedMicrotask.owner : owners?.getStore();
    failedMicrotask = undefined;
    if (owner?.monitor.blame(owner, error)) return;
    // The error could not be given to the case that caused it. Blame the latest case instead if:
    // - the cause is unknown, or
    // - the cause is an earlier case whose result has already been sent, and the latest case is
    //   still running. The latest case may depend on a timer or process that the earlier one
    //   started.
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

/** Returns the case whose code is running now, even if that code is a timer that it started. */
export function runningCase(): { job: Job; index: number } | undefined {
  const owner = owners?.getStore();
  const job = owner?.monitor.jobs[owner.job];
  return job && { job, index: owner.index };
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

/** Tracks the running case, and collects uncaught errors, for one request from the main thread. */
export class Monitor {
  /** The index of the running job (one file's cases) in the main thread's request. */
  job = 0;
  /**
   * Added to each case's index. Under valgrind, each case of a file is run as a list of one, so its
   * index would always be 0. This offset restores its real position.
   */
  offset = 0;
  isAwaiting = false;
  private index = 0;
  private interrupt: ((error: unknown) => void) | undefined;
  private uncaught: Map<number, Fault[]> | undefined = new Map();

  /**
   * `tracesCallbacks` turns on tracking of which case created each asynchronous callback. That
   * slows down every promise, so it is off for command stages, which have no such callbacks.
   */
  constructor(
    private readonly beacon: Beacon,
    private readonly tracesCallbacks: boolean,
    readonly jobs: readonly Job[] = [],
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

  /** Awaits a case's result, but rejects as soon as an uncaught error is blamed on that case. */
  wait<T>(pending: PromiseLike<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.interrupt = reject;
      this.isAwaiting = true;
      pending.then(resolve, reject);
    }).finally(() => {
      this.isAwaiting = false;
    });
  }

  /**
   * Records an uncaught error for a case. Returns false if it is too late: `finish` has returned.
   */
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

  /** Blames an error of uncertain origin on the case that is running, or that ran last. */
  blameLatest(error: unknown): boolean {
    const remark = "this may have come from another case, or from the config: ";
    return this.blame({ job: this.job, index: this.index }, error, remark);
  }

  /**
   * Points the beacon (the worker's recorded position) at the case that is making the process exit.
   * The main thread blames a worker's death on whichever case the beacon shows.
   */
  blameExit({ job, index }: Owner): void {
    if (this.uncaught) this.beacon.show(job, index);
  }

  /**
   * Stops collecting uncaught errors, and returns them by job index. It first waits up to
   * `GRACE_MILLISECONDS` for pending timers, in case one throws. The wait covers every timer,
   * because Node does not say which case a pending timer belongs to.
   */
  async finish(hasRunCases: boolean): Promise<ReadonlyMap<number, readonly Fault[]>> {
    if (owners && this.tracesCallbacks && hasRunCases) await untilIdle(() => this.restartClock());
    const uncaught = this.uncaught ?? new Map();
    this.uncaught = undefined;
    return uncaught;
  }
}

/**
 * Waits until only the IPC channel to the parent process is keeping Node alive, or until
 * `GRACE_MILLISECONDS` have passed.
 */
function untilIdle(onWaiting: () => void): Promise<void> {
  // Idleness is detected with the `beforeExit` event. The process is not really exiting, so the
  // user's own listeners are removed until the wait is over.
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
