export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
  readonly start: number;
  /** Where the next line starts. */
  readonly end: number;
}

export function linesIn(source: string): Line[] {
  // A lone CR ends a line only in a text that has no other line ending.
  const line = source.includes("\n") ? /[^\n]*\n|[^\n]+/g : /[^\r]*\r|[^\r]+/g;
  return Array.from(source.matchAll(line), ({ 0: whole, index: start }, at) => ({
    number: at + 1,
    text: whole.replace(/\r?\n$|\r$/, ""),
    start,
    end: start + whole.length,
  }));
}

/** The place of the first line from `from` on that passes the test, or else the one after the last. */
export function findLine(
  lines: readonly Line[],
  from: number,
  test: (text: string, at: number) => boolean,
): number {
  let at = from;
  while (at < lines.length && !test(lines[at]?.text ?? "", at)) at++;
  return at;
}

/** A format throws this text, and not an Error: where in our code it was found is of no use. */
export function mistakeAt({ number }: Pick<Line, "number">, what: string): string {
  return `line ${number}: ${what}`;
}
