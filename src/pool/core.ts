import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { UsageError } from "../files/errors.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../files/limits.js";
import { displayPath } from "../files/paths.js";
import type { Answer, Call, CoreSource } from "../protocol/messages.js";
import type { CoreInfo, StageInfo } from "../protocol/stage-info.js";
import { poolOf } from "./head-start.js";
import { MAX_WORKERS, type Runtime, WORKER_ENTRY } from "./pool.js";
import { type Pace, Scheduler } from "./scheduler.js";
import { Supervisor } from "./supervisor.js";

/**
 * Nothing is known of a user's core, so it starts with single cases. The built-in one is fast once
 * V8 has compiled it, which each thread pays for again: a second thread only slows a small run down.
 */
const PACE: Record<Runtime, Pace> = {
  threads: { firstBatch: 512, batchMilliseconds: 30, casesPerWorker: 25_000, soloMilliseconds: 0 },
  processes: { firstBatch: 1, batchMilliseconds: 30, casesPerWorker: 0, soloMilliseconds: 100 },
};

export interface CoreOptions {
  readonly config?: string;
  /** A command that stands in for every stage, and the golden of a file that only it takes. */
  readonly exec?: { readonly command: string; readonly golden?: string };
  readonly jobs?: number;
  readonly timeout?: number;
  /** Run in one worker, which waits for a debugger. */
  readonly inspect?: boolean;
  /** Jobs will need processes of their own, even for the built-in core. */
  readonly isolate?: boolean;
  /** The config's `setup` has run already. */
  readonly isSetUp?: boolean;
  /** Told of the config once it has loaded, before its setup. */
  readonly onLoad?: (config: string | undefined, info: CoreInfo) => Promise<void>;
  /** Told of the files that the core is made of, as they come to be known. */
  readonly onSources?: (paths: readonly string[]) => void;
}

/** A core as the main thread sees it: what its stages are, and workers that run them. */
export class Core {
  readonly workers: number;
  readonly scheduler: Scheduler;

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

    // In its own repository the built-in core is rebuilt as it is edited.
    onSources?.([fileURLToPath(WORKER_ENTRY)]);
    const first = await hire(source);
    const ask = async <C extends Call>(call: C, timeout?: number): Promise<Answer<C>> => {
      const reply = await first.call(call, timeout);
      if ("answer" in reply) return reply.answer;
      const what = config ? displayPath(config) : "the built-in core";
      const failure = call.method === "setup" ? "setup failed" : `cannot load ${what}`;
      throw new UsageError(`${failure}: ${reply.death.fault.message}`);
    };
    try {
      const info = await ask({ method: "describe" });
      await options.onLoad?.(config, info);
      const runsSetup = info.hasSetup && !options.isSetUp;
      if (runsSetup) await ask({ method: "setup" }, Infinity);
      if (!runsSetup && !inspect) return new Core(info, options, runtime, first);
      // The setup may have rebuilt what the first worker has loaded.
      return new Core(info, options, runtime, await hire({ ...source, inspect }), first);
    } catch (error) {
      await first.close();
      throw error;
    }
  }

  private constructor(
    readonly info: CoreInfo,
    readonly options: CoreOptions,
    runtime: Runtime,
    private readonly supervisor: Supervisor,
    /** It is kept to the end, and with it a server that the setup has started. */
    private readonly former?: Supervisor,
  ) {
    const { jobs = availableParallelism(), timeout, inspect } = options;
    this.workers = inspect ? 1 : Math.min(jobs, MAX_WORKERS);
    const timeoutOf = (stage: StageInfo): number =>
      inspect ? Infinity : (timeout ?? stage.timeout ?? info.timeout ?? DEFAULT_TIMEOUT_SECONDS);
    this.scheduler = new Scheduler(supervisor, this.workers, timeoutOf, PACE[runtime]);
  }

  /** Under `--exec` a name may have several. */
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
    await Promise.all([this.supervisor.close(), this.former?.close()]);
  }
}
