/**
 * An error in a line of BASIC. `column` starts at 0. `column` and `length` count Unicode
 * characters, not UTF-16 code units.
 */
export interface Diagnostic {
  readonly column: number;
  readonly length: number;
  readonly message: string;
}

const SURROGATE_PAIRS = /[\ud800-\udbff][\udc00-\udfff]/g;

/** Counts Unicode characters. `String.length` would count a surrogate pair as two. */
export function characterCount(text: string): number {
  return text.length - (text.match(SURROGATE_PAIRS)?.length ?? 0);
}

/**
 * Creates a diagnostic for the text between two string offsets. An empty span, as at the end of the
 * line, gets length 1.
 */
export function diagnose(line: string, start: number, end: number, message: string): Diagnostic {
  return {
    column: characterCount(line.slice(0, start)),
    length: characterCount(line.slice(start, end)) || 1,
    message,
  };
}
