// Runs cases through a stage. `regtest`, `memtest`, `-t` and the consoles all come through here.

import type { Session, Stage } from "../api/stage.js";
import { CaseFault } from "./describe-error.js";
import type { LoadedCore } from "./load-core.js";
import type { Monitor } from "./monitor.js";
import { Printer } from "./printer.js";
import type { Job, Outcome } from "./protocol.js";

/** The session that a console keeps open between its lines. */
let held: Session | undefined;

export async function runJob(core: LoadedCore, job: Job, monitor: Monitor): Promise<Outcome> {
  const printer = new Printer(job, core.replace);
  const stage = stageOf(core, job);
  try {
    monitor.begin(0);
    if ("command" in stage && job.stage.kind === "file command") {
      const { invocationForFile, runCommand } = await import("./commands/command.js");
      printer.printTranscript(
        await runCommand(invocationForFile(stage.command, core.folder, job.file)),
      );
    } else {
      const session = (job.resume && held) || (await monitor.wait(openSession(stage, core.folder)));
      await runSession(session, job, printer, monitor);
    }
  } catch (error) {
    printer.printFault(error);
  }
  return printer.outcome();
}

export function stageOf({ stages }: LoadedCore, { stage: { name } }: Job): Stage {
  const stage = stages[name];
  if (!stage) throw new Error(`the config has lost its stage ${name} during the run`);
  return stage;
}

async function runSession(
  session: Session,
  job: Job,
  printer: Printer,
  monitor: Monitor,
): Promise<void> {
  let index = 0;
  for (const input of job.inputs) {
    monitor.begin(index++);
    try {
      const output = session.run(input);
      printer.printCase(input, isPromise(output) ? await monitor.wait(output) : output);
    } catch (error) {
      printer.printFault(error);
    }
    if (printer.isFull) return;
  }

  if (job.ending !== "close") held = session;
  else if (job.resume) held = undefined;
  if (job.ending === "hold") return;
  if (job.stage.kind === "session") monitor.begin(index);
  const closing = job.ending === "list" ? session.list?.() : session.close?.();
  printer.printClosing(isPromise(closing) ? await monitor.wait(closing) : closing);
}

/** Any stage that takes a case at a time, as a session. */
async function openSession(stage: Stage, folder: string): Promise<Session> {
  if ("command" in stage) {
    const { invocationForCase, runCommand } = await import("./commands/command.js");
    return { run: (input) => runCommand(invocationForCase(stage.command, folder, input)) };
  }
  if (!("open" in stage)) return { run: (input) => stage.run(input), close: () => stage.footer };
  const session = await stage.open();
  if (typeof session?.run === "function") return session;
  throw new CaseFault("threw", "the stage's open() must return an object with a run function");
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === "object" && typeof (value as PromiseLike<unknown> | null)?.then === "function"
  );
}
