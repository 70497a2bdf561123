import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import { reasonOf } from "./errors.js";
import { isWithin, portablePath } from "./paths.js";

export const DAT = /\.dat$/i;
export const GOLDEN = /\.(txt|out)$/i;
export const EXPECTED = "expected";
export const CONFIG_NAMES = ["ts", "mts", "js", "mjs"].map((type) => `regtest.config.${type}`);

export interface Listing {
  readonly entries: readonly Dirent[];
  readonly byName: ReadonlyMap<string, Dirent>;
  readonly byLowerCaseName: ReadonlyMap<string, Dirent>;
  /** Why the folder cannot be read, if it cannot. */
  readonly problem?: string;
}

/** One run's view of the file system. Each folder is listed once, in place of a stat a file. */
export class Folders {
  private readonly listings = new Map<string, Listing>();
  private readonly realPaths = new Map<string, string>();

  list(folder: string): Listing {
    const listing = this.listings.get(folder) ?? readListing(folder);
    this.listings.set(folder, listing);
    return listing;
  }

  /** The entry with this name, or else with it in another letter case, as on Windows and macOS. */
  find(folder: string, name: string): Dirent | undefined {
    const { byName, byLowerCaseName } = this.list(folder);
    return byName.get(name) ?? byLowerCaseName.get(name.toLowerCase());
  }

  hasSubfolder(folder: string, name: string): boolean {
    const entry = this.list(folder).byName.get(name);
    return entry !== undefined && isFolder(folder, entry);
  }

  /** Whether the path is a suite file, or a place for a golden, in any run. */
  isPartOfSuite(path: string): boolean {
    if (DAT.test(path)) return true;
    const { dir, name } = parse(path);
    return (
      GOLDEN.test(path) &&
      (basename(dir) === EXPECTED || this.find(dir, `${name}.dat`) !== undefined)
    );
  }

  configIn(folder: string): string | undefined {
    const name = CONFIG_NAMES.find((name) => this.list(folder).byName.has(name));
    return name && join(folder, name);
  }

  nearestConfig(folder: string): string | undefined {
    const parent = dirname(folder);
    return this.configIn(folder) ?? (parent === folder ? undefined : this.nearestConfig(parent));
  }

  /** The path without links, or as it is if it leads nowhere. */
  realPath(path: string): string {
    const real = this.realPaths.get(path) ?? resolveLinks(path);
    this.realPaths.set(path, real);
    return real;
  }
}

/** Whether a search from `root` gets as far as `path`: it enters no dot folder and no `node_modules`. */
export function isSearchedFrom(root: string, path: string): boolean {
  return (
    isWithin(root, path) && !/(^|\/)(\.[^/]|node_modules(\/|$))/.test(portablePath(root, path))
  );
}

export function isFolder(parent: string, entry: Dirent): boolean {
  if (!entry.isSymbolicLink()) return entry.isDirectory();
  try {
    return statSync(join(parent, entry.name)).isDirectory();
  } catch {
    return false;
  }
}

function resolveLinks(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}

function readListing(folder: string): Listing {
  const byName = new Map<string, Dirent>();
  const byLowerCaseName = new Map<string, Dirent>();
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    for (const entry of entries) {
      byName.set(entry.name, entry);
      byLowerCaseName.set(entry.name.toLowerCase(), entry);
    }
    return { entries, byName, byLowerCaseName };
  } catch (error) {
    return { entries: [], byName, byLowerCaseName, problem: reasonOf(error) };
  }
}
