// Distributes jobs among the workers. A job is one file's cases. A batch is what a worker receives
// in one message: several small files, or a slice of a large one.
//
// The size of a batch is adjusted to each stage's measured speed. For example, with a target of 30
// ms a batch, a stage that takes 0.1 ms a case gets 300 cases at a time, and one that takes a
// second gets one. So a fast stage needs few messages, and a slow one still uses all the workers.

import { performance } from "node:perf_hooks";
import type { CaseContext } from "../api/stage.js";
import { FileError, UsageError } from "../files/errors.js";
import { MAX_FILE_BYTES, overLimit } from "../files/limits.js";
import { displayPath } from "../files/paths.js";
import { hidingRoot } from "../files/placeholders.js";
import type { Fault, Job, JobOutcome } from "../protocol/messages.js";
import {
  isCommand,
  isConversation,
  isIndependent,
  type StageInfo,
} from "../protocol/stage-info.js";
import type { Death, Supervisor } from "./supervisor.js";

/**
 * The most cases to send to a worker in one message. A small batch is over before the next garbage
 * collection, so the collector does not have to copy its strings.
 */
const MAX_BATCH_CASES = 2048;
const MAX_GROWTH = 16;
/**
 * If the code under test leaves timers running, a worker waits for them after each batch of cases.
 * To waste less time, a batch is then sized to run this many times as long as that wait. For
 * example, a wait of 250 ms leads to batches of one second.
 */
const WORK_PER_WAIT = 4;
/** The main thread counts as busy if its event loop is active for more than this share of time. */
const BUSY_SHARE = 0.5;
/** Multiplies the timeout of a leak check, which is slow: it collects garbage, or uses valgrind. */
const LEAK_CHECK_SLOWDOWN = 20;
/**
 * How much longer than a case's timeout to wait before killing a worker that runs a command. Such a
 * worker enforces the timeout itself, so that it can report the output so far. This delay gives it
 * time to do so. A program with a prompt gets the timeout twice: once to start, and once for a case.
 */
const COMMAND_GRACE_SECONDS = 5;

export interface Inputs {
  readonly length: number;
  at(index: number): string | undefined;
  slice(start: number, end: number): readonly string[];
}

/**
 * A request to run all of a file's cases. Each case's input and context are built only when that
 * case is sent to a worker.
 */
export interface FileJob extends Omit<Job, "inputs" | "contexts" | "timeout"> {
  readonly inputs: Inputs;
  readonly contextAt: (index: number) => CaseContext;
}

export interface Pace {
  /** How many cases to send to a worker at once, until the stage's speed is known. */
  readonly firstBatch: number;
  /** How long the cases sent to a worker in one message should take to run. */
  readonly batchMilliseconds: number;
  /**
   * The number of cases that justifies each extra worker. With 100, a run of 250 cases uses up to
   * three workers. 0 means no such limit.
   */
  readonly casesPerWorker: number;
  /** How long to use only one worker, since a short run may finish before a second could start. */
  readonly soloMilliseconds: number;
}

/** The results of some consecutive cases of a file. `start` is the index of the first of them. */
export interface Part extends JobOutcome {
  readonly start: number;
}

/** A job that has been submitted, with its callbacks and its progress. */
interface Order {
  readonly job: FileJob;
  readonly onPart: (part: Part) => void;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
  unfinishedSlices: number;
  bytes: number;
}

interface Slice {
  readonly order: Order;
  readonly start: number;
  readonly end: number;
  /**
   * True if these cases share state, and are being run again because the case after them killed the
   * worker. The file's remaining cases will not run, so the stage's `close()` is not called.
   */
  readonly cutShort?: boolean;
}

export class Scheduler {
  private queue: Slice[] = [];
  private queuedCases = 0;
  private totalCases = 0;
  private running = 0;
  private deathsOutsideCases = 0;
  /** The timer of the initial period with only one worker, or "over" once that period has ended. */
  private solo: NodeJS.Timeout | "over" | undefined;
  private readonly batchSizes = new Map<string, number>();
  private readonly waitingForRoom: (() => void)[] = [];
  /** Called after each batch with the number of cases that it ran. */
  onProgress: ((cases: number) => void) | undefined;
  /** The files that were slow last time. Each has a batch to itself, so none waits for another. */
  readonly slowFiles = new Set<string>();

  constructor(
    /** The workers to use. The core replaces them after a stage's `setup`. */
    public supervisor: Supervisor,
    private readonly maxWorkers: number,
    private readonly timeoutOf: (stage: StageInfo) => number,
    private readonly pace: Pace,
  ) {}

  /**
   * Queues a file's cases. They may be split among several workers, and `onPart` is called with
   * each group's results as they arrive, in any order.
   */
  run(job: FileJob, onPart: (part: Part) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const order: Order = { job, onPart, resolve, reject, unfinishedSlices: 1, bytes: 0 };
      this.queue.push({ order, start: 0, end: job.inputs.length });
      this.queuedCases += job.inputs.length;
      this.totalCases += job.inputs.length;
      if (this.solo === undefined) this.goOnSolo();
      // Dispatch on the next turn of the event loop, so files queued meanwhile can share the batch.
      if (this.queue.length === 1) setImmediate(() => this.dispatch());
    });
  }

  /**
   * Resolves when the queue has room for more work, or returns undefined if it has room now.
   * Callers wait for this before reading another file, so that few files are in memory at once.
   */
  room(): Promise<void> | undefined {
    return this.hasRoom() ? undefined : new Promise((resolve) => this.waitingForRoom.push(resolve));
  }

  stop(): void {
    this.queue = [];
    clearTimeout(this.solo);
  }

  /**
   * Lifts the limit of one worker that a run starts with. A timer calls this, but call it sooner if
   * there is clearly enough work for more workers.
   */
  endSolo(): void {
    clearTimeout(this.solo);
    this.solo = "over";
    this.dispatch();
  }

  /**
   * Limits the run to one worker for `soloMilliseconds`, and renews the limit while the main thread
   * is busy comparing results. More workers would then only compete with it for CPU time.
   */
  private goOnSolo(): void {
    const { soloMilliseconds } = this.pace;
    const before = performance.eventLoopUtilization();
    this.solo = setTimeout(() => {
      const isBusy = performance.eventLoopUtilization(before).utilization > BUSY_SHARE;
      if (isBusy && soloMilliseconds > 0) this.goOnSolo();
      else this.endSolo();
    }, soloMilliseconds);
  }

  private get workers(): number {
    if (this.solo !== "over") return 1;
    return Math.min(this.maxWorkers, Math.ceil((this.totalCases + 1) / this.pace.casesPerWorker));
  }

  private hasRoom(): boolean {
    const [next] = this.queue;
    return !next || this.queuedCases < this.batchSize(next) * this.workers;
  }

  private batchSize({ order }: Slice): number {
    return this.batchSizes.get(workOf(order.job)) ?? this.pace.firstBatch;
  }

  private dispatch(): void {
    while (this.running < this.workers && this.queue.length > 0) {
      const batch = this.takeBatch();
      this.runBatch(batch).catch((error) => {
        for (const { order } of batch) order.reject(error);
        this.dispatch();
      });
    }
    if (this.hasRoom()) for (const resolve of this.waitingForRoom.splice(0)) resolve();
  }

  private takeBatch(): Slice[] {
    const batch: Slice[] = [];
    const share = Math.ceil(this.queuedCases / (this.workers - this.running));
    let cases = 0;
    for (let slice = this.queue[0]; slice; slice = this.queue[0]) {
      const { job } = slice.order;
      const room = Math.max(1, Math.min(this.batchSize(slice), share)) - cases;
      const first = batch[0]?.order.job;
      const keepsApart = ({ alone, file }: FileJob): unknown => alone || this.slowFiles.has(file);
      if (first && (room <= 0 || keepsApart(job) || keepsApart(first))) break;
      if (first && workOf(job) !== workOf(first)) break;

      if (
        isIndependent(job.stage) &&
        !job.alone &&
        !job.callback &&
        slice.end - slice.start > room
      ) {
        this.queue[0] = { ...slice, start: slice.start + room };
        slice = { ...slice, end: slice.start + room };
        slice.order.unfinishedSlices++;
      } else {
        this.queue.shift();
      }
      batch.push(slice);
      cases += slice.end - slice.start;
    }
    this.queuedCases -= cases;
    return batch;
  }

  private async runBatch(batch: readonly Slice[]): Promise<void> {
    const jobs = batch.map((slice) => this.jobFor(slice));
    const [first] = jobs;
    const own = first?.timeout ?? 0;
    const timeout =
      first && isCommand(first.stage) && !first.callback
        ? own * (isConversation(first.stage) ? 2 : 1) + COMMAND_GRACE_SECONDS
        : own;
    this.running++;
    const reply = await this.supervisor
      .call({ method: "run", jobs }, timeout)
      .finally(() => this.running--);
    if ("death" in reply) return this.recover(batch, reply.death);

    this.deathsOutsideCases = 0;
    const { outcomes, milliseconds, waited } = reply.answer;
    const cases = jobs.reduce((sum, job) => sum + job.inputs.length, 0);
    if (batch[0]) this.resize(batch[0], cases, milliseconds, waited);
    // Send the next batch first, so that the worker is busy while these results are compared.
    this.dispatch();
    batch.forEach((slice, position) => {
      const outcome = outcomes[position];
      if (outcome) this.finish(slice.order, { start: slice.start, ...outcome });
    });
    if (!jobs[0]?.callback) this.onProgress?.(cases);
  }

  private jobFor({ order, start, end, cutShort }: Slice): Job {
    const { contextAt, ...job } = order.job;
    const inputs = job.inputs.slice(start, end);
    return {
      ...job,
      inputs,
      contexts: job.stage.isBuiltIn ? undefined : inputs.map((_, at) => contextAt(start + at)),
      ending: cutShort ? "hold" : job.ending,
      timeout: this.timeoutOf(job.stage) * (job.measure ? LEAK_CHECK_SLOWDOWN : 1),
    };
  }

  private resize(slice: Slice, cases: number, milliseconds: number, waited: number): void {
    const wanted = Math.max(this.pace.batchMilliseconds, waited * WORK_PER_WAIT);
    const fitting = Math.ceil((cases * wanted) / Math.max(milliseconds, 0.01));
    const size = Math.min(fitting, this.batchSize(slice) * MAX_GROWTH, MAX_BATCH_CASES);
    if (size > 0) this.batchSizes.set(workOf(slice.order.job), size);
  }

  /**
   * Handles a worker's death. The results of its whole batch are lost, so the cases are queued
   * again, except the one that was running when it died.
   */
  private recover(batch: readonly Slice[], { job, fault }: Death): void {
    const guilty = job === undefined ? undefined : batch[job];
    if (!guilty && ++this.deathsOutsideCases > 2 * this.workers) {
      throw new UsageError(`the workers keep stopping outside any case: ${fault.message}`);
    }
    const again = batch.flatMap((slice) => (slice === guilty ? this.blame(slice, fault) : [slice]));
    this.queue.unshift(...again);
    for (const { start, end } of again) this.queuedCases += end - start;
    this.dispatch();
  }

  /**
   * Fails the case that killed its worker, and returns the ranges of cases before and after it that
   * must be queued again.
   */
  private blame({ order, start, end }: Slice, fault: Fault): Slice[] {
    const { stage, measure, callback } = order.job;
    const goesOn = !measure && !callback;
    const at = start + fault.index;
    const rest: Slice[] = [];
    if (goesOn && at > start) rest.push({ order, start, end: at, cutShort: !isIndependent(stage) });
    if (goesOn && at + 1 < end && isIndependent(stage)) rest.push({ order, start: at + 1, end });
    order.unfinishedSlices += rest.length;
    this.finish(order, { start: at, views: [], faults: [{ ...fault, index: 0 }] });
    return rest;
  }

  private finish(order: Order, part: Part): void {
    order.onPart(part.faults.length > 0 ? withPathsHidden(part, order.job.stage) : part);
    order.bytes += part.views[0]?.entries.length ?? 0;
    if (order.bytes > MAX_FILE_BYTES) {
      order.reject(
        new FileError(
          overLimit(`the transcript of ${displayPath(order.job.file)}`, MAX_FILE_BYTES),
        ),
      );
      this.queue = this.queue.filter((slice) => slice.order !== order);
      this.queuedCases = this.queue.reduce((sum, { start, end }) => sum + end - start, 0);
    } else if (--order.unfinishedSlices === 0) {
      order.resolve();
    }
  }
}

/** Keeps the checkout's path out of the faults' messages, and so out of every report. */
function withPathsHidden(part: Part, { root }: StageInfo): Part {
  const hide = hidingRoot(root);
  const faults = part.faults.map((fault) => ({ ...fault, message: hide(fault.message) }));
  return { ...part, faults };
}

/**
 * Returns a key shared by jobs that run at a similar speed, because they call the same function
 * (such as `run` or `normalize`) of the same stage.
 */
function workOf({ stage, callback }: FileJob): string {
  return callback ? `${stage.id} ${callback.name}` : String(stage.id);
}
