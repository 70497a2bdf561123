import type { Actual } from "./compare/pairs.js";
import type { Core } from "./pool/core.js";
import { type Fault, isIndependent, type Job } from "./pool/protocol.js";
import type { Part } from "./pool/scheduler.js";
import type { Memory } from "./verdicts.js";

/** What came of running a file's cases, or some of them, once. Indexes are those in the file. */
export class Execution {
  /** The first fault of each case. */
  readonly faults = new Map<number, Fault>();
  readonly memory: Memory | undefined;

  /** `order` lists the cases to run. Without it they all run, as they stand. */
  static async of(core: Core, job: Job, order?: readonly number[]): Promise<Execution> {
    const inputs = order?.map((index) => job.inputs[index] ?? "") ?? job.inputs;
    return new Execution(job, await core.scheduler.run({ ...job, inputs }), order);
  }

  private constructor(
    private readonly job: Job,
    private readonly parts: readonly Part[],
    private readonly order: readonly number[] | undefined,
  ) {
    this.memory = parts[0]?.memory;
    for (const { start, faults } of parts) {
      for (const fault of faults)
        this.addFault({ ...fault, index: this.indexAt(start + fault.index) });
    }
  }

  addFault(fault: Fault): void {
    if (!this.faults.has(fault.index)) this.faults.set(fault.index, fault);
  }

  /** A view's transcript, in pieces: a large one is never joined. */
  transcript(view: number): string[] {
    return [...this.parts.map(({ views }) => views[view]?.text ?? ""), this.closing(view) ?? ""];
  }

  /** A view's transcript, case by case. */
  actual(view: number): Actual {
    const { inputs } = this.job;
    const entries: (string | undefined)[] = inputs.map(() => undefined);
    const echoes = new Map<number, string>();
    for (const part of this.parts) {
      const { text = "", lengths = [] } = part.views[view] ?? {};
      let offset = 0;
      lengths.forEach((length, position) => {
        entries[this.indexAt(part.start + position)] = text.slice(offset, offset + length);
        offset += length;
      });
      for (const [position, echo] of part.echoes)
        echoes.set(this.indexAt(part.start + position), echo);
    }
    return { inputs, entries, echoes, closing: this.closing(view) };
  }

  /** Every slice of independent cases carries the stage's footer, so any one of them will do. */
  private closing(view: number): string | undefined {
    const part = isIndependent(this.job.stage)
      ? this.parts.find(({ views }) => views[view])
      : this.parts.at(-1);
    return part?.views[view]?.closing;
  }

  private indexAt(position: number): number {
    return this.order ? (this.order[position] ?? this.job.inputs.length) : position;
  }
}
