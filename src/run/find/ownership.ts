// Works out which files belong to a suite, so that they are never deleted as orphans or overwritten
// by a report. Files are compared by identity on disk, since links can give one file many paths.

import { Folders } from "../../files/folders.js";
import { displayPath, identityOf, isAtOrBelow, sortNaturally } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import { targetOf } from "../../files/write.js";
import { looksLikePartOfSuite } from "../../layouts/dat/goldens.js";
import type { Stray } from "../../layouts/layout.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Discovery } from "./discover.js";

/**
 * Returns the orphans: goldens whose test file is gone. A file is listed once for each stage whose
 * golden it could be. Returns none if some folder could not be searched, because their test files
 * might be in that folder.
 */
export function findOrphans(discoveries: readonly Discovery[], note?: Note): Stray[] {
  const strays = discoveries.flatMap(({ byLayout }) => byLayout.flatMap((each) => each.strays()));
  const orphans = withoutOwned(discoveries, strays);
  const [gap] = discoveries.flatMap(({ search }) => search.gap ?? [...search.unreadableFolders]);
  if (gap === undefined || orphans.length === 0) return sortNaturally(orphans, ({ path }) => path);
  note?.(
    `orphans are not reported or pruned, because ${displayPath(gap)} could not be searched and may contain their test files`,
  );
  return [];
}

/** A transcript that is named for no stage may be the golden of any stage that takes `.dat` files. */
export function mayBeGoldenOf(stage: StageInfo, orphan: Stray): boolean {
  return orphan.stage ? orphan.stage === stage : stage.layout === "dat";
}

/** Returns the files that are neither a test file nor a golden of any suite, selected or not. */
function withoutOwned(discoveries: readonly Discovery[], strays: readonly Stray[]): Stray[] {
  if (strays.length === 0) return [];
  const paths = new Set(ownedPaths(discoveries));
  const suspects = strays.filter(({ path }) => !isAtOrBelow(paths, path));
  if (suspects.length === 0) return [];
  const identities = new Set([...paths].map(identityOf));
  identities.delete(undefined);
  return suspects.filter(({ path }) => !identities.has(identityOf(path)));
}

/** Whether writing to this path would write to a suite file or a golden, selected or not. */
export function isPartOfSuite(discoveries: readonly Discovery[], path: string): boolean {
  const [folders, target, identity] = [new Folders(), targetOf(path), identityOf(path)];
  if (looksLikePartOfSuite(folders, path) || looksLikePartOfSuite(folders, target)) return true;
  const [place, owned] = [folders.placeOf(target), ownedPaths(discoveries)];
  if (isAtOrBelow(new Set(owned), path)) return true;
  return owned.some(
    (owned) =>
      folders.placeOf(owned) === place ||
      (identity !== undefined && identityOf(owned) === identity),
  );
}

function ownedPaths(discoveries: readonly Discovery[]): string[] {
  return discoveries.flatMap(({ byLayout, search }) => [
    ...byLayout.flatMap(({ owned }) => owned()),
    ...(search.config ? [search.config] : []),
  ]);
}
