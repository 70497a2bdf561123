// What a person has written in an inline file, and an update would write over without a word.

import type { InlineCase } from "../../api/format.js";
import { linesOf } from "../../changes/diff.js";
import { type Mark, markIn } from "../marks.js";
import { linesIn } from "./formats/lines.js";

/** Old text that looks like another case is not replaced, unless the output has the same lines. */
export function lostCaseIn({ lookalikes = [] }: InlineCase, output: string): string | undefined {
  const unused = lookalikes.length > 0 ? linesOf(output) : [];
  for (const { line, text, nearly } of lookalikes) {
    const at = unused.indexOf(text);
    if (at < 0)
      return `it is not updated, since line ${line} is nearly ${nearly}; mend that line, or delete it if it is only old output`;
    unused.splice(at, 1);
  }
  return undefined;
}

/** The line of the first mark that is in or above a case which nothing has marked. */
export function idleMarkIn(
  text: string,
  cases: readonly { readonly lastLine: number }[],
  marks: ReadonlyMap<number, Mark>,
): number | undefined {
  if (!text.includes("regtest:")) return undefined;
  const isIdle = (line: number): boolean => {
    const index = cases.findIndex(({ lastLine }) => line <= lastLine);
    return !marks.has(index < 0 ? cases.length - 1 : index);
  };
  return linesIn(text).find((line) => markIn(line.text) && isIdle(line.number))?.number;
}
