// Random BASIC lines for the translator: about 37 characters each, and a third with an error.

const NAMES = ["A", "B", "I", "N", "X", "Y", "Total", "Rate", "Count", "idx", "Row_2", "Price"];
const NUMBERS = ["0", "1", "2", "10", "255", "-7", "1.5", ".25", "1e3", "2.0"];
const STRINGS = ['"a"', '"Hello"', '""', '"x, y"', '"say ""hi"""'];
const OPERATORS = ["+", "-", "*", "/", "^", "\\", " MOD ", "=", "<", ">=", "<>", " AND ", " OR "];
const FUNCTIONS = ["ABS(", "INT(", "SQR(", "SIN(", "CINT(", "Grid(", "FNA(", "Func("];
const SLIPS = ["?", ")", "(", ",,", " NOT", '"s"', "*", "1e"];
const SLIP_RATE = 0.395;

/** The same lines for the same seed, on every machine. */
export class Statements {
  constructor(private state: number) {}

  lines(count: number): string {
    return Array.from({ length: count }, () => `${this.line()}\n`).join("");
  }

  private line(): string {
    let line = this.statement();
    while (this.random() < 0.31) line += `:${this.statement()}`;
    if (this.random() >= SLIP_RATE) return line;
    const at = 1 + Math.floor(this.random() * line.length);
    return line.slice(0, at) + this.pick(SLIPS) + line.slice(at);
  }

  private statement(): string {
    return this.pick([
      () => `${this.variable()}=${this.number(2)}`,
      () => `LET ${this.variable()} = ${this.number(2)}`,
      () => `${this.pick(NAMES)}$=${this.string(2)}`,
      () => `MID$(${this.pick(NAMES)}$,${this.number(1)})=${this.string(1)}`,
      () => `PRINT ${this.string(1)};${this.number(2)},TAB(${this.number(0)})`,
      () => `INPUT PROMPT ${this.string(0)}; ${this.variable()}, ${this.variable()}`,
    ])();
  }

  private number(depth: number): string {
    if (depth === 0) return this.random() < 0.6 ? this.variable() : this.pick(NUMBERS);
    const operation = (): string =>
      this.number(depth - 1) + this.pick(OPERATORS) + this.number(depth - 1);
    return this.pick([
      operation,
      operation,
      () => `(${operation()})`,
      () => `${this.pick(FUNCTIONS)}${this.number(depth - 1)})`,
      () => `-${this.number(depth - 1)}`,
      () => this.number(0),
    ])();
  }

  private string(depth: number): string {
    if (depth === 0) return this.random() < 0.5 ? `${this.pick(NAMES)}$` : this.pick(STRINGS);
    return this.pick([
      () => `${this.string(depth - 1)}+${this.string(0)}`,
      () => `LEFT$(${this.string(depth - 1)},${this.number(0)})`,
      () => this.string(0),
    ])();
  }

  private variable(): string {
    return this.pick(NAMES) + this.pick(["", "", "%"]);
  }

  private pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.random() * choices.length)] as T;
  }

  /** The Park-Miller generator. */
  private random(): number {
    this.state = (this.state * 48271) % 0x7fffffff;
    return this.state / 0x7fffffff;
  }
}
