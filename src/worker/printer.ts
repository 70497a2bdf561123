import type { Replacement } from "../api/config.js";
import type { Printout } from "../api/stage.js";
import { align } from "../changes/align.js";
import { exceeds, MAX_FILE_BYTES, MAX_OUTPUT_BYTES, overLimit } from "../files/limits.js";
import { normalizeLineEndings, withFinalNewline } from "../files/line-endings.js";
import { headerFor, headerOf, splitEntries } from "../layouts/dat/transcript.js";
import { CaseFault, describeError } from "./describe-error.js";
import type { Fault, Job, Outcome, Printed } from "./protocol.js";

const CHUNK_LENGTH = 32_768;

class View {
  length = 0;
  closing: string | undefined = undefined;
  readonly lengths: number[] = [];
  private readonly chunks: Buffer[] = [];
  private recent = "";

  add(entry: string): void {
    this.lengths.push(entry.length);
    this.length += entry.length;
    this.recent += entry;
    if (this.recent.length > CHUNK_LENGTH) this.settle();
  }

  printed(): Printed {
    this.settle();
    // Not a pooled Buffer: a message would take the whole pool along.
    const bytes = new Uint8Array(this.chunks.reduce((sum, { length }) => sum + length, 0));
    this.chunks.reduce((offset, chunk) => offset + chunk.copy(bytes, offset), 0);
    return { bytes, lengths: this.lengths, closing: this.closing?.toWellFormed() };
  }

  /** Encoding a chunk at a time frees its many small strings before a collection has to move them. */
  private settle(): void {
    this.chunks.push(Buffer.from(this.recent));
    this.recent = "";
  }
}

/** Turns what a stage returns into a job's outcome. */
export class Printer {
  private readonly txt = new View();
  private readonly out: View | undefined;
  private readonly faults: Fault[] = [];
  private readonly echoes: [number, string][] = [];

  constructor(
    private readonly job: Job,
    private readonly replacements: readonly Replacement[],
  ) {
    this.out = job.views === 2 ? new View() : undefined;
  }

  /** The transcript can no longer be a golden, so there is no use in going on. */
  get isFull(): boolean {
    return this.txt.length > MAX_FILE_BYTES;
  }

  printCase(input: string, output: unknown): void {
    const printout = printoutOf(output);
    if (printout.quiet) {
      this.echoes.push([this.txt.lengths.length, printout.echo ?? input]);
      this.add("", "");
      return;
    }
    const header = headerFor(
      printout.echo === undefined ? input : normalizeLineEndings(printout.echo),
    );
    const text = this.clean(printout.text, MAX_OUTPUT_BYTES);
    const out = this.out && printout.out ? this.clean(printout.out(), MAX_OUTPUT_BYTES) : text;
    this.add(header + text, header + out);
  }

  printClosing(output: unknown): void {
    const { text, out } = printoutOf(output ?? "");
    const closing = this.clean(text, MAX_FILE_BYTES);
    if (this.out) this.out.closing = out ? this.clean(out(), MAX_FILE_BYTES) : closing;
    this.txt.closing = closing;
  }

  /** Shares a command's whole transcript among the cases. Text of no case joins the one before. */
  printTranscript(transcript: string): void {
    const { inputs } = this.job;
    let end = inputs.length === 0 ? 0 : transcript.length;
    while (transcript.startsWith("\n\n", end - 2) && end >= 2) end--;
    const pieces = splitEntries(transcript.slice(0, end));
    const entries = inputs.map(() => "");
    let owner = 0;
    for (const [index, position] of align(inputs.map(headerFor), pieces.map(headerOf))) {
      const piece = position === undefined ? undefined : pieces[position];
      if (piece === undefined) continue;
      owner = index ?? owner;
      const header = headerOf(piece);
      entries[owner] += header + this.clean(piece.slice(header.length), MAX_FILE_BYTES);
    }
    for (const entry of entries) this.txt.add(entry);
    this.printClosing(transcript.slice(end));
  }

  /** Records that the next case, or the closing after the last one, has failed. */
  printFault(error: unknown): void {
    const index = this.txt.lengths.length;
    const known = error instanceof CaseFault;
    this.faults.push({
      index,
      kind: known ? error.kind : "threw",
      message: known ? error.message : describeError(error),
    });
    const input = this.job.inputs[index];
    if (input !== undefined) this.add(headerFor(input), headerFor(input));
  }

  outcome(): Outcome {
    const views = this.out ? [this.txt.printed(), this.out.printed()] : [this.txt.printed()];
    return { views, faults: this.faults, echoes: this.echoes };
  }

  private add(txt: string, out: string): void {
    this.txt.add(txt);
    this.out?.add(out);
  }

  private clean(output: unknown, maxBytes: number): string {
    if (typeof output !== "string") throw notText(output);
    if (exceeds(output, maxBytes)) throw new CaseFault("threw", overLimit("the output", maxBytes));
    let text = normalizeLineEndings(output);
    for (const [pattern, replacement] of this.replacements) {
      // The two overloads take the same arguments, but TypeScript cannot call them as one.
      const value = replacement as string;
      text = normalizeLineEndings(
        typeof pattern === "string"
          ? text.replaceAll(pattern, value)
          : text.replace(pattern, value),
      );
    }
    return withFinalNewline(text);
  }
}

function printoutOf(output: unknown): Printout {
  if (typeof output === "string") return { text: output };
  if (typeof output === "object" && output !== null && "text" in output) return output as Printout;
  throw notText(output);
}

function notText(output: unknown): CaseFault {
  const what =
    output === undefined || output === null ? String(output) : `a value of type ${typeof output}`;
  return new CaseFault("threw", `the stage must return a string, but returned ${what}`);
}
