// Implements `--accept IDS`, which accepts only the failures whose edits all belong to the given
// kinds of change. A kind is a group of similar edits, such as `load → ld`.

import type { Failure } from "../api/report.js";
import { UsageError } from "../files/errors.js";
import { type Accepted, acceptedBy } from "../kinds/accepted.js";
import { plural } from "../report/wording.js";
import type { Run } from "../run/results.js";
import { interruptibly } from "./interrupt.js";
import { sortChanges } from "./reports.js";
import { note } from "./terminal.js";

/**
 * Returns the failures that the ids given to `--accept` select. Throws if an id matches no kind of
 * change in this run.
 */
export async function acceptKinds(run: Run, ids: readonly string[]): Promise<Accepted> {
  await sortChanges(run);
  const accepted = await interruptibly(() => acceptedBy(run, ids));
  const [unknown] = accepted.unknown;
  if (unknown === undefined) return accepted;
  throw new UsageError(
    `no kind of change has the id "${unknown}" in this run${run.diff ? "" : ", so nothing is written"}; a run without --accept lists them`,
  );
}

/**
 * Warns of how many values were accepted without being checked. An "unchecked" kind, such as
 * `added field line: #`, matches any value, so it could hide a bug. `taken` lists the failures that
 * were actually written to goldens or, under `--diff`, left out of the report.
 */
export function noteTrust({ trusted }: Accepted, taken: Iterable<Failure>): void {
  const cases = [...taken].flatMap((failure) =>
    trusted.has(failure) ? [trusted.get(failure) ?? []] : [],
  );
  if (cases.length === 0) return;
  const values = new Set(cases.flat()).size;
  note(
    `--accept took ${plural(values, "value")} on trust, in ${plural(cases.length, "case")} of an unchecked kind; such a kind matches any value, so check that the values are right`,
  );
}
