import { rmSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { reasonOf, UsageError } from "../../files/errors.js";
import { GOLDEN, isFolder } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import type { Found, Search } from "../search.js";

/**
 * The goldens in an `expected/` folder whose `.dat` does not exist. Orphans get deleted, so any
 * `.dat` of that name near the folder saves one, even a `.dat` that the run skips.
 */
export function findOrphans(
  search: Search,
  folder: string,
  hasStage: (name: string) => boolean,
): string[] {
  const goldens = search.folders
    .list(folder)
    .entries.filter((entry) => GOLDEN.test(entry.name) && !isFolder(folder, entry))
    .map(({ name }) => name);
  const suspects = withoutDat(goldens, search.below(dirname(folder))).filter(hasStage);
  if (suspects.length === 0) return [];

  const everything = search.everythingBelow(dirname(folder));
  if (everything.unreadableFolders.length > 0) return [];
  return withoutDat(suspects, everything).map((name) => join(folder, name));
}

function withoutDat(goldens: readonly string[], { datFiles }: Found): string[] {
  const stems = new Set(datFiles.map(stemOf));
  return goldens.filter((golden) => !stems.has(stemOf(golden)));
}

function stemOf(path: string): string {
  return parse(path).name.toLowerCase();
}

export function deleteOrphan(path: string): void {
  try {
    rmSync(path);
  } catch (error) {
    throw new UsageError(`cannot delete ${displayPath(path)}: ${reasonOf(error)}`);
  }
}
