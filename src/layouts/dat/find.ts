// Finds the `.dat` files to run, and the transcripts whose `.dat` no longer exists.

import { basename, dirname, parse } from "node:path";
import { orUndefined } from "../../files/errors.js";
import { folded } from "../../files/names.js";
import { isWithin } from "../../files/paths.js";
import { readStart } from "../../files/start-of-file.js";
import { type Tree, walk } from "../../files/walk.js";
import { memoized } from "../../plain/memoized.js";
import { claimsByPrefix, type StageInfo, stageByPrefix } from "../../protocol/stage-info.js";
import type { FoundSuites, Stray, Suite } from "../layout.js";
import type { Search } from "../search.js";
import { DAT, datFilesBelow, EXPECTED, GOLDEN, GoldenLocator, OUTPUT_NAMES } from "./goldens.js";

/** Matches the start of a transcript, after any byte-order mark: an empty line, and `Input:`. */
const TRANSCRIPT = /^[^\n\r\w]{0,4}[ \t]*[\r\n]\s*Input:/;

export function findDatFiles(search: Search, stages: readonly StageInfo[]): FoundSuites {
  const hasDatStage = stages.some(claimsByPrefix);
  const found = hasDatStage ? search.roots.flatMap((root) => datFilesBelow(search, root)) : [];
  const paths = new Set([...found, ...[...search.named].filter((path) => DAT.test(path))]);
  if (hasDatStage)
    search.noteUnreadable(search.roots.flatMap((root) => search.below(root).unreadableFolders));
  const fallback = stages.find(({ isFallback }) => isFallback);
  const locator = new GoldenLocator(search);
  const located = new Map([...paths].map((path) => [path, locator.locate(path)]));
  const clashes = locator.findClashes(located);

  const suites: Suite[] = [];
  for (const [path, { txt, out }] of located) {
    const stage = stageByPrefix(stages, path) ?? (search.named.has(path) ? fallback : undefined);
    const goldens = stage?.secondView ? [txt, out] : [txt];
    if (stage) suites.push({ path, stage, goldens, problem: clashes.get(path) });
    else search.datsWithoutStage.add(path);
  }
  const withGoldens = (path: string): string[] => {
    const { txt, out } = located.get(path) ?? locator.locate(path);
    return [path, txt.path, out.path];
  };
  return {
    suites,
    unpicked: [],
    strays: () => (hasDatStage ? findStrays(search, stages, [...paths].flatMap(withGoldens)) : []),
    owned: () => [...(hasDatStage ? everyDatFile(search) : []), ...paths].flatMap(withGoldens),
  };
}

/** Returns every `.dat` in the project, even one that the run skips. */
function everyDatFile(search: Search): string[] {
  const homes = search.roots
    .flatMap((root) => search.below(root).folders)
    .filter((folder) => basename(folder) === EXPECTED)
    .map(dirname);
  const trees = search.tops().map((top) => everythingBelow(search, top));
  const all = search.everyFileIn(trees, (link) => homes.some((home) => isWithin(home, link)));
  return all.filter((path) => DAT.test(path));
}

/**
 * Returns the files that seem to be goldens of a `.dat`, apart from those `inUse`. A transcript
 * counts if it is in `expected/`, is beside a `.dat`, or is named for a stage. Any other file
 * counts only if it is in `expected/` and is also named for a stage.
 */
function findStrays(search: Search, stages: readonly StageInfo[], inUse: string[]): Stray[] {
  const [used, withDats] = [new Set(inUse), new Set(inUse.map(dirname))];
  const isAutomatic = (stage: StageInfo): boolean => claimsByPrefix(stage) && !stage.orphans;
  const strayAt = (path: string, isSurelyGolden: boolean): Stray => {
    const output = OUTPUT_NAMES[Number(/\.out$/i.test(path))] ?? "";
    return { path, stage: stageByPrefix(stages, path), output, isSurelyGolden };
  };
  // `--prune` deletes orphans, so be cautious: a golden in `expected/` is kept if a `.dat` of its
  // name is anywhere below that folder's parent, even one that the run skips.
  const datNamesBelow = memoized((folder) => {
    const files = search.everyFileIn([everythingBelow(search, folder)]);
    return new Set(files.filter((path) => DAT.test(path)).map(stemOf));
  });
  const candidates = (stages.some(isAutomatic) ? search.roots : [])
    .flatMap((root) => search.below(root).files)
    .filter((path) => GOLDEN.test(path) && !used.has(path) && search.mayBeOrphan(path));
  const found = candidates.flatMap((path) => {
    const [stage, folder] = [stageByPrefix(stages, path), dirname(path)];
    const isInExpected = basename(folder) === EXPECTED;
    if (stage ? !isAutomatic(stage) : !isInExpected && !withDats.has(folder)) return [];
    const start = orUndefined(() => readStart(path).replaceAll("\0", ""));
    const isTranscript = start !== undefined && TRANSCRIPT.test(start);
    if (!isTranscript && !(stage && isInExpected)) return [];
    if (isInExpected && datNamesBelow(dirname(folder)).has(stemOf(path))) return [];
    return strayAt(path, isTranscript || start?.trim() === "");
  });
  const named = stages.flatMap((stage) => search.namedOrphans(stage));
  return [...found, ...named.map((path) => strayAt(path, true))];
}

function stemOf(path: string): string {
  return folded(parse(path).name);
}

function everythingBelow({ folders }: Search, root: string): Tree {
  return walk(folders, root, () => true);
}
