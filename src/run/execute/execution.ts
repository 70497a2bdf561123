// Runs a file's cases once, and collects what they print and how each of them ends.
//
// The scheduler may split a large file among several workers, so the output arrives in parts, in
// any order. Where possible, each part is compared with the golden's bytes as soon as all earlier
// parts have arrived. A passing file's output then never has to be decoded or split into cases.
//
// A case has an *index* in the file and a *position* in the run. The two differ if cases are
// filtered or shuffled:
//
//   order      [4, 1, 7]
//   position    0  1  2     a fault that a worker reports at position 2 belongs to case 7
//
// A *view* is the text for a `.dat` file's `.txt` golden, or for its `.out`. The *closing* is the text
// printed after the last case. In a file of N cases, the closing has the index N.

import type { Memory } from "../../api/report.js";
import { bytesOfText } from "../../files/raw-bytes.js";
import type { ByteMatcher, Outputs } from "../../layouts/cases.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Core } from "../../pool/core.js";
import type { FileJob, Part } from "../../pool/scheduler.js";
import {
  type CaseRecord,
  type Fault,
  faultIn,
  type Printed,
  type Remarks,
  type ShownCommand,
  WHOLE_FILE,
} from "../../protocol/messages.js";
import { listingOf } from "../../protocol/named-outputs.js";
import { isIndependent } from "../../protocol/stage-info.js";

export interface Plan {
  /** The indexes of the cases to run, in order. By default all cases run, in the file's order. */
  readonly order?: readonly number[];
  /** For each golden, an object that compares the output with the golden's bytes as it arrives. */
  readonly matchers?: readonly (ByteMatcher | undefined)[];
}

const NOT_RUN: CaseRecord = { ending: "not run" };
const FINISHED: CaseRecord = { ending: "finished" };

/**
 * The outputs and faults from one run of a file's cases, or of some of them. The public methods
 * identify a case by its index in the file, whatever order the cases ran in.
 */
export class Execution {
  /** The first fault (such as an exception or a timeout) of each case, in order of arrival. */
  readonly faults: Fault[] = [];
  memory: Memory | undefined;
  note: string | undefined;
  skipReason: string | undefined;
  milliseconds = 0;
  /**
   * How each case ended, plus a last element for the text printed after the cases. Most elements
   * share the `NOT_RUN` or `FINISHED` object, to save memory in a file with a million cases.
   */
  private readonly records: CaseRecord[];
  private readonly commands = new Map<number, ShownCommand>();
  private usesEcho = false;
  private wholeFile = NOT_RUN;
  private readonly parts: Part[] = [];
  /**
   * Chunks of output that arrived out of order, keyed by their first case's position in the run.
   */
  private readonly early = new Map<number, Part>();
  /** The number of cases whose output has arrived, counting from the start up to the first gap. */
  private compared = 0;

  static async of(core: Core, job: FileJob, plan: Plan = {}): Promise<Execution> {
    if (job.stage.setup) await core.setUp(job.stage);
    const execution = new Execution(job, plan);
    const { order } = plan;
    const ordered = order && {
      ...job,
      inputs: order.map((index) => job.inputs.at(index) ?? ""),
      contextAt: (position: number) => job.contextAt(execution.indexAt(position)),
    };
    await core.scheduler.run(ordered ?? job, (part) => execution.add(part));
    execution.parts.sort((a, b) => a.start - b.start);
    return execution;
  }

  /** Creates an execution in which no case has run yet. Use `Execution.of` to run the cases. */
  constructor(
    private readonly job: FileJob,
    private readonly plan: Plan = {},
  ) {
    this.records = new Array(job.inputs.length + 1).fill(NOT_RUN);
  }

  recordOf(index: number): CaseRecord {
    return this.records[index] ?? this.wholeFile;
  }

  /** Returns the command that ran a case. If the cases share a process, they share its command. */
  commandOf(index: number): ShownCommand | undefined {
    const [first] = this.commands.values();
    return isIndependent(this.job.stage) ? this.commands.get(index) : first;
  }

  hasRun(index: number): boolean {
    return this.recordOf(index).ending !== "not run";
  }

  addFault(fault: Fault): void {
    const record = this.recordOf(fault.index);
    if (faultIn(record)) return;
    this.faults.push(fault);
    if (fault.index === WHOLE_FILE) this.wholeFile = { ending: fault };
    else this.records[fault.index] = { ...record, ending: fault };
  }

  /**
   * Returns everything that one case printed, for display: its output for each golden, and then any
   * output that has no golden. `withClosing` includes the text printed after the last case.
   */
  printedBy(index: number, withClosing: boolean): string {
    const { outputOf } = LAYOUTS[this.job.stage.layout];
    const texts = Array.from({ length: this.job.views }, (_, view) => {
      const { opening, closing = "", entryAt } = this.outputs(view);
      return opening + outputOf(entryAt(index) ?? "") + (withClosing ? closing : "");
    });
    const { outputs, uncompared = "" } = this.recordOf(index);
    return texts.join("") + (outputs ? listingOf(outputs) : "") + uncompared;
  }

  outputs(view: number): Outputs {
    const { isComplete, hasFinished, parts, usesEcho } = this;
    const [opening, closing] = [parts[0]?.views[view]?.opening ?? "", this.closing(view)];
    // Decode the output only when it is asked for. That of a passing file usually never is.
    const textAt = (part: number): string => textOf(parts[part]?.views[view]);
    let table: Int32Array | undefined;
    return {
      opening,
      closing,
      isComplete,
      hasFinished,
      usesEcho,
      recordOf: (index) => this.recordOf(index),
      chunks: () => [opening, ...parts.map((_, part) => textAt(part)), closing ?? ""],
      entryAt: (index) => {
        table ??= this.tableOf(view);
        const [row, part] = [3 * index, table[3 * index]];
        return part ? textAt(part - 1).slice(table[row + 1], table[row + 2]) : undefined;
      },
    };
  }

  private get hasFinished(): boolean {
    return this.faults.length === 0 && this.records.every(({ ending }) => ending === "finished");
  }

  private get isComplete(): boolean {
    return this.compared === this.job.inputs.length;
  }

  /**
   * Builds a table for finding each case's output among `parts`, the chunks that workers sent. It
   * has three numbers per case: which chunk has the output (from 1, or 0 if none does), and the
   * output's start and end offsets in that chunk's text.
   */
  private tableOf(view: number): Int32Array {
    const table = new Int32Array(3 * this.job.inputs.length);
    this.parts.forEach(({ start, views }, part) => {
      let offset = 0;
      views[view]?.lengths.forEach((length, position) => {
        const row = 3 * this.indexAt(start + position);
        table[row] = part + 1;
        table[row + 1] = offset;
        offset += length;
        table[row + 2] = offset;
      });
    });
    return table;
  }

  private add(part: Part): void {
    const { start, faults, remarks, views } = part;
    this.parts.push(part);
    this.milliseconds += part.milliseconds ?? 0;
    this.memory ??= part.memory;
    this.usesEcho ||= part.usesEcho === true;
    this.note ??= part.note;
    this.skipReason ??= part.skipReason;
    for (const [at, command] of part.commands ?? [])
      this.commands.set(this.indexAt(start + at), command);
    const { lengths = [], closing } = views[0] ?? {};
    for (let at = 0; at < lengths.length; at++)
      this.finish(this.indexAt(start + at), remarks?.get(at));
    if (closing !== undefined) this.finish(this.job.inputs.length, remarks?.get(lengths.length));
    for (const fault of faults) this.addFault({ ...fault, index: this.blamed(start, fault) });

    this.early.set(start, part);
    for (let next = this.early.get(this.compared); next; next = this.early.get(this.compared)) {
      this.early.delete(this.compared);
      this.compared += next.views[0]?.lengths.length ?? 0;
      for (const [view, printed] of next.views.entries())
        matchBytes(this.plan.matchers?.[view], printed);
    }
  }

  private finish(index: number, remarks: Remarks | undefined): void {
    if (this.records[index] === NOT_RUN)
      this.records[index] = remarks ? { ...remarks, ending: "finished" } : FINISHED;
  }

  /**
   * Returns the index of the case to blame for a crash, timeout or the like. A command that runs
   * the whole file at once does not say which case failed, so the whole file is blamed unless it
   * has only one case.
   */
  private blamed(start: number, { index }: Fault): number {
    const { stage, inputs } = this.job;
    if (index !== WHOLE_FILE && stage.kind !== "file command") return this.indexAt(start + index);
    return inputs.length === 1 ? 0 : WHOLE_FILE;
  }

  /**
   * Returns the text printed after the last case. Independent cases may be split among workers, but
   * each worker's part ends with the same fixed text, so any part will do. If the cases share
   * state, only the last part has it.
   */
  private closing(view: number): string | undefined {
    const part = isIndependent(this.job.stage)
      ? this.parts.find(({ views }) => views[view])
      : this.parts.at(-1);
    return part?.views[view]?.closing;
  }

  private indexAt(position: number): number {
    const { order } = this.plan;
    return order ? (order[position] ?? this.job.inputs.length) : position;
  }
}

/**
 * Compares the next chunk of output with the golden's bytes, using `matcher`. A matching chunk is
 * replaced with the golden's own copy, to save memory. Any other is decoded, as its text will be
 * needed.
 */
function matchBytes(matcher: ByteMatcher | undefined, printed: Printed): void {
  const { opening, entries } = printed;
  if (opening) matcher?.take(bytesOfText(opening));
  if (typeof entries === "string") matcher?.take(bytesOfText(entries));
  else printed.entries = matcher?.take(entries) ?? textOf(printed);
}

/** Decodes a part of the output. The text replaces the bytes, so that they can be freed. */
function textOf(printed: Printed | undefined): string {
  if (!printed) return "";
  const { entries } = printed;
  if (typeof entries === "string") return entries;
  const text = Buffer.from(entries.buffer, entries.byteOffset, entries.length).toString();
  printed.entries = text;
  return text;
}
