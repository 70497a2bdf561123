// Finds the suites that share a golden. An update must not break any of them, even one that the
// user did not select. For example, if the stages `o0` and `o2` share their goldens,
// `--update --stage o2` also runs `o0` on the files whose goldens would change.

import { displayPath } from "../../files/paths.js";
import { countsOf } from "../../plain/counting.js";
import type { CheckOptions } from "../check-suite.js";
import { checkSuites } from "../check-suites.js";
import type { Discovery, PickedSuite } from "../find/discover.js";
import { hasFailed, isUpdatable } from "../results.js";
import type { Checked, CheckedRun } from "./draft.js";

/**
 * Returns the suites that the run's paths select (`picked`) and the other known suites
 * (`unpicked`). Sets `shared` on each suite that shares a golden, even if only through a symbolic
 * link.
 */
export function withSharing(
  discoveries: readonly Discovery[],
): Record<"picked" | "unpicked", PickedSuite[]> {
  const all = discoveries.flatMap(({ core, search: { folders }, suites, byLayout }) => {
    const others = byLayout.flatMap(({ unpicked }) => unpicked);
    return [...suites, ...others.map((suite) => ({ ...suite, core }))].map((suite, at) => ({
      suite,
      isPicked: at < suites.length,
      places: suite.goldens
        .flatMap(({ path, hiddenBy = [] }) => [path, ...hiddenBy])
        .map((path) => [path, folders.placeOf(path)] as const),
    }));
  });
  const counts = countsOf(all.flatMap(({ places }) => places.map(([, place]) => place)));
  const [picked, unpicked]: [PickedSuite[], PickedSuite[]] = [[], []];
  for (const { suite, isPicked, places } of all) {
    const isShared = places.some(([, place]) => counts.get(place) !== 1);
    (isPicked ? picked : unpicked).push(isShared ? { ...suite, shared: new Map(places) } : suite);
  }
  return { picked, unpicked };
}

/**
 * Returns the suites that were not checked, but that an update of `results` would affect: it would
 * change their golden, or create a file that takes priority over their golden.
 */
export function findUnselectedSharers(
  found: readonly PickedSuite[],
  checked: readonly PickedSuite[],
  results: readonly Checked[],
): PickedSuite[] {
  const changing = new Set(results.filter(isChanging).flatMap(({ place }) => place ?? []));
  if (changing.size === 0) return [];
  const done = new Set(checked);
  return found.filter(
    (suite) =>
      !done.has(suite) && [...(suite.shared?.values() ?? [])].some((place) => changing.has(place)),
  );
}

export function isChanging(result: Checked): boolean {
  return result.draft !== undefined && hasFailed(result);
}

/**
 * Handles the `suites` that the user did not select, but that share a golden with `results`. If
 * this run is an update, those suites are run, to see whether they would pass with the new text.
 * Otherwise, each failing result that shares a golden with them gets a warning (`refusal`) that an
 * update may not work.
 */
export async function withUnselectedSharers(
  results: readonly Checked[],
  suites: readonly PickedSuite[],
  { writing, grep, ignoreSpace, repeat, namedStages }: CheckOptions,
): Promise<CheckedRun> {
  const check = { writing, grep, ignoreSpace, repeat, namedStages };
  if (writing) return { results, unselectedSharers: (await checkSuites(suites, { check })).flat() };
  const reasons = new Map<string | undefined, string>();
  for (const { shared, stage, path } of suites)
    for (const place of shared?.values() ?? [])
      reasons.set(
        place,
        `it is shared with the stage ${stage.name} on ${displayPath(path)}, which has not run; an update writes it only if that stage would pass too`,
      );
  return {
    unselectedSharers: [],
    results: results.map((result) => {
      const why = reasons.get(result.place);
      return why && hasFailed(result) && isUpdatable([result])
        ? { ...result, refusal: { why } }
        : result;
    }),
  };
}
