// Finds the test files and their goldens, for the layout in which each file is one case.

import { basename, dirname } from "node:path";
import { displayPath } from "../../files/paths.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { FoundSuites, GoldenPath, Suite } from "../layout.js";
import type { Search } from "../search.js";
import { candidatesOf, sortOut } from "./inputs.js";
import { findStrays } from "./strays.js";

/** The golden of a test file that is one case. */
export interface FileGolden extends GoldenPath {
  /**
   * If set, an update must not write this file, and this is the message that says why. For example,
   * the golden should be `boot.s`, but the file on disk is `boot.S`, which may be an unrelated
   * file.
   */
  readonly refusal?: string;
  /**
   * True if a later path in the stage's `golden` list also exists, and would become the golden if
   * this file were deleted. For example, `a.linux.out` hides `a.out`.
   */
  readonly hidesAnother?: boolean;
  /**
   * True if every stage that uses this golden compares it as JSON. An update can then keep the
   * golden's formatting and key order.
   */
  readonly keepsForm?: boolean;
}

export function findFiles(search: Search, stages: readonly StageInfo[]): FoundSuites {
  const taken = new Set(search.goldenPlaces);
  const { inputs, lost } = sortOut(
    search,
    stages.flatMap((stage) => candidatesOf(stage, search.filesOf(stage))),
  );
  const chosen = inputs.map(
    ({ path, stage, choices }): Suite => ({
      path,
      stage,
      goldens: choices.map((paths) => choose(search, paths)),
    }),
  );
  const all = withKeptForms(search, chosen);
  const problems = findClashes(search, all, taken);
  for (const path of lost) search.goldenPlaces.add(search.folders.placeOf(path));
  return {
    ...search.byPick(
      all.map((suite) =>
        problems.has(suite) ? { ...suite, problem: problems.get(suite) } : suite,
      ),
    ),
    strays() {
      const inUse = new Set(inputs.flatMap(({ path, places }) => [path, ...places]));
      return stages.flatMap((stage) => findStrays(search, stage, inUse, lost));
    },
    owned() {
      const skipped = stages.flatMap((stage) => candidatesOf(stage, search.everyFileOf(stage)));
      return [...inputs, ...sortOut(search, skipped).inputs].flatMap(({ path, places }) => [
        path,
        ...places.map((place) => search.folders.listed(place) ?? place),
      ]);
    },
  };
}

/** Chooses the golden among the possible paths: the first that exists, or the first if none do. */
function choose(search: Search, paths: readonly string[]): FileGolden {
  for (const [at, path] of paths.entries()) {
    const hiddenBy = paths.slice(0, at);
    const listed = search.folders.listed(path);
    const later = paths.slice(at + 1);
    if (listed) {
      const hidesAnother = later.length > 0 && choose(search, later).exists;
      return { path: listed, exists: true, hidesAnother, hiddenBy };
    }
    const name = basename(path);
    const found = search.folders.find(dirname(path), name)?.name;
    if (found === undefined) continue;
    const refusal = `the golden should be named ${name}, but ${found} exists and differs only by letter case; if that file is the golden, rename it to ${name}`;
    return { path: path.slice(0, -name.length) + found, exists: true, refusal, hiddenBy };
  }
  return { path: paths[0] ?? "", exists: false };
}

/**
 * Sets `keepsForm` on the goldens whose JSON formatting an update may preserve. That excludes any
 * golden used by a stage that compares plain text, since formatting matters to that stage.
 */
function withKeptForms({ folders }: Search, suites: readonly Suite[]): readonly Suite[] {
  if (!suites.some(({ stage }) => stage.normalizesJson)) return suites;
  const placeOf = ({ path }: GoldenPath): string => folders.placeOf(path);
  const asText = new Set(
    suites.flatMap(({ stage, goldens }) => (stage.normalizesJson ? [] : goldens.map(placeOf))),
  );
  return suites.map((suite) => ({
    ...suite,
    goldens: suite.goldens.map((golden) => ({
      ...golden,
      keepsForm: !asText.has(placeOf(golden)),
    })),
  }));
}

/**
 * Finds the suites whose golden collides with another file, and returns an error message for each.
 * Several stages may share one test file's golden, and so may symbolic links to that file. Two
 * different test files may not, even if only one of them is selected. `taken` contains the goldens
 * that other layouts already use.
 */
function findClashes(
  { folders }: Search,
  suites: readonly Suite[],
  taken: ReadonlySet<string>,
): Map<Suite, string> {
  const problems = new Map<Suite, string>();
  const owners = new Map<string, Suite>();
  const inputs = new Map(suites.map(({ path }) => [folders.placeOf(path), path]));
  const report = (suite: Suite, clash: string): void => {
    const key = suite.stage.isFallback ? "--golden" : `stages.${suite.stage.name}.golden`;
    problems.set(suite, `${clash}; change ${key}`);
  };
  for (const suite of suites) {
    for (const golden of suite.goldens) {
      const place = folders.placeOf(golden.path);
      const [other, input] = [owners.get(place), inputs.get(place)];
      if (place === folders.placeOf(suite.path)) {
        report(suite, `${displayPath(suite.path)} would be its own golden`);
      } else if (input !== undefined) {
        const [own, its] = [suite.path, input].map(displayPath);
        report(suite, `the golden of ${own} would be ${its}, which is an input`);
      } else if (taken.has(place)) {
        report(suite, `${displayPath(golden.path)} is the golden of another suite`);
      } else if (other === suite) {
        report(suite, `two of its outputs would share the golden ${displayPath(golden.path)}`);
      } else if (other && folders.realPath(other.path) !== folders.realPath(suite.path)) {
        const [a, b, shared] = [other.path, suite.path, golden.path].map(displayPath);
        for (const each of [other, suite])
          report(each, `${a} and ${b} would share the golden ${shared}`);
      } else {
        owners.set(place, suite);
      }
    }
  }
  return problems;
}
