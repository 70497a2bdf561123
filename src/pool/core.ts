import { availableParallelism } from "node:os";
import { basename } from "node:path";
import { UsageError } from "../files/errors.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../files/limits.js";
import { displayPath } from "../files/paths.js";
import {
  type CoreInfo,
  type CoreSource,
  MAX_WORKERS,
  type Pool,
  type StageInfo,
} from "../worker/protocol.js";
import { type Pace, Scheduler } from "./scheduler.js";
import { Supervisor } from "./supervisor.js";
import { stopEarlyThread, threadPool } from "./threads.js";

/**
 * Nothing is known of a user's core, so it starts with single cases in every worker. The built-in
 * one is fast once V8 has compiled it, which each thread pays for again: a second thread only slows
 * a small run down.
 */
const PACE: Record<Runtime, Pace> = {
  threads: { firstBatch: 512, casesPerWorker: 25_000 },
  processes: { firstBatch: 1, casesPerWorker: 0 },
};

type Runtime = "threads" | "processes";

export interface CoreOptions {
  readonly config?: string;
  /** The words of a command that stands in for every stage. */
  readonly exec?: readonly string[];
  readonly jobs?: number;
  readonly timeout?: number;
  /** Jobs will need processes of their own, even for the built-in core. */
  readonly isolate?: boolean;
}

/** A core as the main thread sees it: what its stages are, and workers that run them. */
export class Core {
  readonly exclude: readonly string[];
  /** Longest name first, since that one wins. */
  private readonly suiteStages: readonly StageInfo[];

  static async start({ config, exec, jobs, timeout, isolate }: CoreOptions): Promise<Core> {
    if (jobs !== undefined && !(Number.isInteger(jobs) && jobs > 0))
      throw new UsageError("jobs must be a whole number above 0");
    if (timeout !== undefined && !(timeout > 0))
      throw new UsageError("timeout must be a number of seconds above 0");
    const workers = Math.min(jobs ?? availableParallelism(), MAX_WORKERS);
    const runtime = config || exec || isolate ? "processes" : "threads";
    const source: CoreSource = { config, exec: exec && { command: exec, folder: process.cwd() } };
    const supervisor = new Supervisor(
      runtime === "threads" ? threadPool() : await processPool(),
      source,
    );
    try {
      const reply = await supervisor.call({ method: "describe" });
      if ("death" in reply) {
        const what = config ? displayPath(config) : "the built-in core";
        throw new UsageError(`cannot load ${what}: ${reply.death.fault.message}`);
      }
      const seconds = timeout ?? reply.answer.timeout ?? DEFAULT_TIMEOUT_SECONDS;
      const scheduler = new Scheduler(supervisor, workers, seconds, PACE[runtime]);
      return new Core(config, reply.answer, workers, scheduler, supervisor);
    } catch (error) {
      await supervisor.close();
      throw error;
    }
  }

  private constructor(
    readonly config: string | undefined,
    private readonly info: CoreInfo,
    readonly workers: number,
    readonly scheduler: Scheduler,
    private readonly supervisor: Supervisor,
  ) {
    this.exclude = info.exclude;
    this.suiteStages = info.stages
      .filter((stage) => !stage.consoleOnly)
      .sort((a, b) => b.name.length - a.name.length);
  }

  get suiteStageNames(): string[] {
    return this.info.stages.filter((stage) => !stage.consoleOnly).map(({ name }) => name);
  }

  stageNamed(name: string): StageInfo | undefined {
    return this.info.stages.find((stage) => stage.name.toLowerCase() === name.toLowerCase());
  }

  requireStageNamed(name: string): StageInfo {
    const stage = this.stageNamed(name);
    if (stage) return stage;
    const names = this.info.stages.map((stage) => stage.name).join(", ");
    throw new UsageError(`there is no stage named ${name}; the stages are ${names}`);
  }

  stageOfFile(path: string): StageInfo | undefined {
    const name = basename(path).toLowerCase();
    return this.suiteStages.find((stage) => name.startsWith(stage.name.toLowerCase()));
  }

  requireStageOfFile(path: string): StageInfo {
    const stage = this.stageOfFile(path);
    if (stage) return stage;
    const names = this.suiteStageNames.join(", ");
    throw new UsageError(
      `${displayPath(path)} matches no stage: its name must begin with one of ${names}`,
    );
  }

  async sources(): Promise<string[]> {
    const reply = await this.supervisor.call({ method: "sources" });
    return "answer" in reply ? reply.answer : [];
  }

  close(): Promise<void> {
    this.scheduler.stop();
    return this.supervisor.close();
  }
}

async function processPool(): Promise<Pool> {
  void stopEarlyThread();
  const { ProcessPool } = await import("./processes.js");
  return new ProcessPool();
}
