import { basename, dirname, sep } from "node:path";
import { CONFIG_NAMES, type Folders } from "../files/folders.js";
import { Globs } from "../files/globs.js";
import { memoized } from "../files/memoized.js";
import { isWithin } from "../files/paths.js";
import { type Tree, walk } from "../files/walk.js";
import type { StageInfo } from "../protocol/stage-info.js";

export interface Target {
  readonly path: string;
  readonly isFolder: boolean;
  /** From `FILE:LINE`. */
  readonly line?: number;
  /** A glob has found it, so it need not be a suite. */
  readonly isGuess?: boolean;
  /** A config was named and no path, so all that its globs reach is meant. */
  readonly isWholeConfig?: boolean;
}

/** One run's look for the suites that belong to one config, or to none. */
export class Search {
  /** The files that were asked for by name. */
  readonly named: ReadonlySet<string>;
  readonly roots: readonly string[];
  /** The config's whole folder is to be checked, and so all that its globs reach. */
  readonly isWhole: boolean;
  /** Those among the targets that were left out, for having a config of their own. */
  readonly foreignFolders = new Set<string>();
  readonly unreadableFolders = new Set<string>();
  /** What the layouts have found so far: suite files, and the places of goldens. */
  readonly taken = new Set<string>();
  readonly goldenPlaces = new Set<string>();
  /** A folder that could not be searched for cases. If there is one, no golden is an orphan. */
  gap: string | undefined;
  private readonly treeAt = memoized((root) =>
    walk(this.folders, root, (folder, name) => !name.startsWith(".") && this.enters(folder)),
  );
  private readonly excluded: Globs | undefined;

  constructor(
    readonly folders: Folders,
    readonly config: string | undefined,
    exclude: readonly string[],
    targets: readonly Target[],
  ) {
    this.named = new Set(targets.filter(({ isFolder }) => !isFolder).map(({ path }) => path));
    this.roots = targets.filter(({ isFolder }) => isFolder).map(({ path }) => path);
    this.isWhole =
      config !== undefined &&
      targets.some(
        ({ path, isFolder, isWholeConfig }) =>
          isWholeConfig || (isFolder && isWithin(path, dirname(config))),
      );
    this.excluded =
      config && exclude.length > 0 ? new Globs(dirname(config), exclude, { dot: true }) : undefined;
  }

  picks(path: string): boolean {
    if (this.named.has(path) || this.isWhole) return true;
    if (this.roots.some((root) => isWithin(root, path))) return true;
    // An absolute glob may reach the project by another way than the run's paths do.
    if (this.config === undefined || isWithin(dirname(this.config), path)) return false;
    const folder = this.folders.realPath(dirname(path));
    return this.roots.some((root) => isWithin(this.folders.realPath(root), folder));
  }

  byPick<T extends { readonly path: string }>(
    all: readonly T[],
  ): Record<"suites" | "unpicked", T[]> {
    const [suites, unpicked]: [T[], T[]] = [[], []];
    for (const each of all) (this.picks(each.path) ? suites : unpicked).push(each);
    return { suites, unpicked };
  }

  isExcluded(path: string): boolean {
    return this.excluded?.covers(path) ?? false;
  }

  /** What a run over this folder sees. */
  below(root: string): Tree {
    return this.treeAt(root);
  }

  /** The files that a stage's globs match. `--exec`'s own stage has the named ones that are left. */
  filesOf({ root, files, isFallback }: StageInfo): string[] {
    const found = isFallback
      ? [...this.named].filter((path) => !this.taken.has(path))
      : this.matching(new Globs(root, files));
    return found.filter((path) => !this.goldenPlaces.has(this.folders.placeOf(path)));
  }

  /** With those that a run skips: taken out by a `!`, excluded, or under another config. */
  everyFileOf({ root, files }: StageInfo): string[] {
    const globs = new Globs(root, files);
    return this.everyFileIn(globs.search(this.folders)).filter((path) => globs.couldMatch(path));
  }

  /** With the files that were asked for by name, though the search skips them. */
  matching(globs: Globs): string[] {
    const trees = globs.search(this.folders, (folder) => this.enters(folder));
    const unreadable = trees.flatMap((tree) => tree.unreadableFolders);
    this.noteUnreadable(unreadable.filter((folder) => globs.mayMatchBelow(folder)));
    const found = trees.flatMap(({ files }) => files).filter((path) => !this.isExcluded(path));
    const matches = [...found, ...this.named].filter(
      (path) => globs.matches(path) && !CONFIG_NAMES.includes(basename(path)),
    );
    // A file that is found twice, through a linked folder, goes by the path that was named, or else by its own.
    const byFile = new Map<string, string>();
    for (const path of matches) {
      const own = this.folders.realPath(dirname(path)) + sep + basename(path);
      if (!byFile.has(own) || path === own || this.named.has(path)) byFile.set(own, path);
    }
    return [...byFile.values()];
  }

  /** The files of trees that leave nothing out. Where they may have, it says so in `gap`. */
  everyFileIn(
    trees: readonly Tree[],
    mayHoldSuites: (link: string) => boolean = () => true,
  ): string[] {
    const isLostFolder = (link: string): boolean =>
      !basename(link).includes(".") && mayHoldSuites(link);
    this.gap ??= trees.flatMap((tree) => [
      ...tree.unreadableFolders,
      ...tree.brokenLinks.filter(isLostFolder),
    ])[0];
    return trees.flatMap(({ files }) => files);
  }

  /** Records folders that may hold cases but cannot be read. Each fails the run. */
  noteUnreadable(folders: readonly string[]): void {
    for (const folder of folders)
      if (this.picks(folder) && !this.isExcluded(folder)) this.unreadableFolders.add(folder);
  }

  /** The nearest folder at or above this one with the config, a `package.json` or a `.git`. */
  topOf(folder: string): string | undefined {
    if (this.isTop(folder)) return folder;
    return dirname(folder) === folder ? undefined : this.topOf(dirname(folder));
  }

  isTop(folder: string): boolean {
    const { byName } = this.folders.list(folder);
    const hasConfig =
      this.folders.configIn(folder) !== undefined ||
      (this.config && folder === dirname(this.config));
    return Boolean(hasConfig) || byName.has("package.json") || byName.has(".git");
  }

  private enters(folder: string): boolean {
    // A later `!` may take back something that is in it.
    if (!this.excluded?.hasNegation && this.isExcluded(folder)) return false;
    const config = this.folders.configIn(folder);
    if (config === undefined || config === this.config) return true;
    if (this.picks(folder) && !this.isExcluded(folder)) this.foreignFolders.add(folder);
    return false;
  }
}
