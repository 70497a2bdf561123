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

/**
 * A file's cases, as offsets into its text. A million strings or objects would keep the garbage
 * collector busy for longer than it takes to read them.
 */
export class DatCases implements Cases {
  length = 0;
  readonly marks = new Map<number, Mark>();
  readonly idleMarks = new Map<number, string>();
  /** The file itself, then all that it includes. */
  private readonly sources: Source[];
  private table = new Int32Array(32 * FIELDS);

  constructor(private readonly own: Source) {
    this.sources = [own];
  }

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
    const isCase = index < this.length;
    const { path, name: file } = isCase ? this.sourceOf(index) : this.own;
    const line = isCase ? this.field(index, LINE) : this.lastOwnLine;
    return { path, file, line, lastLine: isCase ? this.field(index, LAST_LINE) : line };
  }

  /** The line of the last case that the file has itself, and does not include. */
  private get lastOwnLine(): number {
    let index = this.length - 1;
    while (index >= 0 && this.field(index, SOURCE) !== 0) index--;
    return index < 0 ? 1 : this.field(index, LINE);
  }

  /** Adds a case of the file's own. */
  add(start: number, end: number, line: number, lastLine: number): void {
    const row = this.grow(1);
    this.table[row + START] = start;
    this.table[row + END] = end;
    this.table[row + LINE] = line;
    this.table[row + LAST_LINE] = lastLine;
  }

  include(other: DatCases): void {
    for (const [index, mark] of other.marks) this.marks.set(this.length + index, mark);
    for (const [index, place] of other.idleMarks) this.idleMarks.set(this.length + index, place);
    const first = this.grow(other.length);
    this.table.set(other.table.subarray(0, other.length * FIELDS), first);
    for (const source of other.sources)
      if (!this.sources.includes(source)) this.sources.push(source);
    const positions = other.sources.map((source) => this.sources.indexOf(source));
    for (let index = 0; index < other.length; index++) {
      this.table[first + index * FIELDS + SOURCE] = positions[other.field(index, SOURCE)] ?? 0;
    }
  }

  /** Makes room for more cases, and returns where the first of them goes. */
  private grow(count: number): number {
    const used = this.length * FIELDS;
    this.length += count;
    if (this.length * FIELDS > this.table.length) {
      const larger = new Int32Array(Math.max(this.length * FIELDS, used * 2));
      larger.set(this.table);
      this.table = larger;
    }
    return used;
  }

  private sourceOf(index: number): Source {
    const source = this.sources[this.field(index, SOURCE)];
    if (!source) throw new Error(`case ${index} has no source`);
    return source;
  }

  private field(index: number, field: number): number {
    return this.table[index * FIELDS + field] ?? 0;
  }
}
