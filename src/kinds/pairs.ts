// A case that was moved or reworded (its input was edited) fails twice: its old entry in the golden
// is `removed`, and the case itself is `added`. A "pairing" links the two. The functions here let
// reports show a pairing as one change instead of two failures.

import type { Failure } from "../api/report.js";
import { type Pairing, type Result, withUnlistedViews } from "../run/results.js";

export function pairingsIn(results: readonly Result[]): Pairing[] {
  return withUnlistedViews(results).flatMap(({ pairings = [] }) => pairings);
}

/**
 * A case that was moved, or whose input was edited, fails as both `removed` and `added`. This maps
 * each of those two failures to the `Pairing` that links them.
 */
export function pairingsByFailure(results: readonly Result[]): Map<Failure | undefined, Pairing> {
  const byFailure = new Map<Failure | undefined, Pairing>();
  for (const pairing of pairingsIn(results))
    byFailure.set(pairing.from.failure, pairing).set(pairing.to.failure, pairing);
  byFailure.delete(undefined);
  return byFailure;
}

/**
 * Wraps `failuresOf` to merge the two failures, `removed` and `added`, of a case that was moved or
 * whose input was edited. The merged failure is listed under the result that now has the case.
 */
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

/** True if the failure is a case that has moved, with no change to its input or output. */
export function isOnlyMoved({ headerLengths, expected, actual }: Failure): boolean {
  return headerLengths !== undefined && expected === actual;
}
