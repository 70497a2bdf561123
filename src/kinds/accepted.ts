// Works out which cases the ids given to `--accept` select.

import type { Failure } from "../api/report.js";
import { FREE, idsOf, type Ladder, type Rung } from "../changes/ladder.js";
import type { Run } from "../run/results.js";
import { changesOf } from "./changes.js";
import { tellingKinds } from "./digest.js";

export interface Accepted {
  /** The failures of the cases in which every edit is accepted. */
  readonly failures: Set<Failure>;
  /** Identifies the accepted edits: an edit is accepted if its `ladder.key` is in this set. */
  readonly ladders: ReadonlySet<string>;
  /** The given ids that match no edit in this run. */
  readonly unknown: readonly string[];
  /**
   * For each failure, the values that were accepted only because a wildcard matched them, such as
   * the 7 in `line: 7` under `added field line: #`. `--accept` warns about these.
   */
  readonly trusted: Map<Failure, readonly string[]>;
}

/**
 * Finds the cases in which every edit matches one of the ids. The id of a kind that the reports list
 * takes exactly the edits that they count under it. Any other id takes each edit that its title
 * fits: `added field line: #` fits an edit that is listed as `added field line: 7`.
 */
export function acceptedBy(run: Run, ids: readonly string[]): Accepted {
  const changes = changesOf(run);
  const listed = [...changes.kinds, ...tellingKinds(changes, new Set())].filter(({ id }) =>
    ids.includes(id),
  );
  const counted = new Map(listed.map(({ id, ladders }) => [id, new Set(ladders)]));
  const unknown = new Set(ids);
  const lowest = new Map<Ladder, Rung>();
  for (const ladder of changes.ladders.cases.keys()) {
    for (const rung of ladder.rungs) {
      const id = idsOf(rung).find((each) => ids.includes(each));
      if (id === undefined || counted.get(id)?.has(ladder) === false) continue;
      unknown.delete(id);
      if (!lowest.has(ladder)) lowest.set(ladder, rung);
    }
  }

  const [failures, trusted] = [new Set<Failure>(), new Map<Failure, string[]>()];
  for (const changed of changes.cases) {
    if (changed.ladders.every((ladder) => lowest.has(ladder)))
      for (const failure of changes.failuresOf(changed)) failures.add(failure);
    const free = changed.ladders.filter((ladder) => (lowest.get(ladder)?.height ?? 0) >= FREE);
    const values = free.map((ladder) => `${lowest.get(ladder)?.key}\0${ladder.value}`);
    if (values.length > 0) trusted.set(changed.failure, values);
  }
  const ladders = new Set(Array.from(lowest.keys(), ({ key }) => key));
  return { failures, ladders, unknown: [...unknown], trusted };
}
