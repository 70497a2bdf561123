// A `todo` or `skip` case's expected text is written by hand, and cannot be generated again. When
// such a case is reworded or moved, an update copies its text from the old entry to the new place.

import type { Failure } from "../../api/report.js";
import type { Note } from "../../files/read.js";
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

/** Tells the user of text that went to a case with another input, since that was only a guess. */
export function noteCarriedText({ results }: Run, note: Note): void {
  for (const { from, change } of results.flatMap(({ carried = [] }) => carried)) {
    if (from.input === change.input) continue;
    const source = from.input === undefined ? from.golden : `"${from.input.split("\n")[0]}"`;
    note(
      `the marked case at ${change.file}:${change.line} has taken the expected text of ${source}`,
    );
  }
}
