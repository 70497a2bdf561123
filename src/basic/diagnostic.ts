/** A fault in a line of BASIC. Its column, from 0, and its length count characters. */
export interface Diagnostic {
  readonly column: number;
  readonly length: number;
  readonly message: string;
}

const SURROGATE_PAIRS = /[\ud800-\udbff][\udc00-\udfff]/g;

/** The length in characters, where `String.length` counts some of them twice. */
export function characterCount(text: string): number {
  return text.length - (text.match(SURROGATE_PAIRS)?.length ?? 0);
}

/** A diagnostic for the span between two string offsets. The end of the line has length 1. */
export function diagnose(line: string, start: number, end: number, message: string): Diagnostic {
  return {
    column: characterCount(line.slice(0, start)),
    length: characterCount(line.slice(start, end)) || 1,
    message,
  };
}
