// Finds the line to report for a failing case whose expected text is spread over the file, such as
// a program with several `// expect: 3` comments.

import { linesOf, withoutSpace } from "../../changes/diff.js";
import type { Texts } from "../comparison.js";

/** The part of one line of the file that lies within a case's expected text. */
export interface SpanLine {
  readonly line: number;
  readonly text: string;
}

/**
 * Returns the file's line number for the first expected line that differs from the output, or
 * undefined if it cannot be traced. `compared` has both texts after normalisation. If the output
 * only has extra lines at the end, returns the last expected line.
 */
export function wrongLineIn(
  spanLines: readonly SpanLine[],
  expected: string,
  compared: Texts,
  ignoreSpace: boolean,
): number | undefined {
  const split = (text: string): string[] => linesOf(ignoreSpace ? withoutSpace(text) : text);
  const [own, old, fresh] = [split(expected), split(compared.expected), split(compared.actual)];
  const at = old.findIndex((line, n) => line !== fresh[n]);
  if (at < 0) return spanLines.at(-1)?.line;

  // Find that line in the original expected text. Normalisation may have moved, dropped or changed
  // lines.
  const found = own[at] === old[at] ? at : own.indexOf(old[at] ?? "");
  if (found < 0 && own.length !== old.length) return undefined;
  const wrong = found < 0 ? at : found;
  if (own.length === spanLines.length) return spanLines[wrong]?.line;

  // The format added or dropped text, so the expected lines do not match the file's lines one for
  // one. Instead, look for each expected line in the file in turn, up to the wrong one. If the
  // wrong line is not found, report the last line that was.
  let match = -1;
  for (const line of own.slice(0, wrong + 1).map(withoutSpace)) {
    const next = spanLines.findIndex(
      ({ text }, n) => n > match && overlap(withoutSpace(text), line),
    );
    match = Math.max(match, next);
  }
  return spanLines[match]?.line;
}

function overlap(a: string, b: string): boolean {
  return a === "" || b === "" ? a === b : a.includes(b) || b.includes(a);
}
