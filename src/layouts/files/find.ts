// Which files are cases, and where their goldens are.

import { basename, dirname, resolve } from "node:path";
import { Globs } from "../../files/globs.js";
import { displayPath, portablePath } from "../../files/paths.js";
import { fillIn, valuesFor } from "../../files/template.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { FoundSuites, GoldenPath, Suite } from "../layout.js";
import type { Search } from "../search.js";

/** A golden for another system is no orphan here, and no input. */
const PLATFORMS = [
  "aix",
  "android",
  "darwin",
  "freebsd",
  "linux",
  "netbsd",
  "openbsd",
  "sunos",
  "win32",
];

interface Candidate {
  readonly path: string;
  readonly stage: StageInfo;
  /** For each view, where its golden may be on this system. */
  readonly choices: readonly (readonly string[])[];
  /** Every path that could be one of its goldens, on any system. */
  readonly places: readonly string[];
}

export function findFiles(search: Search, stages: readonly StageInfo[]): FoundSuites {
  const taken = new Set(search.goldenPlaces);
  const inputs = withoutGoldens(
    search,
    stages.flatMap((stage) => candidatesOf(stage, search.filesOf(stage))),
  );
  const all = inputs.map(
    ({ path, stage, choices }): Suite => ({
      path,
      stage,
      goldens: choices.map((paths) => choose(search, paths)),
    }),
  );
  const problems = findClashes(search, all, taken);
  return {
    suites: all
      .filter(({ path }) => search.picks(path))
      .map((suite) => (problems.has(suite) ? { ...suite, problem: problems.get(suite) } : suite)),
    unclaimed: () => stages.flatMap((stage) => matchingOrphans(search, stage)),
    owned: () => {
      const skipped = stages.flatMap((stage) => candidatesOf(stage, search.everyFileOf(stage)));
      return [...inputs, ...withoutGoldens(search, skipped)].flatMap(({ path, places }) => [
        path,
        ...places,
      ]);
    },
  };
}

function candidatesOf(stage: StageInfo, paths: readonly string[]): Candidate[] {
  const { root, name, goldens } = stage;
  const portable = goldens
    .flatMap(({ templates }) => templates)
    .filter((template) => template.includes("{platform}"));
  return paths.map((path) => {
    const values = valuesFor(portablePath(root, path), name);
    const choices = goldens.map(({ templates }) =>
      templates.map((template) => resolve(root, fillIn(template, values))),
    );
    const elsewhere = portable.flatMap((template) =>
      PLATFORMS.map((platform) => resolve(root, fillIn(template, { ...values, platform }))),
    );
    return { path, stage, choices, places: elsewhere.concat(...choices) };
  });
}

/** A file that is its own golden stays, to be reported, unless it is another file's too. */
function withoutGoldens(
  { folders, goldenPlaces }: Search,
  candidates: readonly Candidate[],
): Candidate[] {
  for (const candidate of candidates) {
    const places = candidate.places.map((path) => folders.placeOf(path));
    if (!places.includes(folders.placeOf(candidate.path)))
      for (const place of places) goldenPlaces.add(place);
  }
  return candidates.filter(({ path }) => !goldenPlaces.has(folders.placeOf(path)));
}

/** The first that exists, or else the first. */
function choose({ folders }: Search, paths: readonly string[]): GoldenPath {
  for (const path of paths) {
    const name = basename(path);
    const found = folders.find(dirname(path), name)?.name;
    if (found !== undefined) return { path: path.slice(0, -name.length) + found, exists: true };
  }
  return { path: paths[0] ?? "", exists: false };
}

/** Stages may share a file's golden. Two files may not, even if only one of them is selected. Other layouts have `taken`. */
function findClashes(
  { folders }: Search,
  suites: readonly Suite[],
  taken: ReadonlySet<string>,
): Map<Suite, string> {
  const problems = new Map<Suite, string>();
  const owners = new Map<string, Suite>();
  const report = (clash: string, ...guilty: Suite[]): void => {
    for (const suite of guilty) {
      const key = suite.stage.isFallback ? "--golden" : `stages.${suite.stage.name}.golden`;
      problems.set(suite, `${clash}; change ${key}`);
    }
  };
  for (const suite of suites) {
    for (const golden of suite.goldens) {
      const place = folders.placeOf(golden.path);
      const other = owners.get(place);
      if (place === folders.placeOf(suite.path))
        report(`${displayPath(suite.path)} would be its own golden`, suite);
      else if (taken.has(place))
        report(`${displayPath(golden.path)} is the golden of another suite`, suite);
      else if (other === suite) report("stdout and stderr would share a golden", suite);
      else if (other && other.path !== suite.path)
        report(
          `${displayPath(other.path)} and ${displayPath(suite.path)} would share the golden ${displayPath(golden.path)}`,
          other,
          suite,
        );
      else owners.set(place, suite);
    }
  }
  return problems;
}

function matchingOrphans(search: Search, { root, orphans }: StageInfo): string[] {
  if (orphans.length === 0 || search.roots.length === 0) return [];
  return search
    .matching(new Globs(root, orphans))
    .filter((path) => search.picks(path) && !search.named.has(path));
}
