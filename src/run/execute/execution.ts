import type { Memory } from "../../api/report.js";
import { bytesOfText } from "../../files/raw-bytes.js";
import type { ByteMatcher, Outputs } from "../../layouts/layout.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Core } from "../../pool/core.js";
import type { FileJob, Part } from "../../pool/scheduler.js";
import {
  type CaseRecord,
  type Fault,
  faultIn,
  type Printed,
  type Remarks,
  WHOLE_FILE,
} from "../../protocol/messages.js";
import { isIndependent } from "../../protocol/stage-info.js";

export interface Plan {
  /** The cases to run, by index. Without it they all run, as they stand. */
  readonly order?: readonly number[];
  /** For each view, what to compare the output with as it arrives. */
  readonly matchers?: readonly (ByteMatcher | undefined)[];
}

const NOT_RUN: CaseRecord = { ending: "not run" };
const FINISHED: CaseRecord = { ending: "finished" };

/** What came of running a file's cases, or some of them, once. Indexes are those in the file. */
export class Execution {
  /** The first fault of each case, in the order in which they came. */
  readonly faults: Fault[] = [];
  memory: Memory | undefined;
  note: string | undefined;
  skipReason: string | undefined;
  /** For each case, and then the closing. Most are one of two objects, since there may be a million. */
  private readonly records: CaseRecord[];
  private usesEcho = false;
  private wholeFile = NOT_RUN;
  private readonly parts: Part[] = [];
  /** The parts that arrived before their turn to be compared, by their start. */
  private readonly early = new Map<number, Part>();
  private compared = 0;

  static async of(core: Core, job: FileJob, plan: Plan = {}): Promise<Execution> {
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

  /** No case has run yet. */
  constructor(
    private readonly job: FileJob,
    private readonly plan: Plan = {},
  ) {
    this.records = new Array(job.inputs.length + 1).fill(NOT_RUN);
  }

  recordOf(index: number): CaseRecord {
    return this.records[index] ?? this.wholeFile;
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

  /** Whether every case has finished, and the view's golden holds the very bytes of its output. */
  isIdenticalToGolden(view: number): boolean {
    const matcher = this.plan.matchers?.[view];
    return this.hasFinished && matcher?.endsWith(this.closing(view) ?? "") === true;
  }

  /** What one case has printed, in all its views, for a person to read. */
  printedBy(index: number, withClosing: boolean): string {
    const { outputOf } = LAYOUTS[this.job.stage.layout];
    const texts = Array.from({ length: this.job.views }, (_, view) => {
      const { opening, closing = "", entryAt } = this.outputs(view);
      return opening + outputOf(entryAt(index) ?? "") + (withClosing ? closing : "");
    });
    return texts.join("") + (this.recordOf(index).uncompared ?? "");
  }

  outputs(view: number): Outputs {
    const { isComplete, hasFinished, parts, usesEcho } = this;
    const [opening, closing] = [parts[0]?.views[view]?.opening ?? "", this.closing(view)];
    const texts = parts.map(({ views }) => textOf(views[view]));
    let table: Int32Array | undefined;
    return {
      opening,
      closing,
      isComplete,
      hasFinished,
      usesEcho,
      recordOf: (index) => this.recordOf(index),
      texts: () => [opening, ...texts, closing ?? ""],
      entryAt: (index) => {
        table ??= this.tableOf(view);
        const row = 3 * index;
        return texts[(table[row] ?? 0) - 1]?.slice(table[row + 1], table[row + 2]);
      },
    };
  }

  private get hasFinished(): boolean {
    return this.faults.length === 0 && this.records.every(({ ending }) => ending === "finished");
  }

  private get isComplete(): boolean {
    return this.compared === this.job.inputs.length;
  }

  /** Three numbers for each case: its part, from 1, and where its entry starts and ends in that. */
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
    this.memory ??= part.memory;
    this.usesEcho ||= part.usesEcho === true;
    this.note ??= part.note;
    this.skipReason ??= part.skipReason;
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

  /** A program that is given the whole file does not tell which case it was in. */
  private blamed(start: number, { index }: Fault): number {
    const { stage, inputs } = this.job;
    if (index !== WHOLE_FILE && stage.kind !== "file command") return this.indexAt(start + index);
    return inputs.length === 1 ? 0 : WHOLE_FILE;
  }

  /** Every slice of independent cases carries the stage's footer, so any one of them will do. */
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

/** Output that the golden has too need not be kept twice. Any other will be wanted as text. */
function matchBytes(matcher: ByteMatcher | undefined, printed: Printed): void {
  const { opening, entries } = printed;
  if (opening) matcher?.take(bytesOfText(opening));
  if (typeof entries === "string") matcher?.take(bytesOfText(entries));
  else printed.entries = matcher?.take(entries) ?? textOf(printed);
}

/** The bytes are let go once they are text. */
function textOf(printed: Printed | undefined): string {
  if (!printed) return "";
  const { entries } = printed;
  if (typeof entries === "string") return entries;
  const text = Buffer.from(entries.buffer, entries.byteOffset, entries.length).toString();
  printed.entries = text;
  return text;
}
