// Runs a command to completion and captures its output. The command may be for one case, for a
// whole `.dat` file, or the config's `setup`. Interactive programs are in `conversation.ts`.

import type { CaseContext, Stream } from "../api/stage.js";
import { overLimit } from "../files/limits.js";
import { joinParts, normalizeLineEndings } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { textOfBytes } from "../files/raw-bytes.js";
import type { Note } from "../files/read.js";
import { exitLine, shortened, withStderrLine } from "../protocol/command-text.js";
import { CaseFault } from "../protocol/faults.js";
import type { LoadedStage, Script } from "../protocol/loaded-stage.js";
import type { Job, ShownCommand } from "../protocol/messages.js";
import type { NamedOutputs } from "../protocol/named-outputs.js";
import { outputLimitOf } from "../protocol/stage-info.js";
import { Invocation } from "./invocation.js";
import { AmbiguousStatus, type Exit, RunningScript, type Wrapper } from "./pipeline.js";
import { CannotStart, environmentOf } from "./programs.js";

/**
 * How long to wait, after a command exits, for output from background processes that it started.
 * `lingerFor` caps this at a quarter of the case's timeout.
 */
const LINGER_MILLISECONDS = 2000;

/** The longest delay that a timer can have. A longer one would fire at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export interface CommandOutput extends Readonly<Record<Stream, string>> {
  /** A line such as `[exit 1]`, or nothing. */
  readonly status: string;
  /** The files with a golden that the command left in `{tmp}`. */
  readonly files?: NamedOutputs;
}

interface Attempt extends Readonly<Record<Stream, string>> {
  readonly ending: Exit | CaseFault;
}

export interface CommandOptions {
  readonly wrapper: Wrapper | undefined;
  readonly note: Note;
  /** Restarts the case's timeout from zero. */
  readonly restartClock: () => void;
  /** Marks the whole test file as skipped. A cram (`.t`) file asks for this with `exit 80`. */
  readonly skipFile: (reason: string) => void;
  /** Reports a non-zero exit status that the case's output records, as in `[exit 1]`. */
  readonly tellExit: (status: number) => void;
  readonly tellCommand: (command: ShownCommand) => void;
}

export function runCaseCommand(
  stage: LoadedStage,
  job: Job,
  input: string,
  context: CaseContext | undefined,
  options: CommandOptions,
): Promise<CommandOutput> {
  return capture(() => new Invocation(stage, job, [input], context), job, options);
}

export function runFileCommand(
  stage: LoadedStage,
  job: Job,
  options: CommandOptions,
): Promise<CommandOutput> {
  return capture(() => new Invocation(stage, job, job.inputs, job.contexts?.[0]), job, options);
}

/** Returns why the command failed, followed by what it printed, or undefined if it succeeded. */
export async function runSetup(setup: Script, folder: string): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  const onOutput = (_: Stream, chunk: Buffer): void => void chunks.push(chunk);
  const options = { stdin: undefined, onOutput, isExact: true, lingerMilliseconds: 0 };
  const running = new RunningScript(setup, environmentOf(folder), options);
  const problem = await running.done.then(
    ({ status, program }) => status !== 0 && `${program} exited with ${status}`,
    (fault: Error) => fault.message,
  );
  const output = normalizeLineEndings(textOfBytes(Buffer.concat(chunks)));
  return problem ? `${problem}\n${output}`.trimEnd() : undefined;
}

/**
 * Runs a command, and returns its output and its `[exit N]` line. Throws if it crashes.
 *
 * Some exit codes from a shell are ambiguous: 143 may mean `exit 143` or death by SIGTERM. The
 * command is then run a second time, in a slower way that can tell the two apart. The case fails
 * unless the second run exits normally with the same codes. The first run's output is the one
 * returned, because the second run may be affected by files that the first left behind.
 */
async function capture(
  invoke: () => Invocation,
  job: Job,
  options: CommandOptions,
): Promise<CommandOutput> {
  const invocation = invoke();
  try {
    const first = await runOnce(invocation, job, options, false);
    const { ending, stdout, stderr } = await withCertainEnding(first, invoke, job, options);
    try {
      if (ending instanceof CaseFault) throw ending;
      if (ending.isOutputOpen) options.note(describeOpenOutput(job, ending));
      const status = statusLine(invocation, ending, options);
      return { stdout, stderr, status, files: invocation.leftFiles() };
    } catch (error) {
      if (!(error instanceof CaseFault)) throw error;
      // Of a whole transcript, only the last entry tells of the case that was running.
      const start = job.stage.kind === "file command" ? stdout.lastIndexOf("\nInput: ") + 1 : 0;
      const printed = joinParts(stdout.slice(start), stdout ? withStderrLine(stderr) : stderr);
      throw new CaseFault(error.kind, withOutput(error.message, printed));
    }
  } finally {
    options.tellCommand(invocation.shown());
    invocation.dispose();
  }
}

async function withCertainEnding(
  first: Attempt,
  invoke: () => Invocation,
  job: Job,
  options: CommandOptions,
): Promise<Attempt> {
  const { ending: doubt } = first;
  if (!(doubt instanceof AmbiguousStatus)) return first;
  options.restartClock();
  const invocation = invoke();
  const second = await runOnce(invocation, job, options, true).finally(() => invocation.dispose());
  const { ending } = second;
  // If the program could not start, report the second run, which gives the reason. The first run
  // has only the shell's own error message.
  if (ending instanceof CannotStart) return second;
  const isSettled = ending instanceof CaseFault ? ending.kind !== "timeout" : doubt.isLike(ending);
  return isSettled ? { ...first, ending } : first;
}

/**
 * Runs the command once. `isSecond` is true if it is being run again, to find out whether the first
 * run's exit code meant a crash.
 *
 * This function enforces the timeout itself. Leaving that to the main thread would lose what the
 * command had printed, because the main thread would kill the whole worker.
 */
async function runOnce(
  invocation: Invocation,
  job: Job,
  { wrapper }: CommandOptions,
  isSecond: boolean,
): Promise<Attempt> {
  const maxBytes = outputLimitOf(job.stage);
  const chunks: Record<Stream, Buffer[]> = { stdout: [], stderr: [] };
  let bytes = 0;
  const running = new RunningScript(invocation.script, invocation.environment, {
    stdin: invocation.stdin,
    onOutput(stream, chunk) {
      bytes += chunk.length;
      if (bytes <= maxBytes) chunks[stream].push(chunk);
      else running.kill();
    },
    wrapper,
    isExact: wrapper !== undefined || isSecond,
    lingerMilliseconds: lingerFor(job),
  });
  let timeout: CaseFault | undefined;
  const timer = afterTimeout(job, () => {
    timeout = new CaseFault("timeout", `timed out after ${job.timeout} s`);
    running.kill();
  });
  const ending = await running.done
    .catch((error) => {
      if (!(error instanceof CaseFault)) throw error;
      return Object.assign(error, { message: invocation.hideFolders(error.message) });
    })
    .finally(() => clearTimeout(timer));
  if (bytes > maxBytes) throw new CaseFault("threw", overLimit("the output", maxBytes));
  const textOf = (stream: Stream): string => invocation.decode(Buffer.concat(chunks[stream]));
  return { ending: timeout ?? ending, stdout: textOf("stdout"), stderr: textOf("stderr") };
}

export function afterTimeout({ timeout }: Job, action: () => void): NodeJS.Timeout {
  return setTimeout(action, Math.min(timeout * 1000, LONGEST_TIMER));
}

export function lingerFor({ timeout }: Job): number {
  return Math.min(LINGER_MILLISECONDS, (timeout * 1000) / 4);
}

export function describeOpenOutput({ file }: Job, { program }: Exit): string {
  return `${displayPath(file)}: ${program} has left a background process that holds its output open, and what that prints later is not compared; wait for it, or redirect its output`;
}

/**
 * Returns the `[exit N]` line for the golden, or "" for exit code 0. If the stage lists its allowed
 * exit codes, no line is recorded: an allowed code returns "", and any other fails the case.
 */
export function statusLine(
  { rightStatuses: right }: Invocation,
  { status, program }: Exit,
  { tellExit }: CommandOptions,
): string {
  if ((right ?? [0]).includes(status)) return "";
  if (right)
    throw new CaseFault("exit", `${program} exited with ${status}, not ${right.join(" or ")}`);
  tellExit(status);
  return exitLine(status);
}

/** Appends the program's output, shortened if necessary, below a failure message. */
export function withOutput(message: string, output: string): string {
  return `${message}\n${shortened(output)}`.trimEnd();
}
