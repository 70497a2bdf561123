// From the paths under one config to its suite files.

import { UsageError } from "../files/errors.js";
import { DAT, type Folders } from "../files/folders.js";
import { displayPath } from "../files/paths.js";
import { GoldenLocator, type Goldens } from "../layouts/dat/goldens.js";
import { findOrphans } from "../layouts/dat/orphans.js";
import { type Found, Search } from "../layouts/search.js";
import type { Core } from "../pool/core.js";
import type { StageInfo } from "../worker/protocol.js";
import type { Target } from "./targets.js";

export interface Suite {
  readonly path: string;
  readonly core: Core;
  readonly stage: StageInfo;
  readonly goldens: Goldens;
  /** The lines that were picked, or none if the whole file was. */
  readonly lines?: readonly number[];
  /** Why it cannot be checked, if it cannot. */
  readonly problem?: string;
}

export interface Discovery {
  readonly suites: readonly Suite[];
  /** The `.dat` files that match no stage. */
  readonly strays: readonly string[];
  readonly unreadableFolders: readonly string[];
  readonly orphans: readonly string[];
}

/** What can be found out before the core has loaded. */
export interface Survey {
  readonly search: Search;
  readonly found: readonly Found[];
  /** The files that were asked for by name. */
  readonly named: readonly string[];
  readonly files: readonly Omit<Suite, "core" | "stage">[];
}

export function survey(
  targets: readonly Target[],
  folders: Folders,
  config: string | undefined,
  exclude: readonly string[],
): Survey {
  const search = new Search(folders, config, exclude);
  const found = targets.filter(({ isFolder }) => isFolder).map(({ path }) => search.below(path));
  const named = targets.filter(({ isFolder }) => !isFolder);
  const picks = new Map<string, number[] | undefined>();
  for (const { datFiles } of found) for (const path of datFiles) picks.set(path, undefined);
  for (const target of named) pickFile(picks, target);

  const locator = new GoldenLocator(search);
  const located = [...picks].map(([path, lines]) => ({
    path,
    lines,
    goldens: locator.locate(path),
  }));
  const clashes = locator.findClashes(new Map(located.map(({ path, goldens }) => [path, goldens])));
  const files = located.map(({ path, lines, goldens }) => ({
    path,
    lines,
    goldens,
    problem: clashes.get(path),
  }));
  return { search, found, named: named.map(({ path }) => path), files };
}

/** Gives each file its stage. */
export function discover(core: Core, { search, found, named, files }: Survey): Discovery {
  for (const path of named) core.requireStageOfFile(path);
  const suites: Suite[] = [];
  const strays: string[] = [];
  for (const { path, lines, goldens, problem } of files) {
    const stage = core.stageOfFile(path);
    if (stage) suites.push({ path, core, stage, lines, goldens, problem });
    else strays.push(path);
  }
  const expectedFolders = new Set(found.flatMap((each) => each.expectedFolders));
  const hasStage = (name: string): boolean => core.stageOfFile(name) !== undefined;
  return {
    suites,
    strays,
    unreadableFolders: [...new Set(found.flatMap((each) => each.unreadableFolders))],
    orphans: [...expectedFolders].flatMap((folder) => findOrphans(search, folder, hasStage)),
  };
}

function pickFile(picks: Map<string, number[] | undefined>, { path, line }: Target): void {
  if (!DAT.test(path)) {
    throw new UsageError(
      `${displayPath(path)} is not a .dat file; -t prints the transcript of any file`,
    );
  }
  const lines = picks.has(path) ? picks.get(path) : [];
  picks.set(path, line === undefined ? undefined : lines && [...lines, line]);
}
