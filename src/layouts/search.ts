import type { Dirent } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { globbySync, type Options } from "globby";
import picomatch from "picomatch";
import { DAT, EXPECTED, type Folders, isFolder, isSearchedFrom } from "../files/folders.js";
import { isWithin, portablePath } from "../files/paths.js";

export interface Found {
  readonly datFiles: readonly string[];
  readonly expectedFolders: readonly string[];
  readonly unreadableFolders: readonly string[];
}

/** Finds the `.dat` files that belong to one config, or to none. */
export class Search {
  private readonly found = new Map<string, Found>();
  private readonly isExcluded: (path: string) => boolean;

  constructor(
    readonly folders: Folders,
    readonly config: string | undefined,
    exclude: readonly string[],
  ) {
    const globs = exclude.map((glob) => glob.replace(/\/+$/, ""));
    const matches = globs.length > 0 && picomatch(globs, { dot: true });
    this.isExcluded = (path) =>
      !!config && !!matches && matches(portablePath(dirname(config), path));
  }

  /** The suites below a folder. */
  below(root: string): Found {
    const found = this.found.get(root) ?? this.walk(root, false);
    this.found.set(root, found);
    return found;
  }

  /** With those that a run skips: in dot folders, excluded, or under another config. */
  everythingBelow(root: string): Found {
    return this.walk(root, true);
  }

  /** globby is shown only the entries to search, so that it never enters a skipped folder or a loop. */
  private walk(root: string, everything: boolean): Found {
    const expectedFolders: string[] = [];
    const unreadableFolders: string[] = [];
    const entered = [this.folders.realPath(root)];

    const isSearched = (folder: string, entry: Dirent): boolean => {
      if (!isFolder(folder, entry)) {
        return DAT.test(entry.name) && (everything || !this.isExcluded(join(folder, entry.name)));
      }
      const path = join(folder, entry.name);
      if (entry.name === "node_modules" || entry.name === ".git") return false;
      if (!everything && this.skips(path, entry)) return false;
      if (entry.name === EXPECTED) expectedFolders.push(path);
      if (!entry.isSymbolicLink()) return true;
      const target = this.folders.realPath(path);
      if (entered.some((tree) => isWithin(target, tree) || isSearchedFrom(tree, target)))
        return false;
      entered.push(target);
      return true;
    };
    const readdirSync = (path: string): Dirent[] => {
      const folder = resolve(path);
      const { entries, problem } = this.folders.list(folder);
      if (problem) unreadableFolders.push(folder);
      return entries.filter((entry) => isSearched(folder, entry));
    };

    const matches = globbySync("**/*.dat", {
      cwd: root,
      dot: everything,
      caseSensitiveMatch: false,
      expandDirectories: false,
      // A broken link is neither a file nor a folder, and must be reported.
      onlyFiles: false,
      markDirectories: true,
      fs: { readdirSync } as unknown as Options["fs"],
    });
    const datFiles = matches.filter((match) => DAT.test(match)).map((match) => join(root, match));
    return { datFiles, expectedFolders, unreadableFolders };
  }

  private skips(folder: string, entry: Dirent): boolean {
    if (entry.name.startsWith(".") || this.isExcluded(folder)) return true;
    const config = this.folders.configIn(folder);
    return config !== undefined && config !== this.config;
  }
}
