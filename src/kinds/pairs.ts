// A case that was reworded or moved has a `removed` and an `added` failure. Reports for people show
// one change in place of the two.

import type { Failure } from "../api/report.js";
import { type Pairing, type Result, withUnlistedViews } from "../run/results.js";

export function pairingsIn(results: readonly Result[]): Pairing[] {
  return withUnlistedViews(results).flatMap(({ pairings = [] }) => pairings);
}

/** For each failure that is half of a pair, that pair. */
export function pairingsByFailure(results: readonly Result[]): Map<Failure | undefined, Pairing> {
  const byFailure = new Map<Failure | undefined, Pairing>();
  for (const pairing of pairingsIn(results))
    byFailure.set(pairing.from.failure, pairing).set(pairing.to.failure, pairing);
  byFailure.delete(undefined);
  return byFailure;
}

/** Wraps `failuresOf`, so that it gives one change for each pair, in the result that has the case now. */
export function withPairsAsOne(
  results: readonly Result[],
  failuresOf: (result: Result) => readonly Failure[],
): (result: Result) => readonly Failure[] {
  const paired = pairingsByFailure(results);
  return (result) => {
    const single = failuresOf(result).filter((failure) => !paired.has(failure));
    const changes = result.pairings?.map(({ change }) => change) ?? [];
    return changes.length > 0 ? [...single, ...changes].sort((a, b) => a.line - b.line) : single;
  };
}

/** Whether this change is a case that has only moved, with the same input and output. */
export function isOnlyMoved({ headerLengths, expected, actual }: Failure): boolean {
  return headerLengths !== undefined && expected === actual;
}
