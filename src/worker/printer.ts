// Collects what a stage returns for each case of a job, and builds the reply for the main thread.
// Each output is cleaned up (line endings, `{root}`, `replace` rules) and then formatted as an
// "entry": the text that the golden stores for that case.

import type { Printout } from "../api/stage.js";
import type { CommandOutput } from "../commands/command-stage.js";
import { hexDump, latin1Of } from "../files/hex-dump.js";
import { exceeds, MAX_FILE_BYTES, overLimit } from "../files/limits.js";
import { joinParts, normalizeLineEndings, withFinalNewline } from "../files/line-endings.js";
import { hidingRoot } from "../files/placeholders.js";
import { spellOutSurrogates } from "../files/raw-bytes.js";
import { shortened, withStderrLine } from "../protocol/command-text.js";
import { CaseFault, faultOf } from "../protocol/faults.js";
import { applyReplacement, type LoadedStage } from "../protocol/loaded-stage.js";
import type {
  Fault,
  Job,
  JobOutcome,
  Printed,
  Remarks,
  ShownCommand,
} from "../protocol/messages.js";
import { type Content, isStream } from "../protocol/named-outputs.js";
import { hasNamedOutputs, isCommand, outputLimitOf } from "../protocol/stage-info.js";
import { contentOf, isBytes, isPrintout, outputsIn, textOfValue } from "./returned.js";

const CHUNK_LENGTH = 32_768;

/** Collects the output of a job's cases for one golden. */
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
    // Avoid `Buffer.concat`: its result may be a slice of Node's shared buffer pool, and sending
    // that in a message would copy the whole pool.
    const bytes = new Uint8Array(encoded.reduce((sum, { length }) => sum + length, 0));
    encoded.reduce((offset, chunk) => offset + chunk.copy(bytes, offset), 0);
    return bytes;
  }

  /**
   * Encodes the recently added output as one buffer. Doing this regularly frees the many small
   * strings before the garbage collector has to copy them.
   */
  private settle(): void {
    this.chunks.push(this.recent.isWellFormed() ? Buffer.from(this.recent) : this.recent);
    this.recent = "";
  }
}

/** Builds a job's result from the values that its stage returns or throws. */
export class Printer {
  private readonly first = new View();
  private readonly second: View | undefined;
  private readonly faults: Fault[] = [];
  private readonly remarks = new Map<number, Remarks>();
  private readonly commands = new Map<number, ShownCommand>();
  private readonly isCommand: boolean;
  private readonly isNamed: boolean;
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
    this.isNamed = hasNamedOutputs(info);
    this.limit = outputLimitOf(info);
    this.hideRoot = info.isBuiltIn ? undefined : hidingRoot(info.root);
  }

  /** True if the output is already too large for a golden, so the remaining cases need not run. */
  get isFull(): boolean {
    return this.first.length > MAX_FILE_BYTES;
  }

  printCase(input: string, output: unknown): void {
    if (this.isCommand && typeof output !== "string") {
      this.printCommand(input, output as CommandOutput);
      return;
    }
    const { info } = this.stage;
    const isBareBytes =
      info.isFilePerCase && info.hasGolden && !info.normalizesJson && isBytes(output);
    if (this.isNamed || isBareBytes) {
      this.addNamed(
        input,
        this.isNamed ? outputsIn(output, info) : new Map([["", contentOf(output, info)]]),
      );
      return;
    }
    const { text, out, echo, quiet } = this.printoutOf(output);
    this.usesEcho ||= echo !== undefined;
    const shown = echo === undefined ? input : spellOutSurrogates(normalizeLineEndings(echo));
    if (quiet) for (const view of [this.first, this.second]) view?.add("");
    else
      this.add(shown, this.clean(text), this.second && out && this.clean(textOfValue(out(), info)));
    if (shown !== input) this.remark({ echo: shown });
  }

  /**
   * Records the output of a command. A single golden gets stdout, then stderr, then the `[exit N]`
   * line. If the streams have separate goldens, the first gets that line.
   */
  private printCommand(input: string, output: CommandOutput): void {
    const { goldens, isFilePerCase } = this.stage.info;
    if (!this.isNamed) {
      const text = this.joined(output);
      this.add(input, isFilePerCase ? text : withFinalNewline(text));
      return;
    }
    const streams = goldens.map((golden) => golden.output).filter(isStream);
    const all = [...streams.map((name) => [name, output[name]] as const), ...(output.files ?? [])];
    this.addNamed(input, new Map(all), output.status);
    const { stdout, stderr } = {
      ...output,
      ...Object.fromEntries(streams.map((name) => [name, ""])),
    };
    const uncompared = shortened(joinParts(stdout, stdout ? withStderrLine(stderr) : stderr));
    if (uncompared) this.remark({ uncompared: hidingRoot(this.stage.info.root)(uncompared) });
  }

  /** Records a case's outputs, each of which has its own golden. `status` goes after the first. */
  private addNamed(input: string, given: ReadonlyMap<string, Content>, status = ""): void {
    const outputs = new Map<string, Content>();
    for (const [name, content] of given) {
      if (content.length > this.limit)
        throw new CaseFault("threw", overLimit("the output", this.limit));
      const last = outputs.size === 0 ? status : "";
      outputs.set(
        name,
        typeof content === "string" ? joinParts(this.clean(content), last) : content,
      );
    }
    this.add(input, "");
    this.remark({ outputs });
  }

  /**
   * Returns all of a command's output as one text. The `[stderr]` and `[exit N]` lines are added
   * after the stage's `replace` rules have been applied, so that no rule can hide them.
   */
  private joined({ stdout, stderr, status }: CommandOutput): string {
    if (!this.stage.info.labelsStderr)
      return joinParts(this.clean(joinParts(stdout, stderr)), status);
    return joinParts(this.clean(stdout), stderr && withStderrLine(this.clean(stderr)), status);
  }

  printClosing(output: unknown): void {
    if (this.isCommand && typeof output === "object") {
      this.first.closing = this.stage.outputFormat.entry(this.joined(output as CommandOutput));
      return;
    }
    const { text, out } = this.printoutOf(output ?? "");
    const closingOf = (text: string): string =>
      this.stage.outputFormat.entry(this.clean(text, MAX_FILE_BYTES));
    const closing = closingOf(text);
    if (closing !== "" && this.remarks.get(0)?.outputs)
      throw new CaseFault("threw", "close() returned an output, but no golden is there to hold it");
    if (this.second)
      this.second.closing = out ? closingOf(textOfValue(out(), this.stage.info)) : closing;
    this.first.closing = closing;
  }

  /**
   * Records the output of a command that ran all the cases of a `.dat` file at once. `stdout` is
   * split among the cases. stderr and any `[exit N]` line go after the last case.
   */
  printWhole({ stdout, stderr, status }: CommandOutput): void {
    const clean = (text: string): string => this.clean(text, MAX_FILE_BYTES);
    const split = this.stage.outputFormat.divide?.(stdout, this.job.inputs, clean);
    if (!split) throw new Error("this layout has no file commands");
    this.first.opening = split.opening;
    for (const entry of split.entries) this.first.add(entry);
    const rest = joinParts(stderr && withStderrLine(clean(stderr)), status);
    this.first.closing = split.closing + this.stage.outputFormat.entry(rest);
  }

  /**
   * Records a failure of the current case. If every case has been recorded, it counts as a failure
   * of the stage's `close()`.
   */
  printFault(error: unknown): void {
    const index = this.first.lengths.length;
    this.faults.push(faultOf(index, error));
    const input = this.job.inputs[index];
    if (input === undefined) return;
    for (const view of [this.first, this.second])
      view?.add(this.stage.outputFormat.entry("", input));
  }

  /** Attaches extra information to the case whose output was recorded last. */
  remark(more: Remarks): void {
    const index = this.first.lengths.length - 1;
    this.remarks.set(index, { ...this.remarks.get(index), ...more });
  }

  /**
   * Records the exit status of the current case. Call it before recording the case's output. If one
   * command ran all the cases at once, the status is stored at the index after the last case.
   */
  tellExit(exit: number): void {
    const { stage, inputs } = this.job;
    const index = stage.kind === "file command" ? inputs.length : this.first.lengths.length;
    this.remarks.set(index, { exit });
  }

  /** Records the command that runs the current case. */
  tellCommand(command: ShownCommand): void {
    this.commands.set(this.first.lengths.length, command);
  }

  skipFile(reason: string): void {
    this.skipReason = reason;
  }

  addNote(message: string): void {
    this.note ??= message;
  }

  outcome(): JobOutcome {
    const { faults, remarks, commands, note, skipReason, usesEcho } = this;
    const views = this.second
      ? [this.first.printed(), this.second.printed()]
      : [this.first.printed()];
    return { views, faults, remarks, commands, note, skipReason, usesEcho };
  }

  /**
   * Adds a case's cleaned output to each of its one or two goldens. Without `secondText`, both get
   * the same text.
   */
  private add(input: string, text: string, secondText?: string): void {
    const { outputFormat } = this.stage;
    const entry = outputFormat.entry(text, input);
    this.second?.add(secondText === undefined ? entry : outputFormat.entry(secondText, input));
    this.first.add(entry);
  }

  private printoutOf(output: unknown): Printout {
    if (typeof output === "string") return { text: output };
    const { info } = this.stage;
    if (!info.hasGolden) return { text: "" };
    if (info.normalizesJson) return { text: textOfValue(output, info) };
    if (isBytes(output)) return { text: hexDump(latin1Of(new Uint8Array(output))) };
    return isPrintout(output) ? output : { text: textOfValue(output, info) };
  }

  private clean(output: string, maxBytes = this.limit): string {
    if (exceeds(output, maxBytes)) throw new CaseFault("threw", overLimit("the output", maxBytes));
    const { outputFormat, replace, info } = this.stage;
    // Output from a cram (`.t`) test is already clean. Its paths were replaced with `{root}`, and
    // the `replace` rules were applied, earlier, because both must happen before cram's escaping.
    if (info.kind === "cram") return output;
    let text = outputFormat.lines(this.hideRoot ? this.hideRoot(output) : output, info.isExact);
    for (const each of replace)
      text = outputFormat.lines(applyReplacement(text, each), info.isExact);
    return this.isCommand ? text : spellOutSurrogates(text);
  }
}
