// `--accept IDS`.

import type { Failure } from "../api/report.js";
import { UsageError } from "../files/errors.js";
import { type Accepted, addedAndRemovedIn, changesOf } from "../kinds/changes.js";
import { pairingsIn } from "../kinds/pairs.js";
import { plural } from "../report/wording.js";
import type { Run } from "../run/results.js";
import { interruptibly } from "./interrupt.js";
import { sortChanges } from "./reports.js";
import { note } from "./terminal.js";

export async function acceptKinds(run: Run, ids: readonly string[]): Promise<Accepted> {
  await sortChanges(run);
  const accepted = await interruptibly(() => changesOf(run).accept(ids));
  const halves = addedAndRemovedIn(run).accept(ids);
  for (const failure of halves.failures) accepted.failures.add(failure);
  for (const [failure, values] of halves.trusted) accepted.trusted.set(failure, values);
  // An update reports a pair's `added` failure as written, and not the pair's change.
  for (const { to, change } of pairingsIn(run.results)) {
    const values = accepted.trusted.get(change);
    if (to.failure && values) accepted.trusted.set(to.failure, values);
  }
  const unknown = accepted.unknown.find((id) => halves.unknown.includes(id));
  if (unknown === undefined) return accepted;
  throw new UsageError(
    `no kind of change has the id "${unknown}" in this run${run.diff ? "" : ", so nothing is written"}; a run without --accept lists them`,
  );
}

/** `taken` are the failures that have in fact been written, or left out. */
export function noteTrust({ trusted }: Accepted, taken: Iterable<Failure>): void {
  const cases = [...taken].flatMap((failure) =>
    trusted.has(failure) ? [trusted.get(failure) ?? []] : [],
  );
  if (cases.length === 0) return;
  const values = new Set(cases.flat()).size;
  note(
    `--accept took ${plural(values, "value")} on trust, in ${plural(cases.length, "case")} of an unchecked kind`,
  );
}
