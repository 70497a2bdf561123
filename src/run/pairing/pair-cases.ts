// Follows cases across edits to the test files. After the verdicts, each expected text that has
// lost its case is paired with a case that has no expected text, if the two are alike.
//
// No verdict depends on this. A report shows a pair as one change, and an update uses it to give a
// `todo` or `skip` case the text that was written for it.

import { findRenames } from "../../changes/renames.js";
import { groupBy } from "../../files/counting.js";
import type { Discovery } from "../find/discover.js";
import { bySuite, type Result, type Run, withUnlistedViews } from "../results.js";
import { readLeftovers } from "./leftovers.js";
import { withPairings } from "./pairings.js";
import { type NewCase, type OldEntry, type UnmatchedInStage, unmatchedIn } from "./unmatched.js";

/** What one file has on one side of the pairing: a list for each of its views. */
type ByView<T> = readonly (readonly T[])[];

/** Gives the run with the `pairings` of each result, and with what was `unmatched` in each stage. */
export async function pairCases(run: Run, discoveries: readonly Discovery[]): Promise<Run> {
  const pairable = withUnlistedViews(run.results).filter(({ judgement }) => judgement);
  const replacements = new Map<Result, Result>();
  const unmatched: UnmatchedInStage[] = [];
  for (const [stage, results] of groupBy(pairable, (each) => each.judgement?.run.suite.stage)) {
    const discovery = discoveries.find(({ core }) => stage && core.info.stages.includes(stage));
    if (!stage || !discovery) continue;
    const leftovers = readLeftovers(discoveries, discovery, run.orphans, results);
    if (leftovers.length === 0 && !results.some(mayHaveRemovedEntries)) continue;

    const suites = bySuite(results).map((suite) => suite.map(unmatchedIn));
    const gone = [...suites.map((views) => views.map((view) => view.gone)), ...leftovers];
    const come = suites.map((views) => views.map((view) => view.come));
    const partners = findPartners(gone, come);
    unmatched.push({ gone: gone.flat(2), come: come.flat(2), partners, stage, discovery });
    const comeByResult = come.flat();
    for (const [at, result] of results.entries())
      replacements.set(result, await withPairings(result, comeByResult[at] ?? [], partners));
  }
  const replace = (result: Result): Result => {
    const [paired = result, { unlistedView }] = [replacements.get(result), result];
    return unlistedView ? { ...paired, unlistedView: replace(unlistedView) } : paired;
  };
  return { ...run, results: run.results.map(replace), unmatched };
}

/** Under a filter, an entry that is not selected is no failure, but can still be paired. */
function mayHaveRemovedEntries({ partial, failures }: Result): boolean {
  return partial === true || failures.some(({ kind }) => kind === "removed");
}

/** The first view decides the pairs, and the second follows it. */
function findPartners(
  gone: readonly ByView<OldEntry>[],
  come: readonly ByView<NewCase>[],
): Map<NewCase, OldEntry> {
  const partners = findRenames(
    gone.flatMap(([first = []]) => first),
    come.flatMap(([first = []]) => first),
  );
  const [oldTwins, newTwins] = [inSecondView(gone), inSecondView(come)];
  for (const [fresh, old] of [...partners]) {
    const [freshTwin, oldTwin] = [newTwins.get(fresh), oldTwins.get(old)];
    if (freshTwin && oldTwin) partners.set(freshTwin, oldTwin);
  }
  return partners;
}

/** For each item of a file's first view, the item with the same input in its second view. */
function inSecondView<T extends OldEntry | NewCase>(
  files: readonly ByView<T>[],
): Map<T, T | undefined> {
  return new Map(
    files.flatMap(([first = [], second = []]) => {
      const byInput = groupBy(second.toReversed(), ({ input }) => input);
      return first.map((item) => [item, byInput.get(item.input)?.pop()] as const);
    }),
  );
}
