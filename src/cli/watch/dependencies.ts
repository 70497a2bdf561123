// For `--watch`: which files a verdict depends on. Only those count, so that what a core writes as
// it runs does not set off another run.

import { basename, dirname, resolve, sep } from "node:path";
import { CONFIG_NAMES } from "../../files/folders.js";
import { Globs, isGlob } from "../../files/globs.js";
import { folded } from "../../files/names.js";
import { isWithin } from "../../files/paths.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { CoreInfo } from "../../protocol/stage-info.js";
import type { Discovery } from "../../run/find/discover.js";

const SCRIPT = /\.[cm]?[jt]sx?$|\.json$/;

export class Dependencies {
  /** Until the config has loaded, any script near it may be the one that stops it loading. */
  isUnloaded = true;
  /** They need not exist. */
  readonly files = new Set<string>();
  /** A change is told of under the name on the disk, which may be spelt otherwise than the config has it. */
  private readonly foldedFiles = new Set<string>();
  /** The folders in and below which a new file may matter. */
  readonly trees: Set<string>;
  private readonly arguments: Globs;
  /** By config. The second are those of its `watch`. */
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

  /** The config has loaded, though its setup may yet fail. */
  addConfig(config: string | undefined, { stages, watch }: CoreInfo): void {
    const suites = stages.flatMap(({ root, files, orphans }) => [
      new Globs(root, files),
      new Globs(root, orphans),
    ]);
    const sources = new Globs(resolve(dirname(config ?? ".")), watch);
    this.globs.set(config, [suites, sources]);
    for (const root of [...suites, sources].flatMap(({ roots }) => roots)) this.trees.add(root);
  }

  addSuites({ suites, byLayout }: Discovery): void {
    this.isUnloaded = false;
    this.addFiles(
      suites.flatMap(({ path, goldens }) => [path, ...goldens.map((golden) => golden.path)]),
    );
    this.addFiles(byLayout.flatMap(({ unclaimed }) => unclaimed?.() ?? []));
  }

  /** Whether it goes into the setup, or into the config. All else is read only after the setup. */
  isInputOfSetup(path: string): boolean {
    return (
      CONFIG_NAMES.includes(basename(path)) ||
      [...this.globs.values()].some(([, sources]) => sources.covers(path))
    );
  }

  has(path: string): boolean {
    if (
      this.foldedFiles.has(folded(path)) ||
      this.isInputOfSetup(path) ||
      this.arguments.matches(path)
    )
      return true;
    if ([...this.globs.values()].some(([suites]) => suites.some((globs) => globs.matches(path))))
      return true;
    if (Object.values(LAYOUTS).some(({ isSuiteFile }) => isSuiteFile?.(path)))
      return this.folders.some((folder) => isWithin(folder, path));
    return this.isUnloaded && SCRIPT.test(path);
  }
}
