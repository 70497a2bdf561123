// Tracks the files that test results depend on, for `--watch`: those that regtest knows to be read,
// and those that merely lie among the tests, as a module that a test imports does.

import { basename, dirname, resolve, sep } from "node:path";
import { Globs, isGlob } from "../../files/globs.js";
import { CONFIG_NAMES, folded } from "../../files/names.js";
import { isAtOrBelow, isWithin } from "../../files/paths.js";
import { DAT } from "../../layouts/dat/goldens.js";
import type { CoreInfo } from "../../protocol/stage-info.js";
import type { Discovery } from "../../run/find/discover.js";

const SCRIPT = /\.[cm]?[jt]sx?$|\.json$/;
/** Hidden files, and the backups and autosaves that editors keep beside a file. */
const EDITORS_FILE = /^[.#]|~$/;

export class Dependencies {
  /**
   * True until the config has loaded and the suites have been found. Until then, any script counts
   * as a dependency, because it may be the file that prevents the config from loading.
   */
  isUnloaded = true;
  /** The individual files to watch. Some may not exist yet, such as a missing golden. */
  readonly files = new Set<string>();
  /**
   * The same paths as `files`, normalised for letter case and Unicode form. A change event uses the
   * name on disk, which may differ in those ways from the name in the config.
   */
  private readonly foldedFiles = new Set<string>();
  /** The folders to watch recursively, because a new file in them may affect the results. */
  readonly trees: Set<string>;
  /** The folders in which the stages look for test files, and those that hold one. */
  private readonly testFolders = new Set<string>();
  private readonly arguments: Globs;
  /** For each config's path: the globs of its stages' test files, and its `watch` globs. */
  private readonly globs = new Map<
    string | undefined,
    readonly [suites: Globs[], sources: Globs]
  >();

  constructor(
    paths: readonly string[],
    private readonly folders: readonly string[],
    configs: readonly string[],
  ) {
    this.arguments = new Globs(
      process.cwd(),
      paths.filter(isGlob).map((path) => path.replaceAll(sep, "/")),
    );
    this.addFiles(configs);
    this.trees = new Set([...folders, ...configs.map(dirname)]);
  }

  addFiles(paths: readonly string[]): void {
    for (const path of paths) {
      this.files.add(path);
      this.foldedFiles.add(folded(path));
    }
  }

  /**
   * Adds a config's globs. Called as soon as the config has loaded, so that its files are watched
   * even if its `setup` command then fails.
   */
  addConfig(config: string | undefined, { stages, watch }: CoreInfo): void {
    const suites = stages.flatMap(({ root, files, orphans = [] }) => [
      new Globs(root, files),
      new Globs(root, orphans),
    ]);
    const sources = new Globs(resolve(dirname(config ?? ".")), watch);
    this.globs.set(config, [suites, sources]);
    for (const root of [...suites, sources].flatMap(({ roots }) => roots)) this.trees.add(root);
  }

  addSuites({ suites, byLayout }: Discovery): void {
    this.isUnloaded = false;
    for (const { root, files } of new Set(suites.map(({ stage }) => stage)))
      for (const folder of new Globs(root, files).roots) this.testFolders.add(folder);
    for (const { path } of suites) this.testFolders.add(dirname(path));
    for (const folder of this.testFolders) this.trees.add(folder);
    this.addFiles(
      suites.flatMap(({ path, goldens }) => [path, ...goldens.map((golden) => golden.path)]),
    );
    this.addFiles(byLayout.flatMap((found) => found.strays().map(({ path }) => path)));
  }

  /**
   * True if the config's `setup` command (a build, say) may depend on this file. That is assumed of
   * config files, and of files that match a `watch` glob. Any other file is read only after `setup`
   * has finished.
   */
  isInputOfSetup(path: string): boolean {
    return (
      CONFIG_NAMES.includes(basename(path)) ||
      [...this.globs.values()].some(([, sources]) => sources.covers(path))
    );
  }

  /** True if the file is below a folder of tests, so that one of them may read it. */
  isAmongTests(path: string): boolean {
    return !EDITORS_FILE.test(basename(path)) && isAtOrBelow(this.testFolders, path);
  }

  /** True if the results are known to depend on the file. */
  has(path: string): boolean {
    if (
      this.foldedFiles.has(folded(path)) ||
      this.isInputOfSetup(path) ||
      this.arguments.matches(path)
    )
      return true;
    if ([...this.globs.values()].some(([suites]) => suites.some((globs) => globs.matches(path))))
      return true;
    if (DAT.test(path)) return this.folders.some((folder) => isWithin(folder, path));
    return this.isUnloaded && SCRIPT.test(path);
  }
}
