import { type Dirent, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { memoized } from "../plain/memoized.js";
import { reasonOf } from "./errors.js";
import { CONFIG_NAMES, composed, folded } from "./names.js";
import { isWithin, portablePath, realPath, statsOf } from "./paths.js";

export interface Listing {
  readonly entries: readonly Dirent[];
  readonly byName: ReadonlyMap<string, Dirent>;
  /**
   * Returns a key that is equal for names that would be the same file on some system, such as
   * `A.txt` and `a.txt`.
   */
  readonly keyOf: (name: string) => string;
  readonly byKey: ReadonlyMap<string, Dirent>;
  /** Why the folder could not be read. A folder that simply does not exist has no `problem`. */
  readonly problem?: string;
}

/**
 * A cache of folder listings for one run. Listing each folder once is cheaper than calling `stat`
 * on every file.
 */
export class Folders {
  readonly list = memoized(readListing);
  readonly realPath = memoized(realPath);
  /**
   * Returns a key that is equal for two paths to the same file, which need not exist yet. It
   * resolves symbolic links, and ignores letter case and Unicode normalisation.
   */
  readonly placeOf = memoized((path) => this.findPlace(path));

  /**
   * Finds a folder's entry by name. If there is no exact match, it ignores letter case and Unicode
   * normalisation, as macOS does.
   */
  find(folder: string, name: string): Dirent | undefined {
    const { byName, byKey, keyOf } = this.list(folder);
    return byName.get(name) ?? byKey.get(keyOf(name));
  }

  /**
   * Returns the path with the file's name spelt as it is on disk, or undefined if there is no such
   * file. The name may differ in Unicode normalisation, but its letter case must match.
   */
  listed(path: string): string | undefined {
    const name = basename(path);
    const found = this.find(dirname(path), name)?.name;
    if (found === undefined || composed(found) !== composed(name)) return undefined;
    return path.slice(0, -name.length) + found;
  }

  /** Returns an existing path with the letter case and Unicode normalisation it has on disk. */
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

/**
 * True if a search that starts at `root` would reach `path`. Searches skip `node_modules` and
 * folders whose names start with a dot.
 */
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
    // Node lists a name that is not valid UTF-8 with U+FFFD in place of the bad bytes, and opening
    // that name then fails with ENOENT. Such a folder does exist, so report it as unreadable.
    const isAbsent = ["ENOENT", "ENOTDIR"].includes(String((error as NodeJS.ErrnoException).code));
    const problem = isAbsent && !folder.includes("\ufffd") ? undefined : reasonOf(error);
    return { ...listingOf([]), problem };
  }
}

/**
 * Indexes a folder's entries by exact name, and by a looser key. The key normally ignores both
 * letter case and Unicode normalisation (whether `é` is one code point or two).
 *
 * If the folder has two names that differ only in normalisation, the key ignores letter case alone.
 * The file system evidently treats those as different files, and a Unicode test may rely on that.
 */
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
