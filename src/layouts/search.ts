// The state that the layouts share while they search the disk for test files and goldens.

import { basename, dirname, join, sep } from "node:path";
import type { Folders } from "../files/folders.js";
import { Globs } from "../files/globs.js";
import { CONFIG_NAMES, folded } from "../files/names.js";
import { isWithin } from "../files/paths.js";
import { type Tree, walk } from "../files/walk.js";
import { groupBy } from "../plain/counting.js";
import { memoized } from "../plain/memoized.js";
import type { StageInfo } from "../protocol/stage-info.js";

/** Files that configure a project. They often fit a template such as `{name}.json` by chance. */
const PROJECT_FILE = /^(package(-lock)?|[jt]sconfig(\..+)?)\.json$|^regtest\.config\./;

/** A file or folder that the user asked to run. */
export interface Target {
  readonly path: string;
  readonly isFolder: boolean;
  /** The line number, if the argument was `FILE:LINE`. */
  readonly line?: number;
  /** True if the path came from expanding a glob, so it is not an error if no stage runs it. */
  readonly isGuess?: boolean;
  /** True if the user named a config but no paths, which selects every file its globs match. */
  readonly isWholeConfig?: boolean;
}

/** One run's search for the test files of one config, or for those that have no config. */
export class Search {
  /** The files that were asked for by name. */
  readonly named: ReadonlySet<string>;
  readonly roots: readonly string[];
  /**
   * True if the run covers the config's whole folder. Every file that the config's globs match is
   * then selected, even one outside that folder.
   */
  readonly isWhole: boolean;
  /** The selected folders that were skipped because they have a config of their own. */
  readonly foreignFolders = new Set<string>();
  readonly unreadableFolders = new Set<string>();
  /**
   * What the layouts have found so far. `taken` has the paths of test files, and `goldenPlaces` has
   * the paths of goldens, in the canonical form that `Folders.placeOf` returns.
   */
  readonly taken = new Set<string>();
  readonly goldenPlaces = new Set<string>();
  /** The selected `.dat` files whose name begins with that of no stage. */
  readonly datsWithoutStage = new Set<string>();
  /**
   * A folder that could not be searched, if any. It might contain the test file of any golden, so
   * while this is set no golden is reported as having lost its test file.
   */
  gap: string | undefined;
  private readonly treeAt = memoized((root) =>
    walk(this.folders, root, (folder, name) => !name.startsWith(".") && this.enters(folder)),
  );
  private readonly excluded: Globs | undefined;
  private readonly walked = new Map<StageInfo, readonly Tree[]>();

  constructor(
    readonly folders: Folders,
    readonly config: string | undefined,
    exclude: readonly string[],
    targets: readonly Target[],
    /** True if no golden will be written, so a run of named files need not look for all the others. */
    private readonly isReadOnly = false,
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

  /** Whether the paths on the command line select this path. */
  picks(path: string): boolean {
    if (this.named.has(path) || this.isWhole) return true;
    if (this.roots.some((root) => isWithin(root, path))) return true;
    // An absolute glob may reach the same folder as the run's paths do, but through a symbolic
    // link. So for a path outside the config's folder, compare the real paths too.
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

  /** False for a file that is never an orphan by default, whatever its name and contents. */
  mayBeOrphan(path: string): boolean {
    const name = basename(path);
    const isSetAside = name.startsWith(".") || PROJECT_FILE.test(name) || this.isExcluded(path);
    return !isSetAside && this.picks(path) && !this.named.has(path);
  }

  /** Returns the selected files that match the stage's `orphans` globs, if it has that key. */
  namedOrphans({ root, orphans = [] }: StageInfo): string[] {
    if (orphans.length === 0 || this.roots.length === 0) return [];
    return this.matching(new Globs(root, orphans)).filter(
      (path) => this.picks(path) && !this.named.has(path),
    );
  }

  /**
   * Returns the files and folders below `root`, skipping dot folders, excluded folders and folders
   * with a config of their own.
   */
  below(root: string): Tree {
    return this.treeAt(root);
  }

  /**
   * Returns the files that a stage's globs match, except for goldens. For the stage that `--exec`
   * creates, returns the files named on the command line that no other stage has taken.
   */
  filesOf(stage: StageInfo): string[] {
    const found = stage.isFallback
      ? [...this.named].filter((path) => !this.taken.has(path))
      : this.matching(new Globs(stage.root, stage.files), stage);
    return found.filter((path) => !this.goldenPlaces.has(this.folders.placeOf(path)));
  }

  /** Returns all the files in the folders that `filesOf` has searched for the stage's tests. */
  besideTestsOf(stage: StageInfo): string[] {
    return this.walked.get(stage)?.flatMap(({ files }) => files) ?? [];
  }

  /**
   * Returns every file that the stage's globs could match, including those that a run skips: files
   * removed by a `!` pattern, excluded by the config, or under another config.
   */
  everyFileOf({ root, files }: StageInfo): string[] {
    const globs = new Globs(root, files);
    return this.everyFileIn(globs.search(this.folders)).filter((path) => globs.couldMatch(path));
  }

  /**
   * Returns those of a stage's globs that match no test file, not even one that is left out on
   * purpose. `found` lists the test files that the stage runs.
   */
  idleGlobs(stage: StageInfo, found: readonly string[]): string[] {
    return stage.files.filter((glob) => {
      const globs = new Globs(stage.root, [glob]);
      if (globs.hasNegation || found.some((path) => globs.matches(path))) return false;
      const isTest = (path: string): boolean => !this.goldenPlaces.has(this.folders.placeOf(path));
      return !this.everyFileOf({ ...stage, files: [glob] }).some(isTest);
    });
  }

  /**
   * Returns the files that match the globs. A matching file that was named on the command line is
   * included even if the search would skip it.
   */
  private matching(globs: Globs, stage?: StageInfo): string[] {
    const trees =
      this.isReadOnly && this.roots.length === 0
        ? [this.namesakes()]
        : globs.search(this.folders, (folder) => this.enters(folder));
    if (stage) this.walked.set(stage, trees);
    const unreadable = trees.flatMap((tree) => tree.unreadableFolders);
    this.noteUnreadable(unreadable.filter((folder) => globs.mayMatchBelow(folder)));
    const found = trees.flatMap(({ files }) => files).filter((path) => !this.isExcluded(path));
    const matches = [...found, ...this.named].filter(
      (path) => globs.matches(path) && !CONFIG_NAMES.includes(basename(path)),
    );
    // A file may be found twice, through a symbolic link to its folder. Keep the path that the user
    // named, or else the file's real path.
    const byFile = new Map<string, string>();
    for (const path of matches) {
      const own = this.folders.realPath(dirname(path)) + sep + basename(path);
      if (!byFile.has(own) || path === own || this.named.has(path)) byFile.set(own, path);
    }
    return [...byFile.values()];
  }

  /**
   * Returns the files beside the named ones that have the same name up to its first dot, as `a.c`
   * and `a.cpp` do. Those are the tests that are likely to claim the same golden.
   */
  private namesakes(): Tree {
    const stemOf = (name: string): string => folded(name.split(".", 1)[0] ?? "");
    const files = [...groupBy(this.named, dirname)].flatMap(([folder, paths]) => {
      const stems = new Set(paths.map((path) => stemOf(basename(path))));
      const { entries } = this.folders.list(folder);
      const alike = entries.filter(
        (entry) => stems.has(stemOf(entry.name)) && !entry.isDirectory(),
      );
      return alike.map(({ name }) => join(folder, name));
    });
    return { files, folders: [], unreadableFolders: [], brokenLinks: [] };
  }

  /**
   * Returns all the files in `trees`. The caller must have walked the folders without skipping any.
   * The list may still be incomplete, if a folder was unreadable or a link to a folder is broken.
   * The first such path is recorded in `gap`.
   */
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

  /**
   * Returns the project's top folder: the nearest one at or above `folder` that contains a config,
   * a `package.json` or a `.git`.
   */
  topOf(folder: string): string | undefined {
    if (this.isTop(folder)) return folder;
    return dirname(folder) === folder ? undefined : this.topOf(dirname(folder));
  }

  /** Returns the top folder above each path of the run. A folder in no project stands for itself. */
  tops(): string[] {
    const starts = [...this.roots, ...[...this.named].map(dirname)];
    return [...new Set(starts.map((folder) => this.topOf(folder) ?? folder))];
  }

  isTop(folder: string): boolean {
    const { byName } = this.folders.list(folder);
    const hasConfig =
      this.folders.configIn(folder) !== undefined ||
      (this.config && folder === dirname(this.config));
    return Boolean(hasConfig) || byName.has("package.json") || byName.has(".git");
  }

  private enters(folder: string): boolean {
    // Skip an excluded folder, unless `exclude` has a `!` pattern, which could bring back a file
    // inside it.
    if (!this.excluded?.hasNegation && this.isExcluded(folder)) return false;
    const config = this.folders.configIn(folder);
    if (config === undefined || config === this.config) return true;
    if (this.picks(folder) && !this.isExcluded(folder)) this.foreignFolders.add(folder);
    return false;
  }
}
