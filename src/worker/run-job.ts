// Runs a job (some or all of one file's cases) through a stage, inside a worker. Every way of
// running a case comes through this file, including leak checks and the interactive console.
//
// Most stages are wrapped in a `Runner`, so that a job with two cases is `open()`, `run(a)`,
// `run(b)`, `close()`. The exception is a command that takes a whole `.dat` file, which is started
// just once. A `Printer` collects the outputs and failures. A `Monitor` tells the main thread which
// case is running, so that the right case is blamed for a hang or a crash.

import type { CaseContext, FunctionStage, Session, SessionStage } from "../api/stage.js";
import type { CommandOptions } from "../commands/command-stage.js";
import type { Wrapper } from "../commands/pipeline.js";
import { CaseFault, faultOf, SessionEnded, SessionOver } from "../protocol/faults.js";
import { type LoadedStage, withParts } from "../protocol/loaded-stage.js";
import { type Job, type JobOutcome, WHOLE_FILE } from "../protocol/messages.js";
import { hasSession } from "../protocol/stage-info.js";
import type { Monitor } from "./monitor.js";
import { Printer } from "./printer.js";

/** A common interface for all the kinds of stage that run one case at a time. */
export interface Runner extends Omit<Session<unknown>, "run"> {
  run(input: string, context?: CaseContext): unknown;
}

const UNREAD_ATTRIBUTES =
  "it is not updated, since the stage never read context.attributes, and so has ignored the case's attributes";

/**
 * The opened stage that is kept between jobs, so that regtest's interactive console keeps its state
 * from one input to the next.
 */
let held: Runner | undefined;

/**
 * Runs a job's cases, and returns their outputs and faults. If `wrapper` is given, such as
 * valgrind, every program that a command starts is run under it.
 */
export async function runJob(
  stage: LoadedStage,
  job: Job,
  monitor: Monitor,
  wrapper?: Wrapper,
): Promise<JobOutcome> {
  const printer = new Printer(job, stage);
  const options: CommandOptions = {
    wrapper,
    note: (message) => printer.addNote(message),
    restartClock: () => monitor.restartClock(),
    skipFile: (reason) => printer.skipFile(reason),
    tellExit: (exit) => printer.tellExit(exit),
    tellCommand: (command) => printer.tellCommand(command),
  };
  monitor.begin(0);
  try {
    if (stage.info.kind === "file command") {
      const { runFileCommand } = await import("../commands/command-stage.js");
      printer.printWhole(await runFileCommand(stage, job, options));
    } else {
      const runner = (job.resume && held) || (await monitor.wait(open(stage, job, options)));
      await runCases(runner, job, printer, monitor);
    }
  } catch (error) {
    if (stage.info.kind === "file command")
      return {
        views: [],
        faults: [faultOf(WHOLE_FILE, error)],
        commands: printer.outcome().commands,
      };
    if (job.resume) held = undefined;
    printer.printFault(error);
  }
  return printer.outcome();
}

async function runCases(
  runner: Runner,
  job: Job,
  printer: Printer,
  monitor: Monitor,
): Promise<void> {
  const { inputs, contexts } = job;
  let index = 0;
  for (const input of inputs) {
    // Start this case's timeout. For the first case, `runJob` has already done so. But if the stage
    // keeps state between cases, start it again, so that the time spent in `open()` does not count.
    if (index > 0 || hasSession(job.stage)) monitor.begin(index);
    try {
      const given = contexts?.[index];
      const context = given && withParts(given, input, job.stage);
      const watch = context?.attributes && watchAttributes(context);
      const output = runner.run(input, watch?.context ?? context);
      printer.printCase(input, isPromise(output) ? await monitor.wait(output) : output);
      if (watch && !watch.wasRead()) {
        const names = Object.keys(context?.attributes ?? {}).join(", ");
        printer.remark({ refusal: `${UNREAD_ATTRIBUTES}: ${names}` });
      }
    } catch (error) {
      if (error instanceof SessionOver) return;
      if (error instanceof SessionEnded) throw error;
      printer.printFault(error);
    }
    if (printer.isFull) return;
    index++;
  }

  if (job.ending !== "close") held = runner;
  else if (job.resume) held = undefined;
  if (job.ending === "hold") return;
  if (hasSession(job.stage)) monitor.begin(index);
  const closing = job.ending === "list" ? runner.list?.() : runner.close?.();
  printer.printClosing(isPromise(closing) ? await monitor.wait(closing) : closing);
}

/**
 * Wraps a case's attributes, such as tree-sitter's `:language(tsx)`, to detect whether the stage
 * reads any. If it reads none, it cannot have obeyed them, so an update must not record its output.
 */
function watchAttributes(given: CaseContext): { context: CaseContext; wasRead(): boolean } {
  const own = given.attributes ?? {};
  let wasRead = Object.keys(own).length === 0;
  const read = <T>(value: T, key?: PropertyKey): T => {
    wasRead ||= key === undefined || Object.hasOwn(own, key);
    return value;
  };
  const attributes = new Proxy(own, {
    get: (target, key) => read(Reflect.get(target, key), key),
    has: (target, key) => read(key in target, key),
    ownKeys: (target) => read(Reflect.ownKeys(target)),
    getOwnPropertyDescriptor: (target, key) =>
      read(Reflect.getOwnPropertyDescriptor(target, key), key),
  });
  return { context: { ...given, attributes }, wasRead: () => wasRead };
}

async function open(loaded: LoadedStage, job: Job, options: CommandOptions): Promise<Runner> {
  switch (loaded.info.kind) {
    case "function": {
      const stage = loaded.stage as FunctionStage<unknown>;
      return { run: stage.run.bind(stage), close: () => stage.footer };
    }
    case "session": {
      const session = await (loaded.stage as SessionStage<unknown>).open();
      if (typeof session?.run === "function") return session;
      throw new CaseFault("threw", "the stage's open() must return an object with a run function");
    }
    case "cram":
      return new (await import("../commands/cram.js")).CramSession(loaded, job, options);
    case "prompt":
      return new (await import("../commands/prompt.js")).PromptSession(loaded, job, options);
    default: {
      const { runCaseCommand } = await import("../commands/command-stage.js");
      return { run: (input, context) => runCaseCommand(loaded, job, input, context, options) };
    }
  }
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return (
    typeof value === "object" && typeof (value as PromiseLike<unknown> | null)?.then === "function"
  );
}
