// The expected text of a marked (`todo` or `skip`) case is written by hand, and cannot be generated
// again. When such a case is reworded or moved, an update copies that text to the case's new place.

import type { Failure } from "../../api/report.js";
import type { Note } from "../../files/read.js";
import type { Pairing, Result, Run } from "../results.js";
import type { Accept } from "./plan.js";

/**
 * Returns the reworded or moved `todo` and `skip` cases whose old expected text this update should
 * copy into the golden. Normally the text is copied when the user accepts deleting it from the old
 * position. If the old test file is gone, no such deletion is offered. The text is then copied when
 * the user accepts any change to the new golden.
 */
export function textsToCarry({ pairings = [], failures }: Result, accept: Accept): Pairing[] {
  const isAccepted = (failure: Failure): boolean => accept === "all" || accept.has(failure);
  const isWritten = failures.some(isAccepted);
  return pairings.filter(({ from, to, change }) => {
    // If the case only moved within its file, rewriting the golden already moves its expected text,
    // so nothing is copied here.
    if (!to.isMarked || to.hasText || from.movesTo !== undefined) return false;
    if (from.failure) return isAccepted(from.failure);
    return from.isLeftover && (isWritten || isAccepted(change));
  });
}

/**
 * Tells the user when a `todo` or `skip` case was given expected text that was recorded for a
 * different input, since it is only a guess that the case was reworded.
 */
export function noteCarriedText({ results }: Run, note: Note): void {
  for (const { from, change } of results.flatMap(({ carried = [] }) => carried)) {
    if (from.input === change.input) continue;
    const source = from.input === undefined ? from.golden : `"${from.input.split("\n")[0]}"`;
    note(
      `the marked case at ${change.file}:${change.line} has taken the expected text of ${source}`,
    );
  }
}
