import type { Cases, Place } from "../layout.js";
import type { Mark } from "../marks.js";

/** A suite file, or one that it includes, with LF line endings. */
export interface Source {
  readonly path: string;
  /** The path as reports give it. */
  readonly name: string;
  readonly text: string;
}

const [SOURCE, START, END, LINE, LAST_LINE, FIELDS] = [0, 1, 2, 3, 4, 5];

/** A file's cases, as rows of numbers. A million strings or objects would keep the garbage collector busy. */
export class DatCases implements Cases {
  length = 0;
  readonly marks = new Map<number, Mark>();
  readonly idleMarks = new Map<number, string>();
  readonly conflicts = new Map<number, string>();
  private table = new Int32Array(32 * FIELDS);

  /** `sources` are the file itself, and then all that it comes to include. */
  constructor(private readonly sources: [Source, ...Source[]]) {}

  get includes(): string[] {
    return this.sources.slice(1).map(({ path }) => path);
  }

  at(index: number): string | undefined {
    if (index >= this.length) return undefined;
    return this.sourceOf(index).text.slice(this.field(index, START), this.field(index, END));
  }

  slice(start: number, end: number): string[] {
    const inputs: string[] = [];
    for (let index = start; index < end; index++) inputs.push(this.at(index) ?? "");
    return inputs;
  }

  /** A block's line is that of its opening `%%%`. */
  placeOf(index: number): Place {
    const { path, name: file } = this.sourceOf(index);
    if (index < this.length)
      return { path, file, line: this.field(index, LINE), lastLine: this.field(index, LAST_LINE) };
    let lastOwn = this.length - 1;
    while (this.field(lastOwn, SOURCE) !== 0) lastOwn--;
    const line = this.field(lastOwn, LINE) || 1;
    return { path, file, line, lastLine: line };
  }

  add(start: number, end: number, line: number, lastLine: number, source = 0): void {
    const row = FIELDS * this.length++;
    if (row === this.table.length) {
      const full = this.table;
      this.table = new Int32Array(2 * row);
      this.table.set(full);
    }
    this.table.set([source, start, end, line, lastLine], row);
  }

  include(other: DatCases): void {
    for (const [index, mark] of other.marks) this.marks.set(this.length + index, mark);
    for (const [index, place] of other.idleMarks) this.idleMarks.set(this.length + index, place);
    for (const [index, error] of other.conflicts) this.conflicts.set(this.length + index, error);
    this.sources.push(...other.sources.filter((source) => !this.sources.includes(source)));
    for (let index = 0; index < other.length; index++) {
      const of = (field: number): number => other.field(index, field);
      const source = this.sources.indexOf(other.sourceOf(index));
      this.add(of(START), of(END), of(LINE), of(LAST_LINE), source);
    }
  }

  private sourceOf(index: number): Source {
    return this.sources[this.field(index, SOURCE)] ?? this.sources[0];
  }

  /** Outside the table, it is 0. */
  private field(index: number, field: number): number {
    return this.table[index * FIELDS + field] ?? 0;
  }
}
