// Works out which files belong to a suite, so that they are never deleted as orphans or overwritten
// by a report. Files are compared by identity on disk, since links can give one file many paths.

import { rmSync } from "node:fs";
import { reasonOf, UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath, identityOf, sortNaturally } from "../../files/paths.js";
import type { Note } from "../../files/read.js";
import { targetOf } from "../../files/write.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Discovery } from "./discover.js";

/**
 * Returns the orphans: goldens whose test file is gone. Returns none if some folder could not be
 * searched, because their test files might be in that folder.
 */
export function findOrphans(discoveries: readonly Discovery[], note?: Note): string[] {
  const unclaimed = discoveries.flatMap(({ byLayout }) =>
    byLayout.flatMap((each) => each.unclaimed?.() ?? []),
  );
  const orphans = withoutOwned(discoveries, unclaimed);
  const [gap] = discoveries.flatMap(({ search }) => search.gap ?? [...search.unreadableFolders]);
  if (gap === undefined || orphans.length === 0) return sortNaturally(orphans, String);
  note?.(
    `orphans are not reported or pruned, because ${displayPath(gap)} could not be searched and may contain their test files`,
  );
  return [];
}

/** Returns the `files` that are neither a test file nor a golden of any suite, selected or not. */
export function withoutOwned(
  discoveries: readonly Discovery[],
  files: readonly string[],
): string[] {
  if (files.length === 0) return [];
  const paths = new Set(ownedPaths(discoveries));
  const suspects = [...new Set(files)].filter((path) => !paths.has(path));
  if (suspects.length === 0) return [];
  const identities = new Set([...paths].map(identityOf));
  identities.delete(undefined);
  return suspects.filter((path) => !identities.has(identityOf(path)));
}

export function deleteOrphan(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch (error) {
    throw new UsageError(`cannot delete ${displayPath(path)}: ${reasonOf(error)}`);
  }
}

/** Whether writing to this path would write to a suite file or a golden, selected or not. */
export function isPartOfSuite(discoveries: readonly Discovery[], path: string): boolean {
  const [folders, target, identity] = [new Folders(), targetOf(path), identityOf(path)];
  for (const { mayOwn } of Object.values(LAYOUTS))
    if (mayOwn?.(folders, path) || mayOwn?.(folders, target)) return true;
  const place = folders.placeOf(target);
  return ownedPaths(discoveries).some(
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
