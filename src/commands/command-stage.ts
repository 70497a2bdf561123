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
import type { Job } from "../protocol/messages.js";
import { outputLimitOf } from "../protocol/stage-info.js";
import { Invocation } from "./invocation.js";
import { AmbiguousStatus, type Exit, RunningScript, type Wrapper } from "./pipeline.js";
import { environmentOf } from "./programs.js";

/** How much of a program's output a fault's message shows. */
const MAX_SHOWN_LENGTH = 8192;

/** How long output is awaited from what a command has left running, unless that is most of its time. */
const LINGER_MILLISECONDS = 2000;

/** `status` is a line, or empty if there is nothing to say of it. */
type Captured = Readonly<Record<Stream | "status", string>>;

/** What a case's command has printed: a text for each golden, and what no golden has. */
export interface CommandOutput {
  readonly texts: readonly string[];
  readonly uncompared?: string;
}

export interface CommandOptions {
  readonly wrapper: Wrapper | undefined;
  readonly note: Note;
  /** The file has found that it cannot be run here. */
  readonly skipFile: (reason: string) => void;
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
  const captured = await capture(stage, job, invoke, options);
  const { stdout, stderr, status } = captured;
  const [first, second] = stage.info.goldens.map(({ stream }) => stream);
  if (!first) {
    const text = joinParts(stdout, stderr, status);
    return { texts: [stage.info.isFileACase ? text : withFinalNewline(text)] };
  }
  const text = joinParts(captured[first], status);
  if (second) return { texts: [text, captured[second]] };
  return { texts: [text], uncompared: shortened(first === "stdout" ? stderr : stdout) };
}

export async function runFileCommand(
  stage: LoadedStage,
  job: Job,
  options: CommandOptions,
): Promise<[stdout: string, rest: string]> {
  const invoke = (): Invocation => new Invocation(stage, job, job.inputs, job.contexts?.[0]);
  const { stdout, stderr, status } = await capture(stage, job, invoke, options);
  return [stdout, joinParts(stderr, status)];
}

export async function runSetup(setup: Script, folder: string): Promise<void> {
  const chunks: Buffer[] = [];
  const onOutput = (_: Stream, chunk: Buffer): void => void chunks.push(chunk);
  const problem = await new RunningScript(setup, environmentOf(folder), {
    stdin: undefined,
    onOutput,
    isExact: true,
    lingerMilliseconds: 0,
  }).done.then(
    ({ status, program }) => status !== 0 && `${program} exited with ${status}`,
    (fault: Error) => fault.message,
  );
  const output = normalizeLineEndings(textOfBytes(Buffer.concat(chunks)));
  if (problem) throw new UsageError(`setup failed: ${problem}\n${output}`.trimEnd());
}

/** A status that a shell leaves ambiguous is settled by a second, exact run, which must end alike. */
async function capture(
  stage: LoadedStage,
  job: Job,
  invoke: () => Invocation,
  options: CommandOptions,
  ambiguous?: AmbiguousStatus,
): Promise<Captured> {
  const { wrapper, note } = options;
  const [invocation, maxBytes] = [invoke(), outputLimitOf(stage.info)];
  const chunks: Record<Stream, Buffer[]> = { stdout: [], stderr: [] };
  const textOf = (stream: Stream): string => invocation.decode(Buffer.concat(chunks[stream]));
  let bytes = 0;
  try {
    const running = new RunningScript(invocation.script, invocation.environment, {
      stdin: invocation.stdin(),
      onOutput(stream, chunk) {
        bytes += chunk.length;
        if (bytes <= maxBytes) chunks[stream].push(chunk);
        else running.kill();
      },
      wrapper,
      isExact: wrapper !== undefined || ambiguous !== undefined,
      lingerMilliseconds: lingerFor(job),
    });
    const exit = await running.done;
    if (ambiguous && !exit.statuses.includes(ambiguous.status)) throw ambiguous;
    if (exit.isOutputOpen) note(describeOpenOutput(job, exit));
    const status = statusLine(invocation, exit);
    if (bytes <= maxBytes) return { stdout: textOf("stdout"), stderr: textOf("stderr"), status };
  } catch (error) {
    if (!(error instanceof CaseFault)) throw error;
    if (error instanceof AmbiguousStatus && !ambiguous)
      return await capture(stage, job, invoke, options, error);
    const said = bytes <= maxBytes && toShow(stage, error, textOf);
    if (said !== false)
      throw new CaseFault(error.kind, withOutput(invocation.hideFolders(error.message), said));
  } finally {
    invocation.dispose();
  }
  throw new CaseFault("threw", overLimit("the output", maxBytes));
}

/** Where there is no golden, nothing else will show stdout. */
function toShow(
  { info }: LoadedStage,
  { kind }: CaseFault,
  textOf: (stream: Stream) => string,
): string {
  if (!info.hasGolden) return joinParts(textOf("stdout"), textOf("stderr"));
  return textOf("stderr") || (kind === "exit" ? textOf("stdout") : "");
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
): string {
  if (right === undefined) return status === 0 ? "" : `[exit ${status}]\n`;
  if (right.includes(status)) return "";
  throw new CaseFault("exit", `${program} exited with ${status}, not ${right.join(" or ")}`);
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
