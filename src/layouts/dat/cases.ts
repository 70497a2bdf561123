import type { TextFile } from "../../files/encoding.js";
import type { Cases, Place } from "../cases.js";
import type { Mark } from "../marks.js";
import type { Wanted } from "./wants.js";

/** A `.dat` file, or a file that it includes. `text` has LF line endings. */
export interface Source {
  readonly path: string;
  /** The path as it is shown in reports. */
  readonly name: string;
  readonly text: string;
}

const [SOURCE, START, END, LINE, LAST_LINE, FIELDS] = [0, 1, 2, 3, 4, 5];

/**
 * The cases of a `.dat` file. Each is stored as a row of offsets and line numbers in one typed
 * array, because a million strings or objects would keep the garbage collector busy.
 */
export class DatCases implements Cases {
  length = 0;
  readonly marks = new Map<number, Mark>();
  /** The text that `want` lines give to a case, by case index. */
  readonly wants = new Map<number, Wanted>();
  /**
   * The cases that contain a merge conflict marker, by index. The value is the error to report,
   * unless the marker turns out to be an intended input.
   */
  readonly conflicts = new Map<number, string>();
  private table = new Int32Array(32 * FIELDS);

  /**
   * `sources` starts with the `.dat` itself, and `include` appends the files that it includes.
   * `file` is the `.dat` as it is stored on disk.
   */
  constructor(
    private readonly sources: [Source, ...Source[]],
    readonly file: TextFile,
  ) {}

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

  /** Returns a case's location. For a `%%%` block, `line` is that of the opening `%%%`. */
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
    for (const [index, wanted] of other.wants) this.wants.set(this.length + index, wanted);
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

  /** Returns one field of a case's row, or 0 if `index` is out of range. */
  private field(index: number, field: number): number {
    return this.table[index * FIELDS + field] ?? 0;
  }
}
