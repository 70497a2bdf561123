// A `todo` or `skip` case's expected text is written by hand, and cannot be generated again. When
// such a case is reworded or moved, an update copies its text from the old entry to the new place.

import type { Failure } from "../../api/report.js";
import type { Note } from "../../files/read.js";
import { headerFor } from "../../layouts/transcript.js";
import type { OldEntry } from "../pairing/unmatched.js";
import type { Pairing, Result, Run } from "../results.js";
import type { Accept } from "./plan.js";

/**
 * The pairings whose text this update is to copy into the result's golden. Text goes with the
 * removal of its old entry. Text in a leftover golden goes with any change to the new golden.
 */
export function textsToCarry({ pairings = [], failures }: Result, accept: Accept): Pairing[] {
  const isAccepted = (failure: Failure): boolean => accept === "all" || accept.has(failure);
  const isWritten = failures.some(isAccepted);
  return pairings.filter(({ from, to, change }) => {
    // The layout itself moves an entry whose case has moved within its file.
    if (!to.isMarked || to.hasText || from.movesTo !== undefined) return false;
    if (from.failure) return isAccepted(from.failure);
    return from.isLeftover && (isWritten || isAccepted(change));
  });
}

/**
 * If some marked case of a stage is left with no text, any text that the update has dropped from
 * that stage may have been the case's. So it is printed.
 */
export function noteDroppedText({ results, pruned, unmatched = [] }: Run, note: Note): void {
  const carried = results.flatMap((result) => result.carried ?? []);
  const served = new Set(carried.map(({ to }) => to));
  const kept = new Set(carried.map(({ from }) => from));
  const written = new Set(results.flatMap((result) => result.written));
  const isDropped = (entry: OldEntry): boolean =>
    (entry.failure ? written.has(entry.failure) : pruned.includes(entry.golden)) &&
    entry.movesTo === undefined &&
    !kept.has(entry);
  for (const { gone, come } of unmatched) {
    if (!come.some((each) => each.isMarked && !each.hasText && !served.has(each))) continue;
    const generated = new Set(come.map(({ output }) => output));
    const dropped = gone.filter((entry) => isDropped(entry) && !generated.has(entry.output));
    for (const { golden, line, input, output } of dropped)
      note(
        `this text is dropped from ${golden}:${line}, and may belong to a todo or skip case that has none:`,
        (input === undefined ? "" : headerFor(input).slice(1)) + output,
      );
  }
}
