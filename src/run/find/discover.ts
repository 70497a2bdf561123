// Finds the suites at the given paths, for one config. A suite is one test file, run through one
// stage.

import { dirname } from "node:path";
import { UsageError } from "../../files/errors.js";
import type { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import type { FoundSuites, Suite } from "../../layouts/layout.js";
import { findSuites } from "../../layouts/layouts.js";
import { Search, type Target } from "../../layouts/search.js";
import { groupBy } from "../../plain/counting.js";
import type { Core } from "../../pool/core.js";
import { claimsByPrefix } from "../../protocol/stage-info.js";

export interface Discovery {
  readonly core: Core;
  readonly search: Search;
  readonly byLayout: readonly FoundSuites[];
  readonly suites: readonly PickedSuite[];
}

export interface PickedSuite extends Suite {
  readonly core: Core;
  /** The lines selected with `FILE:LINE`, or undefined if the whole file was selected. */
  readonly lines?: readonly number[];
  /**
   * Set only if this suite shares a golden with another suite. Maps the path of each golden to its
   * real path, with links resolved. It also covers files that would take priority over a golden if
   * they were created, such as `a.linux.out` over `a.out`.
   */
  readonly shared?: ReadonlyMap<string, string>;
}

/** `isReadOnly` is true if the run will write no golden. */
export function discover(
  core: Core,
  targets: readonly Target[],
  folders: Folders,
  isReadOnly = false,
): Discovery {
  const search = new Search(folders, core.options.config, core.info.exclude, targets, isReadOnly);
  const byLayout = findSuites(search, core.info.stages);

  const lines = linesByFile(targets, search);
  const suites = byLayout.flatMap(({ suites }) =>
    suites.map((suite) => ({ ...suite, core, lines: lines.get(suite.path) })),
  );
  return { core, search, byLayout, suites };
}

/**
 * Returns the suites of the whole project, even if the run's paths select only some. Pass new
 * `folders` to see the files that have been written since the run began.
 */
export function wholeProjectOf(
  discovery: Discovery,
  folders = discovery.search.folders,
): Discovery {
  const { core, search } = discovery;
  if (search.isWhole && folders === search.folders) return discovery;
  const tops = search.config ? [dirname(search.config)] : search.tops();
  const targets = [...new Set([...tops, ...search.roots])].map((path) => ({
    path,
    isFolder: true,
  }));
  const named = [...search.named].map((path) => ({ path, isFolder: false }));
  return discover(core, [...targets, ...named], folders);
}

/**
 * Throws if a file named on the command line belongs to no stage. Goldens are tolerated as long as
 * some suite was found, because a shell wildcard such as `tests/*` matches them too.
 */
export function requireNamedFiles(
  { core, search, suites }: Discovery,
  targets: readonly Target[],
): void {
  for (const { path, isFolder, isGuess } of targets) {
    if (isFolder || isGuess || search.taken.has(path)) continue;
    if (!search.goldenPlaces.has(search.folders.placeOf(path))) throw noStageFor(core, path);
    if (suites.length === 0)
      throw new UsageError(`${displayPath(path)} is a golden; name the file of its case`);
  }
}

export function noStageFor({ info: { stages } }: Core, path: string): UsageError {
  const name = displayPath(path);
  const prefixes = stages.filter(claimsByPrefix).map((stage) => stage.name);
  const globs = stages.flatMap(({ files }) => files);
  const isDat = /\.dat$/i.test(path);
  if (!isDat && globs.length === 0)
    return new UsageError(
      `${name} is not a .dat file; --exec runs a program on any file, and -t prints the transcript of one`,
    );
  const ways = [
    prefixes.length > 0 &&
      `${isDat ? "its name must begin" : "it must be a .dat that begins"} with one of ${prefixes.join(", ")}`,
    globs.length > 0 && `it must match ${globs.join(", ")}`,
  ];
  return new UsageError(`${name} matches no stage: ${ways.filter(Boolean).join(", or ")}`);
}

/**
 * Groups the lines of `FILE:LINE` arguments by file. A file is left out if it is also selected as a
 * whole, either by name or through its folder.
 */
function linesByFile(targets: readonly Target[], search: Search): Map<string, number[]> {
  const lines = new Map<string, number[]>();
  for (const [path, own] of groupBy(targets, (target) => target.path)) {
    const picked = own.flatMap(({ line }) => line ?? []);
    if (picked.length < own.length) continue;
    if (!search.roots.some((root) => search.below(root).files.includes(path)))
      lines.set(path, picked);
  }
  return lines;
}
