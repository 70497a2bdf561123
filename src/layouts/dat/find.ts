// Finds the `.dat` files to run, and the goldens whose `.dat` no longer exists.

import { basename, dirname, parse } from "node:path";
import { folded } from "../../files/names.js";
import { isWithin } from "../../files/paths.js";
import { type Tree, walk } from "../../files/walk.js";
import { claimsByPrefix, type StageInfo, stageByPrefix } from "../../protocol/stage-info.js";
import type { FoundSuites, Suite } from "../layout.js";
import type { Search } from "../search.js";
import { DAT, datFilesBelow, EXPECTED, GOLDEN, GoldenLocator } from "./goldens.js";

export function findDatFiles(search: Search, stages: readonly StageInfo[]): FoundSuites {
  const named = [...search.named].filter((path) => DAT.test(path));
  const paths = new Set([...search.roots.flatMap((root) => datFilesBelow(search, root)), ...named]);
  if (stages.some(claimsByPrefix))
    search.noteUnreadable(search.roots.flatMap((root) => search.below(root).unreadableFolders));
  const fallback = stages.find(({ isFallback }) => isFallback);
  const locator = new GoldenLocator(search);
  const located = new Map([...paths].map((path) => [path, locator.locate(path)]));
  const clashes = locator.findClashes(located);

  const suites: Suite[] = [];
  const withoutStage: string[] = [];
  for (const [path, { txt, out }] of located) {
    const stage = stageByPrefix(stages, path) ?? (search.named.has(path) ? fallback : undefined);
    const goldens = stage?.secondView ? [txt, out] : [txt];
    if (stage) suites.push({ path, stage, goldens, problem: clashes.get(path) });
    else withoutStage.push(path);
  }
  const expectedFolders = (): string[] =>
    search.roots
      .flatMap((root) => search.below(root).folders)
      .filter((folder) => basename(folder) === EXPECTED);
  return {
    suites,
    withoutStage,
    unclaimed: () =>
      expectedFolders()
        .flatMap((folder) => withoutDat(search, folder))
        .filter((golden) => stageByPrefix(stages, golden)),
    owned: () => {
      const starts = [...search.roots, ...[...search.named].map(dirname)];
      const tops = new Set(starts.map((folder) => search.topOf(folder) ?? folder));
      const homes = expectedFolders().map(dirname);
      const trees = [...tops].map((top) => everythingBelow(search, top));
      // If `everyFileIn` meets an unreadable folder, it turns off the reporting of unused goldens,
      // because their `.dat` files might be in that folder. If no stage runs `.dat` files, that
      // caution is needless, so list the files directly.
      const all = stages.some(claimsByPrefix)
        ? search.everyFileIn(trees, (link) => homes.some((home) => isWithin(home, link)))
        : trees.flatMap(({ files }) => files);
      return [...all.filter((path) => DAT.test(path)), ...paths].flatMap((path) => {
        const { txt, out } = locator.locate(path);
        return [path, txt.path, out.path];
      });
    },
  };
}

/**
 * Returns the goldens in an `expected/` folder that have no `.dat`. These orphans can be deleted by
 * `--prune`, so the test is cautious: a golden is kept if a `.dat` of the same name is anywhere
 * below the folder's parent, even one that the run skips.
 */
function withoutDat(search: Search, folder: string): string[] {
  const unmatched = (goldens: readonly string[], files: readonly string[]): string[] => {
    const stems = new Set(files.filter((path) => DAT.test(path)).map(stemOf));
    return goldens.filter((golden) => !stems.has(stemOf(golden)));
  };
  const goldens = walk(search.folders, folder, () => false).files.filter((path) =>
    GOLDEN.test(path),
  );
  const suspects = unmatched(goldens, search.below(dirname(folder)).files);
  if (suspects.length === 0) return [];
  return unmatched(suspects, search.everyFileIn([everythingBelow(search, dirname(folder))]));
}

function everythingBelow({ folders }: Search, root: string): Tree {
  return walk(folders, root, () => true);
}

function stemOf(path: string): string {
  return folded(parse(path).name);
}
