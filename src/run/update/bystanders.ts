// A stage that shares a golden has its say in an update even if it is not selected.

import { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import type { CheckOptions } from "../check-suite.js";
import { checkSuites } from "../check-suites.js";
import type { PickedSuite } from "../find/discover.js";
import type { Result } from "../results.js";

export function withSharing(suites: readonly PickedSuite[]): PickedSuite[] {
  const folders = new Folders();
  const placesOf = ({ goldens }: PickedSuite): string[] =>
    goldens.map(({ path }) => folders.placeOf(path));
  const counts = new Map<string, number>();
  for (const place of suites.flatMap(placesOf)) counts.set(place, (counts.get(place) ?? 0) + 1);
  return suites.map((suite) =>
    placesOf(suite).some((place) => counts.get(place) !== 1) ? { ...suite, isShared: true } : suite,
  );
}

/** Runs those of the suites that were found and not checked whose golden one of the results would change. */
export async function checkBystanders(
  found: readonly PickedSuite[],
  checked: readonly PickedSuite[],
  results: readonly Result[],
  { writing, grep, ignoreSpace }: CheckOptions,
): Promise<Result[]> {
  const changing = new Set(
    results.flatMap(({ draft, isShared, golden }) => (draft && isShared ? golden : [])),
  );
  if (changing.size === 0) return [];
  const done = new Set(checked);
  const others = found.filter(
    (suite) =>
      !done.has(suite) && suite.goldens.some(({ path }) => changing.has(displayPath(path))),
  );
  return (await checkSuites(others, { check: { writing, grep, ignoreSpace } })).flat();
}
