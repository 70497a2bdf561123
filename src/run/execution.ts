import type { Memory } from "../api/verdicts.js";
import type { GoldenBytes } from "../layouts/dat/golden-bytes.js";
import type { Actual } from "../layouts/dat/pairs.js";
import type { Core } from "../pool/core.js";
import type { Part } from "../pool/scheduler.js";
import { type Fault, type FileJob, isIndependent, type Printed } from "../worker/protocol.js";

export interface Plan {
  /** The cases to run, by index. Without it they all run, as they stand. */
  readonly order?: readonly number[];
  /** For each view, the golden to compare the output with as it arrives. */
  readonly goldens?: readonly (GoldenBytes | undefined)[];
}

/** What came of running a file's cases, or some of them, once. Indexes are those in the file. */
export class Execution {
  /** The first fault of each case. */
  readonly faults = new Map<number, Fault>();
  memory: Memory | undefined;
  private readonly parts: Part[] = [];
  /** The parts that arrived before their turn to be compared, by their start. */
  private readonly early = new Map<number, Part>();
  private compared = 0;

  static async of(core: Core, job: FileJob, plan: Plan = {}): Promise<Execution> {
    const execution = new Execution(job, plan);
    const inputs = plan.order?.map((index) => job.inputs.at(index) ?? "") ?? job.inputs;
    await core.scheduler.run({ ...job, inputs }, (part) => execution.add(part));
    execution.parts.sort((a, b) => a.start - b.start);
    return execution;
  }

  private constructor(
    private readonly job: FileJob,
    private readonly plan: Plan,
  ) {}

  addFault(fault: Fault): void {
    if (!this.faults.has(fault.index)) this.faults.set(fault.index, fault);
  }

  /** Whether every case ran cleanly, and the view's golden holds the very bytes of its transcript. */
  isIdenticalToGolden(view: number): boolean {
    const isWhole = this.faults.size === 0 && this.compared === this.job.inputs.length;
    return isWhole && this.plan.goldens?.[view]?.endsWith(this.closing(view) ?? "") === true;
  }

  /** A view's transcript, in pieces: a large one is never joined. */
  transcript(view: number): string[] {
    const texts = this.parts.map(({ views }) => textOf(views[view]));
    return [...texts, this.closing(view) ?? ""];
  }

  /** A view's transcript, case by case. */
  actual(view: number): Actual {
    const inputs = this.job.inputs.slice(0, this.job.inputs.length);
    const entries: (string | undefined)[] = inputs.map(() => undefined);
    const echoes = new Map<number, string>();
    for (const part of this.parts) {
      const text = textOf(part.views[view]);
      let offset = 0;
      part.views[view]?.lengths.forEach((length, position) => {
        entries[this.indexAt(part.start + position)] = text.slice(offset, offset + length);
        offset += length;
      });
      for (const [position, echo] of part.echoes)
        echoes.set(this.indexAt(part.start + position), echo);
    }
    return { inputs, entries, echoes, closing: this.closing(view) };
  }

  private add(part: Part): void {
    this.parts.push(part);
    this.memory ??= part.memory;
    for (const fault of part.faults)
      this.addFault({ ...fault, index: this.indexAt(part.start + fault.index) });

    this.early.set(part.start, part);
    for (let next = this.early.get(this.compared); next; next = this.early.get(this.compared)) {
      this.early.delete(this.compared);
      this.compared += next.views[0]?.lengths.length ?? 0;
      next.views.forEach((printed, view) => {
        printed.bytes = this.plan.goldens?.[view]?.take(printed.bytes) ?? printed.bytes;
      });
    }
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

function textOf(printed: Printed | undefined): string {
  if (!printed) return "";
  const { buffer, byteOffset, length } = printed.bytes;
  return Buffer.from(buffer, byteOffset, length).toString();
}
