import { type Dirent, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { reasonOf } from "./errors.js";
import { memoized } from "./memoized.js";
import { composed, folded } from "./names.js";
import { isWithin, portablePath, realPath, statsOf } from "./paths.js";

export const CONFIG_NAMES = ["ts", "mts", "js", "mjs"].map((type) => `regtest.config.${type}`);

export interface Listing {
  readonly entries: readonly Dirent[];
  readonly byName: ReadonlyMap<string, Dirent>;
  /** Equal for names in this folder that may be one file, here or on another system. */
  readonly keyOf: (name: string) => string;
  readonly byKey: ReadonlyMap<string, Dirent>;
  /** Why the folder cannot be read, if it is there and cannot. */
  readonly problem?: string;
}

/** One run's view of the file system. Each folder is listed once, in place of a stat a file. */
export class Folders {
  readonly list = memoized(readListing);
  readonly realPath = memoized(realPath);
  /** Equal for two paths that are, or would be, one file through symbolic links or by their spelling. */
  readonly placeOf = memoized((path) => this.findPlace(path));

  /** The entry with this name, or else with it in another letter case or form, as on macOS. */
  find(folder: string, name: string): Dirent | undefined {
    const { byName, byKey, keyOf } = this.list(folder);
    return byName.get(name) ?? byKey.get(keyOf(name));
  }

  /** The path as its folder lists it, if it does. Accents may be in another form, but letter case counts. */
  listed(path: string): string | undefined {
    const name = basename(path);
    const found = this.find(dirname(path), name)?.name;
    if (found === undefined || composed(found) !== composed(name)) return undefined;
    return path.slice(0, -name.length) + found;
  }

  /** An existing path in the letter case and the form that it has on the disk. */
  spell(path: string): string {
    const parent = dirname(path);
    if (parent === path) return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
    const folder = this.spell(parent);
    return join(folder, this.find(folder, basename(path))?.name ?? basename(path));
  }

  hasSubfolder(folder: string, name: string): boolean {
    const entry = this.list(folder).byName.get(name);
    return entry !== undefined && kindOf(join(folder, name), entry) === "folder";
  }

  configIn(folder: string): string | undefined {
    const name = CONFIG_NAMES.find((name) => this.list(folder).byName.has(name));
    return name && join(folder, name);
  }

  nearestConfig(folder: string): string | undefined {
    const parent = dirname(folder);
    return this.configIn(folder) ?? (parent === folder ? undefined : this.nearestConfig(parent));
  }

  private findPlace(path: string): string {
    const isLink = this.find(dirname(path), basename(path))?.isSymbolicLink();
    const target = isLink ? this.realPath(path) : path;
    const folder = dirname(target);
    return `${this.realPath(folder)}/${this.list(folder).keyOf(basename(target))}`;
  }
}

/** Whether a search from `root` gets as far as `path`: it enters no dot folder and no `node_modules`. */
export function isSearchedFrom(root: string, path: string): boolean {
  return (
    isWithin(root, path) && !/(^|\/)(\.[^/]|node_modules(\/|$))/.test(portablePath(root, path))
  );
}

export function kindOf(path: string, entry: Dirent): "folder" | "file" | "broken link" {
  const target = entry.isSymbolicLink() ? statsOf(path) : entry;
  if (!target) return "broken link";
  return target.isDirectory() ? "folder" : "file";
}

function readListing(folder: string): Listing {
  try {
    return listingOf(readdirSync(folder, { withFileTypes: true }));
  } catch (error) {
    // A name that is not valid UTF-8 is listed with U+FFFD in it, and then cannot be found.
    const isAbsent = ["ENOENT", "ENOTDIR"].includes(String((error as NodeJS.ErrnoException).code));
    const problem = isAbsent && !folder.includes("\ufffd") ? undefined : reasonOf(error);
    return { ...listingOf([]), problem };
  }
}

/** A folder that has `é` in both its forms plainly tells them apart, as a test of Unicode may need. */
function listingOf(entries: readonly Dirent[], keyOf = folded): Listing {
  const byName = new Map<string, Dirent>();
  const byKey = new Map<string, Dirent>();
  for (const entry of entries) {
    const key = keyOf(entry.name);
    const twin = byKey.get(key);
    if (twin && lowerCase(twin.name) !== lowerCase(entry.name))
      return listingOf(entries, lowerCase);
    byName.set(entry.name, entry);
    byKey.set(key, entry);
  }
  return { entries, byName, byKey, keyOf };
}

function lowerCase(name: string): string {
  return name.toLowerCase();
}
