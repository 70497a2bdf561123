// Helpers for the inline formats that parse a file line by line.

export interface Line {
  /** The line number, counting from 1. */
  readonly number: number;
  readonly text: string;
  readonly start: number;
  /** The offset at which the next line starts. */
  readonly end: number;
}

export function linesIn(source: string): Line[] {
  // A lone CR counts as a line ending only if the text contains no LF.
  const line = source.includes("\n") ? /[^\n]*\n|[^\n]+/g : /[^\r]*\r|[^\r]+/g;
  return Array.from(source.matchAll(line), ({ 0: whole, index: start }, at) => ({
    number: at + 1,
    text: whole.replace(/\r?\n$|\r$/, ""),
    start,
    end: start + whole.length,
  }));
}

/**
 * Returns the index of the first line at or after `from` that passes `test`. If there is none,
 * returns an index past the last line.
 */
export function findLine(
  lines: readonly Line[],
  from: number,
  test: (text: string, at: number) => boolean,
): number {
  let at = from;
  while (at < lines.length && !test(lines[at]?.text ?? "", at)) at++;
  return at;
}

/**
 * Formats a syntax error in a test file. Formats throw this string rather than an Error, because a
 * stack trace into regtest's own code would not help the user.
 */
export function mistakeAt({ number }: Pick<Line, "number">, what: string): string {
  return `line ${number}: ${what}`;
}
