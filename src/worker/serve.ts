import { UsageError } from "../files/errors.js";
import { Beacon } from "./beacon.js";
import { CaseFault } from "./describe-error.js";
import { type LoadedCore, loadCore, type Stages } from "./load-core.js";
import { catchStrayErrors, Monitor } from "./monitor.js";
import type { Answer, Call, Job, Outcome, Reply, Request } from "./protocol.js";
import { runJob } from "./run-job.js";

export type Handler = (request: Request) => Promise<Reply>;

/** Makes this thread or process a worker. A thread's pool calls the handler that is returned. */
export function serve(builtIn: Stages): Handler {
  let core: Promise<LoadedCore> | undefined;
  const handle: Handler = async (request) => {
    try {
      core ??= loadCore(request.source, builtIn);
      return { answer: await answer(await core, request) };
    } catch (error) {
      if (error instanceof UsageError) return { usageError: error.message };
      throw error;
    }
  };

  if (process.send) listen(handle);
  else guardThread();
  return handle;
}

function guardThread(): void {
  // Whatever a core logs must stay out of the report. A worker process's stdout is our stderr already.
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // The pool would never hear of a thread that exits.
  process.exit = (code) => {
    throw new CaseFault("crashed", `it called process.exit(${code ?? ""})`);
  };
}

function listen(handle: Handler): void {
  const send = process.send?.bind(process);
  // A core that finds this takes it for a channel of its own.
  process.send = undefined;
  catchStrayErrors();
  process.on("message", async (request: Request) => {
    const reply = await handle(request).catch((error): Reply => ({ usageError: String(error) }));
    for (const stream of [process.stdout, process.stderr]) {
      if (stream.writableLength > 0) await new Promise((resolve) => stream.write("", resolve));
    }
    send?.(reply);
  });
  process.on("disconnect", async () => (await import("./kill.js")).killTrees([process]));
}

async function answer(core: LoadedCore, { call, beacon }: Request): Promise<Answer<Call>> {
  switch (call.method) {
    case "describe":
      return core.info;
    case "sources":
      return (await import("./sources.js")).sourcesOf(core);
    case "run":
      return runBatch(core, call.jobs, new Beacon(beacon));
  }
}

async function runBatch(
  core: LoadedCore,
  jobs: readonly Job[],
  beacon: Beacon,
): Promise<Answer<Call>> {
  const started = performance.now();
  const monitor = new Monitor(beacon);
  const outcomes: Outcome[] = [];
  for (const job of jobs) {
    monitor.job = outcomes.length;
    const run = job.measure ? (await import("./memory/measure.js")).measureMemory : runJob;
    outcomes.push(await run(core, job, monitor));
  }
  const milliseconds = performance.now() - started;

  const strays = await monitor.finish();
  beacon.close();
  const withStrays = (outcome: Outcome, job: number): Outcome => ({
    ...outcome,
    faults: [...(strays.get(job) ?? []), ...outcome.faults],
  });
  return { outcomes: outcomes.map(withStrays), milliseconds };
}
