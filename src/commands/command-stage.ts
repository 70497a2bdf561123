// Runs a command to completion and captures its output. The command may be for one case, for a
// whole `.dat` file, or the config's `setup`. Interactive programs are in `conversation.ts`.

import type { CaseContext, Stream } from "../api/stage.js";
import { UsageError } from "../files/errors.js";
import { overLimit } from "../files/limits.js";
import { joinParts, normalizeLineEndings } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { textOfBytes } from "../files/raw-bytes.js";
import type { Note } from "../files/read.js";
import { exitLine, shortened } from "../protocol/command-text.js";
import { CaseFault } from "../protocol/faults.js";
import type { LoadedStage, Script } from "../protocol/loaded-stage.js";
import type { Job } from "../protocol/messages.js";
import { outputLimitOf } from "../protocol/stage-info.js";
import { Invocation } from "./invocation.js";
import { AmbiguousStatus, type Exit, RunningScript, type Wrapper } from "./pipeline.js";
import { CannotStart, environmentOf } from "./programs.js";

/**
 * How long to wait, after a command exits, for output from background processes that it started.
 * `lingerFor` caps this at a quarter of the case's timeout.
 */
const LINGER_MILLISECONDS = 2000;

/** A command's stdout and stderr, and a `status` line such as `[exit 1]`, which may be empty. */
export type CommandOutput = Readonly<Record<Stream | "status", string>>;

interface Attempt extends Readonly<Record<Stream, string>> {
  readonly invocation: Invocation;
  readonly ending: Exit | CaseFault;
  /** True if the command was killed for exceeding its timeout. */
  readonly isStopped: boolean;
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

export async function runSetup(setup: Script, folder: string): Promise<undefined> {
  const chunks: Buffer[] = [];
  const onOutput = (_: Stream, chunk: Buffer): void => void chunks.push(chunk);
  const options = { stdin: undefined, onOutput, isExact: true, lingerMilliseconds: 0 };
  const running = new RunningScript(setup, environmentOf(folder), options);
  const problem = await running.done.then(
    ({ status, program }) => status !== 0 && `${program} exited with ${status}`,
    (fault: Error) => fault.message,
  );
  const output = normalizeLineEndings(textOfBytes(Buffer.concat(chunks)));
  if (problem) throw new UsageError(`setup failed: ${problem}\n${output}`.trimEnd());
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
  let attempt = await runOnce(invoke(), job, options, false);
  const { ending: first } = attempt;
  if (first instanceof AmbiguousStatus) {
    const second = await runOnce(invoke(), job, options, true);
    const crashedAgain = second.ending instanceof CaseFault && !second.isStopped;
    const endedAlike = !(second.ending instanceof CaseFault) && first.isLike(second.ending);
    // If the program could not start, report the second run, which gives the reason. The first run
    // has only the shell's own error message.
    if (second.ending instanceof CannotStart) attempt = second;
    else if (crashedAgain || endedAlike) attempt = { ...attempt, ending: second.ending };
  }
  const { invocation, ending, stdout, stderr } = attempt;
  try {
    if (ending instanceof CaseFault) throw ending;
    if (ending.isOutputOpen) options.note(describeOpenOutput(job, ending));
    return { stdout, stderr, status: statusLine(invocation, ending, options) };
  } catch (error) {
    if (!(error instanceof CaseFault)) throw error;
    throw new CaseFault(error.kind, withOutput(error.message, outputToShow(job, error, attempt)));
  }
}

function outputToShow({ stage }: Job, { kind }: CaseFault, { stdout, stderr }: Attempt): string {
  // A stage with no golden shows no diff, so the failure message must include stdout too.
  if (!stage.hasGolden) return joinParts(stdout, stderr);
  return kind === "exit" && stderr === "" ? stdout : stderr;
}

/**
 * Runs the command once. `isSecond` is true if it is being run again, to find out whether the first
 * run's exit code meant a crash.
 *
 * A second run gets a fresh timeout, which this function enforces itself. Leaving that to the main
 * thread would lose the first run's output, because the main thread would kill the whole worker.
 */
async function runOnce(
  invocation: Invocation,
  job: Job,
  { wrapper, restartClock }: CommandOptions,
  isSecond: boolean,
): Promise<Attempt> {
  const maxBytes = outputLimitOf(job.stage);
  const chunks: Record<Stream, Buffer[]> = { stdout: [], stderr: [] };
  const deadline = performance.now() + job.timeout * 1000;
  let bytes = 0;
  let isStopped = false;
  let clock: NodeJS.Timeout | undefined;
  try {
    const running = new RunningScript(invocation.script, invocation.environment, {
      stdin: invocation.stdin(),
      onOutput(stream, chunk) {
        bytes += chunk.length;
        if (bytes <= maxBytes) chunks[stream].push(chunk);
        else running.kill();
      },
      wrapper,
      isExact: wrapper !== undefined || isSecond,
      lingerMilliseconds: lingerFor(job),
    });
    const tick = (): void => {
      isStopped = performance.now() > deadline;
      if (isStopped) running.kill();
      else restartClock();
    };
    if (isSecond) {
      tick();
      clock = setInterval(tick, lingerFor(job));
    }
    const ending = await running.done.catch((error) => {
      if (!(error instanceof CaseFault)) throw error;
      return Object.assign(error, { message: invocation.hideFolders(error.message) });
    });
    if (bytes > maxBytes) throw new CaseFault("threw", overLimit("the output", maxBytes));
    const textOf = (stream: Stream): string => invocation.decode(Buffer.concat(chunks[stream]));
    return { invocation, ending, isStopped, stdout: textOf("stdout"), stderr: textOf("stderr") };
  } finally {
    clearInterval(clock);
    invocation.dispose();
  }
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
