// The expected text of a marked (`todo` or `skip`) case is written by hand, and cannot be generated
// again. When such a case is reworded or moved, an update copies that text to the case's new place.

import { extname } from "node:path";
import type { Failure } from "../../api/report.js";
import { groupBy } from "../../files/counting.js";
import type { Note } from "../../files/read.js";
import type { Pairing, Result, Run } from "../results.js";
import type { Accept } from "./plan.js";

/**
 * Returns the reworded or moved `todo` and `skip` cases whose old expected text this update should
 * copy into the golden. Normally the text is copied when the user accepts deleting it from the old
 * position. No such deletion is offered if the old test file is gone, or if a filter has selected
 * only the case. The text is then copied when the user accepts any change to the new golden.
 */
export function textsToCarry({ pairings = [], failures }: Result, accept: Accept): Pairing[] {
  const isAccepted = (failure: Failure): boolean => accept === "all" || accept.has(failure);
  const isWritten = failures.some(isAccepted);
  return pairings.filter(({ from, to, change }) => {
    // If the case only moved within its file, rewriting the golden already moves its expected text,
    // so nothing is copied here.
    if (!to.isMarked || to.hasText || from.movesTo !== undefined) return false;
    if (from.failure) return isAccepted(from.failure);
    return isWritten || isAccepted(change);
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

/**
 * Tells the user when a `todo` or `skip` case was given one of two different old texts for its
 * input. This happens if a `.dat` is renamed twice, and both of its old goldens are still there.
 */
export function noteConflictingText({ results, unmatched = [] }: Run, note: Note): void {
  const carried = results.flatMap((result) => result.carried ?? []);
  if (carried.length === 0) return;
  for (const { gone, partners } of unmatched) {
    const paired = new Set(partners.values());
    const unused = gone.filter((entry) => entry.isLeftover && !paired.has(entry));
    const unusedByInput = groupBy(unused, ({ input }) => input);
    for (const { from, change } of carried) {
      if (!paired.has(from) || from.input === undefined) continue;
      // Compare like with like, since a `.dat` can have both a `.txt` and an `.out` golden.
      const other = unusedByInput
        .get(from.input)
        ?.find(
          ({ golden, output }) =>
            extname(golden) === extname(from.golden) && output !== from.output,
        );
      if (other)
        note(
          `the marked case at ${change.file}:${change.line} has taken the expected text at ${from.golden}:${from.line}, but ${other.golden}:${other.line} has different text for that input; check which is right`,
        );
    }
  }
}
