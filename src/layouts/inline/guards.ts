// Checks that stop an update from silently overwriting hand-written text in an inline file, such as
// a mistyped case or a misplaced `regtest: todo` mark.

import type { InlineCase } from "../../api/format.js";
import { linesOf } from "../../changes/diff.js";
import { splice } from "../../files/line-endings.js";
import { type Mark, mentionsMark } from "../marks.js";
import { linesIn } from "./formats/lines.js";

/**
 * Returns why a case must not be updated, or undefined if it may be. Two things in its expected
 * text were probably written by hand, and must not be overwritten:
 * - a `regtest: todo` or `regtest: skip` comment;
 * - a line that looks like part of another case, which a typo has merged into this one.
 *
 * If the new output contains the same thing, it is real output, and the update is allowed.
 */
export function lostCaseIn(
  { lookalikes = [], expected }: InlineCase,
  output: string,
): string | undefined {
  if (mentionsMark(expected) && !mentionsMark(output))
    return "it is not updated, since a mark in its expected text counts for nothing and would be overwritten; move or delete the mark";
  const unused = lookalikes.length > 0 ? linesOf(output) : [];
  for (const { line, text, nearly } of lookalikes) {
    const at = unused.indexOf(text);
    if (at < 0)
      return `it is not updated, since line ${line} is nearly ${nearly}; correct that line, or delete it if it is only old output`;
    unused.splice(at, 1);
  }
  return undefined;
}

/**
 * Returns the line number of the first `regtest: todo` or `regtest: skip` comment that has no
 * effect: one that is in or above a case that is not marked. The comments on the `heeded` lines
 * are where a mark may stand, so they have an effect in some stage.
 */
export function idleMarkIn(
  text: string,
  cases: readonly { readonly lastLine: number }[],
  marks: ReadonlyMap<number, Mark>,
  heeded: ReadonlyMap<number, unknown>,
): number | undefined {
  if (!mentionsMark(text)) return undefined;
  const isIdle = (line: number): boolean => {
    if (heeded.has(line)) return false;
    const index = cases.findIndex(({ lastLine }) => line <= lastLine);
    return !marks.has(index < 0 ? cases.length - 1 : index);
  };
  return linesIn(text).find((line) => mentionsMark(line.text) && isIdle(line.number))?.number;
}

/**
 * Returns the file's text with each case's expected text replaced by spaces, so that output which
 * happens to contain `regtest: todo` is not read as a mark. Line numbers do not change.
 */
export function withoutExpected(text: string, cases: readonly InlineCase[]): string {
  if (!/regtest:/i.test(text)) return text;
  const spans = cases.flatMap(({ spans = [] }) => spans).sort(([a], [b]) => a - b);
  return splice(
    text,
    spans.map(([start, end]) => ({ start, end, text: text.slice(start, end).replace(/./g, " ") })),
  );
}
