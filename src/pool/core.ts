import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { FileError, UsageError } from "../files/errors.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../files/limits.js";
import { displayPath } from "../files/paths.js";
import { hidingRoot } from "../files/placeholders.js";
import type { CoreSource } from "../protocol/messages.js";
import type { CoreInfo, StageInfo } from "../protocol/stage-info.js";
import { poolOf } from "./head-start.js";
import { MAX_WORKERS, type Runtime, WORKER_ENTRY } from "./pool.js";
import { type Pace, Scheduler } from "./scheduler.js";
import { Supervisor } from "./supervisor.js";

/**
 * Scheduling settings for each kind of worker.
 *
 * Processes run a user's code. Its speed is unknown, so they start with one case at a time.
 *
 * Threads run regtest's built-in BASIC compiler, which is fast only once V8 has optimised it. Every
 * new thread has to go through that warm-up, so extra threads are used only for large runs.
 */
const PACE: Record<Runtime, Pace> = {
  threads: { firstBatch: 512, batchMilliseconds: 30, casesPerWorker: 25_000, soloMilliseconds: 0 },
  processes: { firstBatch: 1, batchMilliseconds: 30, casesPerWorker: 0, soloMilliseconds: 100 },
};

export interface CoreOptions {
  readonly config?: string;
  /**
   * `command` comes from `--exec`, and runs in place of every stage. `golden` comes from
   * `--golden`. It is a template, such as `{file}.txt`, for the golden of a file that belongs to no
   * stage.
   */
  readonly exec?: { readonly command: string; readonly golden?: string };
  readonly jobs?: number;
  readonly timeout?: number;
  /** True to run in a single worker, which waits for a debugger to attach. */
  readonly inspect?: boolean;
  /**
   * True to use worker processes even with no config, when threads would otherwise be used. Set it
   * if some cases will need a fresh process.
   */
  readonly isolate?: boolean;
  /** True if no `setup` command is to run, because they already have or because no case will. */
  readonly isSetUp?: boolean;
  /** Called once the config has loaded, before its `setup` command runs. */
  readonly onLoad?: (config: string | undefined, info: CoreInfo) => Promise<void>;
  /** Called each time that a `setup` command has finished. */
  readonly onSetUp?: () => void;
  /** Called with the source paths of the code under test, as they are discovered. */
  readonly onSources?: (paths: readonly string[]) => void;
}

/**
 * The main thread's handle on a core (the code under test). It has a description of the core's
 * stages, and the workers that run them. Only the workers load the core's code.
 */
export class Core {
  readonly workers: number;
  readonly scheduler: Scheduler;
  /** For each stage's `setup` command that has been started: why it failed, if it did. */
  private readonly setups = new Map<string, Promise<string | undefined>>();
  /** The workers that ran a `setup`. They are kept so that any server it started keeps running. */
  private readonly retired: Supervisor[] = [];

  static async start(options: CoreOptions): Promise<Core> {
    const { config, exec, inspect, isolate, onSources } = options;
    const runtime = config || exec || isolate || inspect ? "processes" : "threads";
    const source: CoreSource = {
      config,
      exec: exec && { ...exec, folder: process.cwd() },
      tellSources: onSources && runtime === "processes",
    };
    const hire = async (source: CoreSource): Promise<Supervisor> =>
      new Supervisor(await poolOf(runtime), source, onSources);

    // Have `--watch` watch the worker's own bundle too. It contains the built-in BASIC compiler,
    // and is rebuilt after each edit when developing regtest itself.
    onSources?.([fileURLToPath(WORKER_ENTRY)]);
    const first = await hire(source);
    try {
      const reply = await first.call({ method: "describe" });
      const what = config ? displayPath(config) : "the built-in core";
      if ("death" in reply)
        throw new UsageError(`cannot load ${what}: ${reply.death.fault.message}`);
      const info = reply.answer;
      await options.onLoad?.(config, info);
      const core = new Core(info, options, runtime, first, () => hire({ ...source, inspect }));
      const runsSetup = info.hasSetup && !options.isSetUp;
      const failure = runsSetup ? await core.runSetup(undefined) : undefined;
      if (failure !== undefined) throw new UsageError(`setup failed: ${failure}`);
      if (runsSetup || inspect) await core.replaceWorkers();
      return core;
    } catch (error) {
      await first.close();
      throw error;
    }
  }

  private constructor(
    readonly info: CoreInfo,
    readonly options: CoreOptions,
    runtime: Runtime,
    supervisor: Supervisor,
    private readonly hire: () => Promise<Supervisor>,
  ) {
    const { jobs = availableParallelism(), timeout, inspect } = options;
    this.workers = inspect ? 1 : Math.min(jobs, MAX_WORKERS);
    const timeoutOf = (stage: StageInfo): number =>
      inspect ? Infinity : (timeout ?? stage.timeout ?? info.timeout ?? DEFAULT_TIMEOUT_SECONDS);
    this.scheduler = new Scheduler(supervisor, this.workers, timeoutOf, PACE[runtime]);
  }

  /**
   * Runs a stage's `setup` command, unless it has run already. Throws a `FileError` if it failed, so
   * that only this stage's tests fail.
   */
  async setUp({ id, name, setup }: StageInfo): Promise<void> {
    if (setup === undefined || this.options.isSetUp) return;
    const run = async (): Promise<string | undefined> => {
      const failure = await this.runSetup(id);
      if (failure === undefined && !this.options.inspect) await this.replaceWorkers();
      return failure;
    };
    if (!this.setups.has(setup)) this.setups.set(setup, run());
    const failure = await this.setups.get(setup);
    if (failure !== undefined)
      throw new FileError(`the setup of the stage ${name} failed: ${failure}`);
  }

  private async runSetup(stage: number | undefined): Promise<string | undefined> {
    const reply = await this.scheduler.supervisor.call({ method: "setup", stage }, Infinity);
    this.options.onSetUp?.();
    const failure = "death" in reply ? reply.death.fault.message : reply.answer;
    return failure && hidingRoot(this.info.stages[0]?.root ?? "/")(failure);
  }

  /** Switches to new workers, because a `setup` may have rebuilt code that the old have loaded. */
  private async replaceWorkers(): Promise<void> {
    this.retired.push(this.scheduler.supervisor);
    this.scheduler.supervisor = await this.hire();
  }

  /**
   * Returns the stages with this name, ignoring letter case. Two can share a name: `--exec` adds
   * one stage for `.dat` files and one for other files, and calls both `exec`.
   */
  stagesNamed(name: string): StageInfo[] {
    return this.info.stages.filter((stage) => stage.name.toLowerCase() === name.toLowerCase());
  }

  requireStageNamed(name: string): StageInfo {
    const [stage] = this.stagesNamed(name);
    if (stage) return stage;
    const names = [...new Set(this.info.stages.map((stage) => stage.name))].join(", ");
    throw new UsageError(`there is no stage named ${name}; the stages are ${names}`);
  }

  async close(): Promise<void> {
    this.scheduler.stop();
    await Promise.all([this.scheduler.supervisor, ...this.retired].map((each) => each.close()));
  }
}
