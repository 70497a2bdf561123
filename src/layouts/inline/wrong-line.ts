// Where a case's expected text is in several places: the line of the first that is wrong.

import { linesOf, withoutSpace } from "../../changes/diff.js";
import type { Texts } from "../layout.js";

/** A line of the file, as far as it is in one of a case's spans. */
export interface SpanLine {
  readonly line: number;
  readonly text: string;
}

/** `compared` are the normal forms. Output that follows all that is expected is put down to the last. */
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

  // A normal form may have moved, dropped or reworded lines.
  const found = own[at] === old[at] ? at : own.indexOf(old[at] ?? "");
  if (found < 0 && own.length !== old.length) return undefined;
  const wrong = found < 0 ? at : found;
  if (own.length === spanLines.length) return spanLines[wrong]?.line;

  // The format has added or dropped text, so each line is looked for after the one before it. One
  // that is in no span is put down to that one.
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
