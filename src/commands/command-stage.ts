// Commands that run to their end: for a case, for a whole file, or as the config's setup.

import type { CaseContext, Stream } from "../api/stage.js";
import { UsageError } from "../files/errors.js";
import { overLimit } from "../files/limits.js";
import { normalizeLineEndings, withFinalNewline } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { textOfBytes } from "../files/raw-bytes.js";
import type { Note } from "../files/read.js";
import { CaseFault } from "../protocol/faults.js";
import type { LoadedStage, Script } from "../protocol/loaded-stage.js";
import type { ExitLine, Job } from "../protocol/messages.js";
import { outputLimitOf } from "../protocol/stage-info.js";
import { Invocation } from "./invocation.js";
import { AmbiguousStatus, type Exit, RunningScript, type Wrapper } from "./pipeline.js";
import { CannotStart, environmentOf } from "./programs.js";

/** How much of a program's output a fault's message shows. */
const MAX_SHOWN_LENGTH = 8192;

/** How long output is awaited from what a command has left running, unless that is most of its time. */
const LINGER_MILLISECONDS = 2000;

/** `status` is a line, or empty if there is nothing to say of it. */
type Captured = Readonly<Record<Stream | "status", string>>;

interface Attempt extends Readonly<Record<Stream, string>> {
  readonly invocation: Invocation;
  readonly ending: Exit | CaseFault;
  /** It ran out of time. */
  readonly isStopped: boolean;
}

/** What a case's command has printed: a text for each golden, and what no golden has. */
export interface CommandOutput {
  readonly texts: readonly string[];
  readonly uncompared?: string;
}

export interface CommandOptions {
  readonly wrapper: Wrapper | undefined;
  readonly note: Note;
  /** Gives the case its whole timeout again. */
  readonly restartClock: () => void;
  /** The file has found that it cannot be run here. */
  readonly skipFile: (reason: string) => void;
  /** The output that is about to be returned records this status. */
  readonly tellExit: (exit: ExitLine) => void;
}

/** stdout, then stderr, then the status. Where each stream has a golden, the first gets the status. */
export async function runCaseCommand(
  stage: LoadedStage,
  job: Job,
  input: string,
  context: CaseContext | undefined,
  options: CommandOptions,
): Promise<CommandOutput> {
  const invoke = (): Invocation => new Invocation(stage, job, [input], context);
  const captured = await capture(invoke, job, options);
  const { stdout, stderr, status } = captured;
  const [firstStream, secondStream] = stage.info.goldens.map(({ stream }) => stream);
  if (!firstStream) {
    const text = joinParts(stdout, stderr, status);
    return { texts: [stage.info.isOutputAFile ? text : withFinalNewline(text)] };
  }
  const text = joinParts(captured[firstStream], status);
  if (secondStream) return { texts: [text, captured[secondStream]] };
  return { texts: [text], uncompared: shortened(firstStream === "stdout" ? stderr : stdout) };
}

export async function runFileCommand(
  stage: LoadedStage,
  job: Job,
  options: CommandOptions,
): Promise<[stdout: string, rest: string]> {
  const invoke = (): Invocation => new Invocation(stage, job, job.inputs, job.contexts?.[0]);
  const { stdout, stderr, status } = await capture(invoke, job, options);
  return [stdout, joinParts(stderr, status)];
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
 * A status that a shell leaves ambiguous is settled by a second, exact run, which must end alike.
 * It is the first run's output that counts, since the second may trip over what that has left.
 */
async function capture(
  invoke: () => Invocation,
  job: Job,
  options: CommandOptions,
): Promise<Captured> {
  let attempt = await runOnce(invoke(), job, options, false);
  const { ending: first } = attempt;
  if (first instanceof AmbiguousStatus) {
    const second = await runOnce(invoke(), job, options, true);
    const crashedAgain = second.ending instanceof CaseFault && !second.isStopped;
    const endedAlike = !(second.ending instanceof CaseFault) && first.isLike(second.ending);
    // Of a program that could not start, the first has only the shell's own words.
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
  // Where there is no golden, nothing else will show stdout.
  if (!stage.hasGolden) return joinParts(stdout, stderr);
  return kind === "exit" && stderr === "" ? stdout : stderr;
}

/** A second run has a timeout of its own, and keeps it itself, so that the first run's output outlives it. */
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

/** A stage that knows its right statuses does not print them, and any other is a fault. */
export function statusLine(
  { rightStatuses: right }: Invocation,
  { status, program }: Exit,
  { tellExit }: CommandOptions,
): string {
  if ((right ?? [0]).includes(status)) return "";
  if (right)
    throw new CaseFault("exit", `${program} exited with ${status}, not ${right.join(" or ")}`);
  tellExit({ status, text: `[exit ${status}]` });
  return `[exit ${status}]\n`;
}

/** A fault's message, with what the program printed below it. */
export function withOutput(message: string, output: string): string {
  return `${message}\n${shortened(output)}`.trimEnd();
}

function shortened(output: string): string {
  const text = normalizeLineEndings(output);
  if (text.length <= MAX_SHOWN_LENGTH) return text;
  return `${text.slice(0, MAX_SHOWN_LENGTH / 2)}\n…\n${text.slice(-MAX_SHOWN_LENGTH / 2)}`;
}

/** Each part starts on a line of its own. */
export function joinParts(...parts: string[]): string {
  return parts.reduce((text, part) => (part === "" ? text : withFinalNewline(text) + part));
}
