// From the paths under one config to its suite files.

import { basename } from "node:path";
import { UsageError } from "../errors.js";
import { displayPath } from "../files/paths.js";
import type { Core } from "../pool/core.js";
import type { StageInfo } from "../pool/protocol.js";
import type { Folders } from "./folders.js";
import { GoldenLocator, type Goldens } from "./goldens.js";
import { findOrphans } from "./orphans.js";
import { DAT, Search } from "./search.js";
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

export function discover(core: Core, targets: readonly Target[], folders: Folders): Discovery {
  const search = new Search(folders, core.config, core.exclude);
  const found = targets.filter(({ isFolder }) => isFolder).map(({ path }) => search.below(path));
  const picks = new Map<string, number[] | undefined>();
  for (const { datFiles } of found) for (const path of datFiles) picks.set(path, undefined);
  for (const target of targets) if (!target.isFolder) pickFile(picks, target, core);

  const locator = new GoldenLocator(search);
  const suites: Suite[] = [];
  const strays: string[] = [];
  for (const [path, lines] of picks) {
    const stage = core.stageOfFile(path);
    if (stage) suites.push({ path, core, stage, lines, goldens: locator.locate(path) });
    else strays.push(path);
  }
  const clashes = locator.findClashes(new Map(suites.map(({ path, goldens }) => [path, goldens])));

  const expectedFolders = new Set(found.flatMap((each) => each.expectedFolders));
  const hasStage = (name: string): boolean => core.stageOfFile(name) !== undefined;
  return {
    suites: suites.map((suite) => ({ ...suite, problem: clashes.get(suite.path) })),
    strays,
    unreadableFolders: [...new Set(found.flatMap((each) => each.unreadableFolders))],
    orphans: [...expectedFolders].flatMap((folder) => findOrphans(search, folder, hasStage)),
  };
}

function pickFile(
  picks: Map<string, number[] | undefined>,
  { path, line }: Target,
  core: Core,
): void {
  if (!DAT.test(basename(path))) {
    throw new UsageError(
      `${displayPath(path)} is not a .dat file; -t prints the transcript of any file`,
    );
  }
  core.requireStageOfFile(path);
  const lines = picks.has(path) ? picks.get(path) : [];
  picks.set(path, line === undefined ? undefined : lines && [...lines, line]);
}
