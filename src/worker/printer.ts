import type { Printout } from "../api/stage.js";
import type { CommandOutput } from "../commands/command-stage.js";
import { exceeds, MAX_FILE_BYTES, overLimit } from "../files/limits.js";
import { normalizeLineEndings } from "../files/line-endings.js";
import { hidingRoot } from "../files/placeholders.js";
import { spellOutSurrogates } from "../files/raw-bytes.js";
import { CaseFault, faultOf } from "../protocol/faults.js";
import { applyReplacement, type LoadedStage } from "../protocol/loaded-stage.js";
import type { ExitLine, Fault, Job, JobOutcome, Printed, Remarks } from "../protocol/messages.js";
import { isCommand, outputLimitOf } from "../protocol/stage-info.js";
import { jsonOf } from "./json-value.js";

const CHUNK_LENGTH = 32_768;
const PRINTOUT_KEYS = new Set(["text", "out", "echo", "quiet"]);

class View {
  length = 0;
  opening: string | undefined = undefined;
  closing: string | undefined = undefined;
  readonly lengths: number[] = [];
  private readonly chunks: (Buffer | string)[] = [];
  private recent = "";

  add(entry: string): void {
    this.lengths.push(entry.length);
    this.length += entry.length;
    this.recent += entry;
    if (this.recent.length > CHUNK_LENGTH) this.settle();
  }

  printed(): Printed {
    const { lengths, opening, closing } = this;
    return { entries: this.entries(), lengths, opening, closing };
  }

  private entries(): Printed["entries"] {
    if (this.lengths.length > 1) this.settle();
    const encoded = this.chunks.filter((chunk) => typeof chunk !== "string");
    if (this.recent !== "" || encoded.length < this.chunks.length)
      return this.chunks.join("") + this.recent;
    // Not a pooled Buffer: a message would take the whole pool along.
    const bytes = new Uint8Array(encoded.reduce((sum, { length }) => sum + length, 0));
    encoded.reduce((offset, chunk) => offset + chunk.copy(bytes, offset), 0);
    return bytes;
  }

  /** Encoding a chunk at a time frees its many small strings before a collection has to move them. */
  private settle(): void {
    this.chunks.push(this.recent.isWellFormed() ? Buffer.from(this.recent) : this.recent);
    this.recent = "";
  }
}

/** Turns what a stage returns into a job's outcome. */
export class Printer {
  private readonly first = new View();
  private readonly second: View | undefined;
  private readonly faults: Fault[] = [];
  private readonly remarks = new Map<number, Remarks>();
  private readonly isCommand: boolean;
  private readonly hideRoot: ((text: string) => string) | undefined;
  private readonly limit: number;
  private usesEcho = false;
  private skipReason: string | undefined;
  private note: string | undefined;

  constructor(
    private readonly job: Job,
    private readonly stage: LoadedStage,
  ) {
    const { info } = stage;
    this.second = job.views === 2 ? new View() : undefined;
    this.isCommand = isCommand(info);
    this.limit = outputLimitOf(info);
    this.hideRoot = info.hidesRoot ? hidingRoot(info.root) : undefined;
  }

  /** The output can no longer be a golden, so there is no use in going on. */
  get isFull(): boolean {
    return this.first.length > MAX_FILE_BYTES;
  }

  printCase(input: string, output: unknown): void {
    if (this.isCommand && typeof output !== "string") {
      const { texts, uncompared } = output as CommandOutput;
      this.add(input, texts);
      if (uncompared) this.remark({ uncompared });
      return;
    }
    const { text, out, echo, quiet } = this.printoutOf(output);
    this.usesEcho ||= echo !== undefined;
    const shown = echo === undefined ? input : spellOutSurrogates(normalizeLineEndings(echo));
    if (quiet) for (const view of [this.first, this.second]) view?.add("");
    else this.add(shown, this.second && out ? [text, out()] : [text]);
    if (shown !== input) this.remark({ echo: shown });
  }

  printClosing(output: unknown): void {
    const { text, out } = this.printoutOf(output ?? "");
    const closingOf = (text: unknown): string =>
      this.stage.outputFormat.entry(this.clean(text, MAX_FILE_BYTES));
    const closing = closingOf(text);
    if (this.second) this.second.closing = out ? closingOf(out()) : closing;
    this.first.closing = closing;
  }

  /** What a file command printed on stdout is shared among the cases. The rest belongs to none. */
  printWhole(stdout: string, rest: string): void {
    const clean = (text: string): string => this.clean(text, MAX_FILE_BYTES);
    const split = this.stage.outputFormat.divide?.(stdout, this.job.inputs, clean);
    if (!split) throw new Error("this layout has no file commands");
    this.first.opening = split.opening;
    for (const entry of split.entries) this.first.add(entry);
    this.first.closing = split.closing + this.stage.outputFormat.entry(clean(rest));
  }

  /** Records that the next case, or the closing after the last one, has failed. */
  printFault(error: unknown): void {
    const index = this.first.lengths.length;
    this.faults.push(faultOf(index, error));
    const input = this.job.inputs[index];
    if (input === undefined) return;
    for (const view of [this.first, this.second])
      view?.add(this.stage.outputFormat.entry("", input));
  }

  /** For the case that has just been printed. */
  remark(more: Remarks): void {
    const index = this.first.lengths.length - 1;
    this.remarks.set(index, { ...this.remarks.get(index), ...more });
  }

  /** It is the next case's. That of a program which takes the whole file is the closing's. */
  tellExit(exit: ExitLine): void {
    const { stage, inputs } = this.job;
    const index = stage.kind === "file command" ? inputs.length : this.first.lengths.length;
    this.remarks.set(index, { exit });
  }

  skipFile(reason: string): void {
    this.skipReason = reason;
  }

  addNote(message: string): void {
    this.note ??= message;
  }

  outcome(): JobOutcome {
    const { faults, remarks, note, skipReason, usesEcho } = this;
    const views = this.second
      ? [this.first.printed(), this.second.printed()]
      : [this.first.printed()];
    return { views, faults, remarks, note, skipReason, usesEcho };
  }

  /** Without a second text, the second view has the first. */
  private add(input: string, texts: readonly unknown[]): void {
    const { outputFormat } = this.stage;
    const entry = outputFormat.entry(this.clean(texts[0], this.limit), input);
    this.second?.add(
      texts.length > 1 ? outputFormat.entry(this.clean(texts[1], this.limit), input) : entry,
    );
    this.first.add(entry);
  }

  private printoutOf(output: unknown): Printout {
    if (typeof output === "string") return { text: output };
    if (!this.stage.info.hasGolden) return { text: "" };
    if (this.stage.info.normalizesJson && output !== undefined) return { text: jsonOf(output) };
    if (typeof output !== "object" || output === null || !("text" in output)) throw notText(output);
    for (const key in output) {
      if (PRINTOUT_KEYS.has(key)) continue;
      this.note ??= `the stage ${this.stage.info.name} returns an object of which only text is recorded; to record all of it, set normalize: "json"`;
    }
    return output as Printout;
  }

  private clean(output: unknown, maxBytes: number): string {
    if (typeof output !== "string") throw notText(output);
    if (exceeds(output, maxBytes)) throw new CaseFault("threw", overLimit("the output", maxBytes));
    const { outputFormat, replace, info } = this.stage;
    // A cram session has hidden the folder and applied `replace` already, before it escaped the text.
    if (info.kind === "cram") return output;
    let text = outputFormat.lines(this.hideRoot ? this.hideRoot(output) : output, info.isExact);
    for (const each of replace)
      text = outputFormat.lines(applyReplacement(text, each), info.isExact);
    return this.isCommand ? text : spellOutSurrogates(text);
  }
}

function notText(output: unknown): CaseFault {
  const what =
    output === undefined || output === null ? String(output) : `a value of type ${typeof output}`;
  const hint =
    typeof output === "object" ? '\nwith normalize: "json", it may return any value' : "";
  return new CaseFault("threw", `the stage must return a string, but returned ${what}${hint}`);
}
