// `--watch`: runs, then runs again whenever something that the verdict depends on changes.

import { once } from "node:events";
import { basename, dirname, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { FSWatcher, watch as Watch } from "chokidar";
import { reasonOf, UsageError } from "../files/errors.js";
import { CONFIG_NAMES, DAT, Folders, isSearchedFrom } from "../files/folders.js";
import { displayPath, isWithin } from "../files/paths.js";
import type { Core } from "../pool/core.js";
import type { Discovery } from "../run/discover.js";
import { configFor, folderOf, parseTargets } from "../run/targets.js";
import { runBatch } from "./batch.js";
import type { Options } from "./options.js";
import { complain, note } from "./terminal.js";

/** An editor saves in several steps, and a build writes several files. */
const SETTLE_MILLISECONDS = 100;
const CLEAR_SCREEN = "\x1b[2J\x1b[H";
const SCRIPT = /\.[cm]?[jt]sx?$/;

export async function watch(options: Options): Promise<never> {
  const { paths, config } = options.run;
  const folders = parseTargets(paths).map(folderOf);
  const configs = folders.flatMap((folder) => configFor(folder, new Folders(), config) ?? []);
  const changes = new Changes((await import("chokidar")).watch, folders, configs);
  await changes.ready;

  for (;;) {
    try {
      changes.anyScript = true;
      await runBatch(options, {
        onDiscovery: (core, discovery) => changes.dependOnSuites(core, discovery),
        onInclude: (path) => void changes.dependOn([path]),
      });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      complain(options.command, error.message);
    }
    process.stderr.write("\nWatching for changes. Ctrl-C stops.\n");
    const changed = await changes.next();
    process.stderr.write(process.stderr.isTTY && process.stdout.isTTY ? CLEAR_SCREEN : "\n");
    note(`${displayPath(changed)} has changed`);
  }
}

/** Only known files count, so that what a core writes as it runs does not set off another run. */
class Changes {
  readonly ready: Promise<unknown>;
  /** Until the config has loaded, any script near it may be the one that stops it loading. */
  anyScript = true;
  private readonly known: Set<string>;
  private readonly trees: readonly string[];
  /** Single files are watched through their folders, which outlive a save by renaming. */
  private readonly shallow = new Set<string>();
  private changed: string | undefined;
  private wake: (() => void) | undefined;

  constructor(
    private readonly watchPaths: typeof Watch,
    private readonly folders: readonly string[],
    configs: readonly string[],
  ) {
    this.known = new Set(configs);
    this.trees = [...new Set([...folders, ...configs.map(dirname)])];
    const isSkipped = (path: string): boolean =>
      !this.trees.some((tree) => isSearchedFrom(tree, path));
    const watcher = this.listen(
      watchPaths([...this.trees], { ignoreInitial: true, ignored: isSkipped }),
    );
    this.ready = once(watcher, "ready").catch(() => {});
  }

  async dependOnSuites(core: Core, { suites, orphans }: Discovery): Promise<void> {
    this.anyScript = false;
    const files = suites.flatMap(({ path, goldens }) => [path, goldens.txt.path, goldens.out.path]);
    await this.dependOn([...files, ...orphans, ...(await core.sources())]);
  }

  /** Resolves when the files are being watched. */
  async dependOn(paths: readonly string[]): Promise<void> {
    for (const path of paths) this.known.add(path);
    const folders = [...new Set(paths.map(dirname))].filter((folder) => !this.shallow.has(folder));
    const watchers = folders.map((folder) => {
      this.shallow.add(folder);
      const ignored = (path: string): boolean =>
        resolve(path) !== folder && !this.matters(resolve(path));
      return this.listen(this.watchPaths(folder, { ignoreInitial: true, depth: 0, ignored }));
    });
    await Promise.allSettled(watchers.map((watcher) => once(watcher, "ready")));
  }

  /** The first file to have changed since the last call. */
  async next(): Promise<string> {
    while (this.changed === undefined) {
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    await setTimeout(SETTLE_MILLISECONDS);
    const { changed } = this;
    this.changed = undefined;
    return changed;
  }

  private listen(watcher: FSWatcher): FSWatcher {
    watcher.on("error", (error) => note(`cannot watch everything: ${reasonOf(error)}`));
    return watcher.on("all", (_, name) => {
      const path = resolve(name);
      if (!this.matters(path)) return;
      this.changed ??= path;
      this.wake?.();
    });
  }

  private matters(path: string): boolean {
    if (this.known.has(path) || CONFIG_NAMES.includes(basename(path))) return true;
    if (DAT.test(path)) return this.folders.some((folder) => isWithin(folder, path));
    return this.anyScript && SCRIPT.test(path);
  }
}
