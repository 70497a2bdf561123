// A worker's request loop: loads the core (the stages under test) on the first request, and then
// answers requests from the main thread.

import { scriptOf } from "../commands/script.js";
import { type LoadedCore, loadCore } from "../config/load-core.js";
import { orUndefined, UsageError } from "../files/errors.js";
import { useScratchBeside } from "../files/scratch.js";
import { newSources, trackSources } from "../files/sources.js";
import type { BuiltIns } from "../protocol/built-ins.js";
import { CaseFault } from "../protocol/faults.js";
import type {
  Answer,
  Call,
  CoreSource,
  Job,
  JobOutcome,
  Reply,
  Request,
} from "../protocol/messages.js";
import { isCommand } from "../protocol/stage-info.js";
import { Beacon } from "./beacon.js";
import { labelLogs } from "./log-labels.js";
import { catchUncaughtErrors, Monitor, runningCase } from "./monitor.js";
import { runJob } from "./run-job.js";

export type Handler = (request: Request) => Promise<Reply>;

/**
 * Sets up this thread or process as a worker. A process receives its requests over IPC. In a
 * thread, the pool calls the returned handler directly.
 */
export function serve(builtIns: BuiltIns): Handler {
  let core: Promise<LoadedCore> | undefined;
  const handle: Handler = async (request) => {
    if (typeof request.beacon === "string") useScratchBeside(request.beacon);
    try {
      core ??= load(request.source, builtIns);
      return { answer: await answer(await core, request), sources: newSources() };
    } catch (error) {
      if (error instanceof UsageError) return { usageError: error.message, sources: newSources() };
      throw error;
    }
  };

  if (process.send) listen(handle);
  else guardThread();
  return handle;
}

async function load(source: CoreSource, builtIns: BuiltIns): Promise<LoadedCore> {
  if (source.inspect) (await import("../config/modules/debugging.js")).waitForDebugger();
  if (source.tellSources) trackSources();
  return loadCore(source, builtIns);
}

function guardThread(): void {
  // Redirect the thread's stdout to stderr, so that whatever the code under test prints stays out
  // of the report. A worker process does not need this: its stdout is already copied to stderr.
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // The pool would not notice if this thread exited, so make `process.exit` throw instead.
  process.exit = (code) => {
    throw new CaseFault("crashed", `it called process.exit(${code ?? ""})`);
  };
}

/**
 * Makes writes to stdout and stderr blocking. Otherwise Node buffers what does not fit in the pipe,
 * and a crash would lose that output. Node has no public API for this.
 */
function writeLogsAtOnce(): void {
  for (const stream of [process.stdout, process.stderr])
    Reflect.get(stream, "_handle")?.setBlocking?.(true);
}

function listen(handle: Handler): void {
  const send = process.send?.bind(process);
  // Hide `process.send`, or the code under test might send its own messages on the pool's channel.
  process.send = undefined;
  catchUncaughtErrors();
  writeLogsAtOnce();
  labelLogs(runningCase);
  process.on("message", async (request: Request) => {
    const reply = await handle(request).catch((error): Reply => ({ usageError: String(error) }));
    send?.(reply);
  });
  process.on("disconnect", async () => {
    const { killTrees } = await import("../commands/kill.js");
    if (process.env.NODE_V8_COVERAGE) process.getBuiltinModule("node:v8").takeCoverage();
    killTrees([process]);
  });
}

async function answer(core: LoadedCore, { call, beacon }: Request): Promise<Answer<Call>> {
  switch (call.method) {
    case "describe":
      // The worker would otherwise be idle while the main thread looks for the tests.
      if (core.info.stages.some(isCommand)) setImmediate(prepareShell);
      return core.info;
    case "setup": {
      const own = core.stages[call.stage ?? -1]?.options.setup;
      const script = own === undefined ? (core.setup ?? []) : scriptOf(own);
      return (await import("../commands/command-stage.js")).runSetup(script, core.folder);
    }
    case "run":
      return runBatch(core, call.jobs, new Beacon(beacon));
  }
}

/** If the shell cannot be started, the first command reports why. */
async function prepareShell(): Promise<void> {
  orUndefined((await import("../commands/shell/shell.js")).Shell.prepare);
}

async function runBatch(
  core: LoadedCore,
  jobs: readonly Job[],
  beacon: Beacon,
): Promise<Answer<Call>> {
  const monitor = new Monitor(beacon, !jobs.every(({ stage }) => isCommand(stage)), jobs);
  const started = performance.now();
  const outcomes: JobOutcome[] = [];
  for (const job of jobs) {
    const stage = core.stages[job.stage.id];
    if (stage?.info.name !== job.stage.name)
      throw new UsageError(
        `the config's stages changed during the run, and ${job.stage.name} was removed or moved; run regtest again`,
      );
    monitor.job = outcomes.length;
    const run = job.callback
      ? (await import("./callbacks.js")).runCallback
      : job.measure
        ? (await import("./measure-job.js")).measureMemory
        : runJob;
    const begun = performance.now();
    outcomes.push({ ...(await run(stage, job, monitor)), milliseconds: performance.now() - begun });
  }
  const milliseconds = performance.now() - started;

  const uncaught = await monitor.finish(jobs.some(({ callback }) => !callback));
  const waited = performance.now() - started - milliseconds;
  beacon.close();
  const withUncaught = (outcome: JobOutcome, job: number): JobOutcome => ({
    ...outcome,
    faults: [...(uncaught.get(job) ?? []), ...outcome.faults],
  });
  return { outcomes: outcomes.map(withUncaught), milliseconds, waited };
}
