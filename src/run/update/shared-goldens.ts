// Several stages may take one file and share its golden. A change is then written only if each of
// the others that has the same case would pass with it.

import type { Failure } from "../../api/report.js";
import { realPath } from "../../files/paths.js";
import type { Write } from "../../files/write.js";
import type { Pair } from "../../layouts/layout.js";
import { bySuite, isUpdatable, type Result, type SuiteResults } from "../results.js";

export interface Sharer {
  readonly result: Result;
  readonly suite: SuiteResults;
}

/** One golden, and what this update has done to it so far. */
export class SharedGolden {
  /** By `Pair.place`. */
  readonly writtenPlaces = new Set<number | undefined>();
  lastWrite: Write | undefined;
  private readonly pairs = new Map<Result, Map<number | undefined, Pair>>();

  constructor(private readonly sharers: readonly Sharer[]) {}

  /** For each change that another stage would not pass with, a failure that shows why. */
  async disputes(own: Result, changes: ReadonlyMap<Failure, Pair>): Promise<Map<Failure, Failure>> {
    const disputes = new Map<Failure, Failure>();
    for (const { result, suite } of this.sharers) {
      if (result === own) continue;
      // A stage in which the case is marked, or that has no such case, has no say.
      const open = [...changes].filter(
        ([change]) =>
          !disputes.has(change) && !suite[0].marked?.some(({ line }) => line === change.line),
      );
      if (!isUpdatable(suite)) {
        const message = `not written, because the stage ${result.stage} shares this golden and has failed`;
        for (const [change] of open) disputes.set(change, { ...change, message });
        continue;
      }
      const shared = open.flatMap(([change, { place, actual = "" }]) => {
        const theirs = this.pairsOf(result).get(place)?.actual;
        return theirs === undefined ? [] : { change, expected: actual, actual: theirs };
      });
      const verdicts = (await result.sharing?.areEqual(shared)) ?? [];
      const message = `not written, because the stages differ: - is what ${result.stage} prints, and + what ${own.stage} prints`;
      for (const [at, { change, expected, actual }] of shared.entries())
        if (!verdicts[at])
          disputes.set(change, {
            ...change,
            kind: "changed",
            expected: actual,
            actual: expected,
            message,
          });
    }
    return disputes;
  }

  /** The first other stage that would no longer find its cases as they were. */
  async brokenBy(own: Result, write: Write, pairs: readonly Pair[]): Promise<string | undefined> {
    const places = new Set([...this.writtenPlaces, ...pairs.map(({ place }) => place)]);
    for (const { result } of this.sharers)
      if (
        result !== own &&
        (await result.sharing?.comparison.isIntactIn?.(write, places)) === false
      )
        return result.stage;
    return undefined;
  }

  private pairsOf(result: Result): Map<number | undefined, Pair> {
    const pairs =
      this.pairs.get(result) ??
      new Map(Array.from(result.sharing?.comparison.pairs() ?? [], (pair) => [pair.place, pair]));
    this.pairs.set(result, pairs);
    return pairs;
  }
}

/** It has only the results whose golden is some other's too. */
export function sharedGoldensOf(results: readonly Result[]): Map<Result, SharedGolden> {
  const byGolden = new Map<string, Sharer[]>();
  for (const suite of bySuite(results)) {
    for (const result of suite.filter(({ isShared }) => isShared)) {
      const path = realPath(result.golden);
      byGolden.set(path, [...(byGolden.get(path) ?? []), { result, suite }]);
    }
  }
  return new Map(
    [...byGolden.values()].flatMap((sharers) => {
      const golden = new SharedGolden(sharers);
      return sharers.map(({ result }) => [result, golden] as const);
    }),
  );
}
