// Follows cases that were reworded or moved, much as git follows renamed files. After the goldens
// have been compared, each expected text that has lost its case is paired with a similar case that
// has no expected text. Only cases of the same stage are paired, but they may be in different
// files.
//
//   golden entry with no case     case with no entry     reported as
//   print 1                       say 1                  one change: print → say
//   x = 2                         (nothing similar)      removed
//
// Pairing never affects whether a case passes. A report uses it to show one change instead of a
// removal and an addition. An update uses it to carry over the hand-written expected text of a
// `todo` or `skip` case.

import { findRenames } from "../../changes/renames.js";
import { groupBy } from "../../files/counting.js";
import type { Discovery } from "../find/discover.js";
import { bySuite, type Result, type Run, withUnlistedViews } from "../results.js";
import { readLeftovers } from "./leftovers.js";
import { withPairings } from "./pairings.js";
import { type NewCase, type OldEntry, type UnmatchedInStage, unmatchedIn } from "./unmatched.js";

/** A list for each of one test file's goldens, such as one for stdout and one for stderr. */
type ByView<T> = readonly (readonly T[])[];

/**
 * Links each reworded or moved case to its old expected text. Returns the run with those links in
 * each result's `pairings`, and the cases and texts that were considered in `unmatched`.
 */
export async function pairCases(run: Run, discoveries: readonly Discovery[]): Promise<Run> {
  const pairable = withUnlistedViews(run.results).filter(({ judgement }) => judgement);
  const replacements = new Map<Result, Result>();
  const unmatched: UnmatchedInStage[] = [];
  const byStage = groupBy(pairable, (each) => each.judgement?.run.suite.stage);
  const stages = discoveries.flatMap((discovery) =>
    discovery.core.info.stages.map((stage) => ({ stage, discovery })),
  );
  for (const { stage, discovery } of stages) {
    const results = byStage.get(stage) ?? [];
    const leftovers = readLeftovers(discoveries, { stage, discovery }, run.orphans, results);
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

/**
 * True if the golden may have expected text whose case is gone. Normally a `removed` failure
 * reveals such text. But a filter such as `--grep` can hide that failure, so the answer is always
 * true under a filter.
 */
function mayHaveRemovedEntries({ partial, failures }: Result): boolean {
  return partial === true || failures.some(({ kind }) => kind === "removed");
}

/**
 * Matches each case that has no expected text with a similar golden entry whose case is gone, if
 * there is one. If test files have two goldens, such as stdout and stderr, the matches are chosen
 * from the first and then repeated in the second.
 */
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

/**
 * For test files with two goldens, such as stdout and stderr: maps each case or entry of the first
 * golden to the one with the same input in the second.
 */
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
