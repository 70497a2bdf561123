// Which files are cases, and where their goldens are.

import { basename, dirname, join, resolve } from "node:path";
import { Globs } from "../../files/globs.js";
import { displayPath, portablePath } from "../../files/paths.js";
import { fillIn, valuesFor } from "../../files/template.js";
import type { StageInfo } from "../../worker/stage-info.js";
import type { Finding, GoldenPath, Suite } from "../layout.js";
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
}

export function findFiles(search: Search, stages: readonly StageInfo[]): Finding {
  const candidates = stages.flatMap((stage) =>
    search.filesOf(stage).map((path) => ({ path, stage })),
  );
  const inputs = withoutGoldens(search, candidates);
  const all = inputs.map(
    ({ path, stage }): Suite => ({ path, stage, goldens: locate(search, path, stage) }),
  );
  const problems = findClashes(search, all);
  return {
    suites: all
      .filter(({ path }) => search.picks(path))
      .map((suite) => ({ ...suite, problem: problems.get(suite) })),
    unclaimed: () => stages.flatMap((stage) => matchingOrphans(search, stage)),
    owned: () => {
      const skipped = stages.flatMap((stage) =>
        search.everyFileOf(stage).map((path) => ({ path, stage })),
      );
      const cases = [...inputs, ...withoutGoldens(search, skipped)];
      return cases.flatMap((each) => [each.path, ...placesFor(each)]);
    },
  };
}

/** Every path that could be one of the file's goldens. */
function placesFor({ path, stage }: Candidate): string[] {
  return stage.goldens
    .flatMap(({ templates }) => templates)
    .flatMap((template) =>
      (template.includes("{platform}") ? PLATFORMS : [undefined]).map((platform) =>
        pathFrom(template, path, stage, platform),
      ),
    );
}

function pathFrom(
  template: string,
  path: string,
  { root, name }: StageInfo,
  platform?: string,
): string {
  return resolve(root, fillIn(template, valuesFor(portablePath(root, path), name, platform)));
}

/** A file that is its own golden stays, to be reported, unless it is another file's too. */
function withoutGoldens(search: Search, candidates: readonly Candidate[]): Candidate[] {
  const { folders } = search;
  const goldens = new Set<string>();
  for (const candidate of candidates) {
    const own = folders.placeOf(candidate.path);
    const places = placesFor(candidate).map((path) => folders.placeOf(path));
    if (!places.includes(own)) for (const place of places) goldens.add(place);
  }
  for (const place of goldens) search.goldenPlaces.add(place);
  return candidates.filter(({ path }) => !goldens.has(folders.placeOf(path)));
}

function locate({ folders }: Search, path: string, stage: StageInfo): GoldenPath[] {
  return stage.goldens.map(({ templates }) => {
    const paths = templates.map((template) => pathFrom(template, path, stage));
    for (const place of paths) {
      const entry = folders.find(dirname(place), basename(place));
      if (entry) return { path: join(dirname(place), entry.name), exists: true };
    }
    return { path: paths[0] ?? "", exists: false };
  });
}

/** Stages may share a file's golden. Two files may not, even if only one of them is selected. */
function findClashes({ folders }: Search, suites: readonly Suite[]): Map<Suite, string> {
  const problems = new Map<Suite, string>();
  const owners = new Map<string, Suite>();
  for (const suite of suites) {
    const places = suite.goldens.map(({ path }) => folders.placeOf(path));
    for (const [view, place] of places.entries()) {
      const other = owners.get(place) ?? suite;
      owners.set(place, other);
      const key = suite.stage.isFallback ? "--golden" : `stages.${suite.stage.name}.golden`;
      const clash =
        place === folders.placeOf(suite.path)
          ? `${displayPath(suite.path)} would be its own golden`
          : places.indexOf(place) < view
            ? "stdout and stderr would share a golden"
            : other.path !== suite.path &&
              `${displayPath(other.path)} and ${displayPath(suite.path)} would share the golden ${displayPath(suite.goldens[view]?.path ?? "")}`;
      if (clash) for (const each of [other, suite]) problems.set(each, `${clash}; change ${key}`);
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
