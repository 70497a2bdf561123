// What a person has written in an inline file, and an update would write over without a word.

import type { InlineCase } from "../../api/format.js";
import { linesOf } from "../../changes/diff.js";
import { splice } from "../../files/line-endings.js";
import { type Mark, markIn } from "../marks.js";
import { linesIn } from "./formats/lines.js";

/** Old text that looks like another case, or like a mark, is not replaced, unless the output has the same lines. */
export function lostCaseIn(
  { lookalikes = [], expected }: InlineCase,
  output: string,
): string | undefined {
  if (markIn(expected) && !markIn(output))
    return "it is not updated, since a mark in its expected text counts for nothing";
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

/** The text with blanks for what the cases expect, since an output may hold anything. Lines keep their numbers. */
export function withoutExpected(text: string, cases: readonly InlineCase[]): string {
  if (!text.includes("regtest:")) return text;
  const spans = cases.flatMap(({ spans = [] }) => spans).sort(([a], [b]) => a - b);
  return splice(
    text,
    spans.map(([start, end]) => ({ start, end, text: text.slice(start, end).replace(/./g, " ") })),
  );
}
