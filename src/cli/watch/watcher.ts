// Watches the file system for `--watch`, and decides which changes should start a new run.
//
// A run changes files too, and reacting to those changes would loop for ever. So a changed file is
// ignored in these situations:
//
// - regtest wrote it, as when it updates a golden.
// - It changed before the config's `setup` command finished, and is not an input of that command.
//   The tests ran after `setup`, so they have already seen the change. A build product is an
//   example.
// - It changed during the previous run too, and ended up with the same contents both times.
// - It has changed during several runs in a row, so the tests are probably writing it.
// - It merely lies among the tests, a run has created it, and every run since has rewritten it, as
//   a compiler does an object file.

import { once } from "node:events";
import { existsSync, readFileSync, watch as watchFolder } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { watch as WatchTree } from "chokidar";
import { orUndefined, reasonOf } from "../../files/errors.js";
import { isSearchedFrom } from "../../files/folders.js";
import { folded } from "../../files/names.js";
import { displayPath, isWithin, statsOf } from "../../files/paths.js";
import { hashOf } from "../../plain/hash.js";
import { note } from "../terminal.js";
import type { Dependencies } from "./dependencies.js";

/**
 * How long to wait after a change before acting on it, because an editor saves a file in several
 * steps, and a build writes several files.
 */
const SETTLE_MILLISECONDS = 100;
/** chokidar reports a deletion this much later, in case an editor puts the file straight back. */
const DELETION_LAG_MILLISECONDS = 100;
/**
 * If a file changes during this many runs in a row, the runs are assumed to be writing it. A user
 * may well save a known dependency, such as a test or the core, during several slow runs in a row.
 */
const MAX_ECHOES = { ofKnown: 20, ofOther: 3 };

export class Watcher {
  private readonly trees: string[] = [];
  private readonly folders = new Set<string>();
  /** The files whose own folder is being watched. A file whose folder is missing is not listed. */
  private readonly placed = new Set<string>();
  /** The paths that have changed since they were last looked at, each with when it last did. */
  private readonly touched = new Map<string, number>();
  /** The files that appeared during a run, each with the number of the last run that wrote it. */
  private readonly products = new Map<string, number>();
  private runNumber = 0;
  private isWaiting = false;
  /**
   * For each file that regtest wrote or deleted: its ctime just afterwards, or undefined if gone.
   */
  private readonly ownWrites = new Map<string, number | undefined>();
  /**
   * For each file that changed during the last run: a hash of its contents, and the number of
   * consecutive runs during which it has changed.
   */
  private echoes = new Map<string, { readonly hash: number; readonly runs: number }>();
  private times = { begun: 0, setUp: 0, ended: 0 };
  private wake: (() => void) | undefined;

  constructor(
    private readonly watchTree: typeof WatchTree,
    private readonly dependencies: Dependencies,
  ) {}

  /** Starts watching any newly known dependencies. Resolves when the watchers are ready. */
  async keepUp(): Promise<void> {
    const starting = [...this.dependencies.trees].flatMap((tree) => {
      if (this.isInTree(tree) || !existsSync(tree)) return [];
      this.trees.push(tree);
      const watcher = this.watchTree(tree, {
        ignoreInitial: true,
        ignored: (path) => !isSearchedFrom(tree, resolve(path)),
      });
      watcher.on("error", complainOfWatching).on("all", (event, path) => {
        if (event === "add" && this.isInRun(timeOf(path)))
          this.products.set(resolve(path), this.runNumber);
        this.touch(resolve(path));
      });
      return once(watcher, "ready");
    });
    for (const path of this.dependencies.files) if (!this.placed.has(path)) this.watchSingle(path);
    await Promise.allSettled(starting);
  }

  beginRun(): void {
    for (const [path, run] of this.products) if (run < this.runNumber) this.products.delete(path);
    this.runNumber++;
    this.times = { begun: Date.now(), setUp: 0, ended: Infinity };
  }

  endSetup(): void {
    this.times.setUp = Date.now();
  }

  endRun(): void {
    this.times.ended = Date.now();
  }

  ignoreAsItIs(path: string): void {
    this.ownWrites.set(folded(path), timeOf(path));
  }

  /**
   * Waits until a dependency has changed since the last run read it, and returns its path. Returns
   * undefined after `stopWaiting`.
   */
  async next(): Promise<string | undefined> {
    const before = this.echoes;
    const echoes: typeof before = new Map();
    this.echoes = echoes;
    this.isWaiting = true;
    for (;;) {
      if (this.touched.size === 0)
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      await setTimeout(SETTLE_MILLISECONDS);
      if (!this.isWaiting || this.echoes !== echoes) return undefined;
      const paths = [...this.touched];
      this.touched.clear();
      const [changed] = paths.filter(([path, seen]) => this.isNews(path, seen, before));
      if (changed) return changed[0];
    }
  }

  stopWaiting(): void {
    this.isWaiting = false;
    this.wake?.();
  }

  /** A run's last output may reach a file a little late, as it does through `tee`. */
  private isInRun(time = Date.now()): boolean {
    return time >= this.times.begun - 1 && time <= this.times.ended + SETTLE_MILLISECONDS / 2;
  }

  /**
   * True if the change to this file should start a new run, false if a run itself seems to have
   * made it. The comment at the top of this module gives the rules.
   */
  private isNews(path: string, seen: number, before: Watcher["echoes"]): boolean {
    const time = timeOf(path);
    const isKnown = this.dependencies.has(path);
    if (!isKnown && (!this.dependencies.isAmongTests(path) || statsOf(path)?.isDirectory()))
      return false;
    // A run that a key started has already seen an earlier change.
    if (seen < this.times.begun) return false;
    const isOfRun = !isKnown && this.isInRun(time ?? seen - DELETION_LAG_MILLISECONDS);
    if (isOfRun && this.products.has(path)) {
      this.products.set(path, this.runNumber);
      return false;
    }
    const key = folded(path);
    if (this.ownWrites.has(key) && this.ownWrites.get(key) === time) return false;
    if (time === undefined || (time > this.times.ended + 1 && !isOfRun)) {
      // No run made this change, so the file is one that the user edits.
      this.echoes.delete(path);
      this.products.delete(path);
      return true;
    }
    if (time <= this.times.setUp + 1 && !this.dependencies.isInputOfSetup(path)) return false;

    const hash = orUndefined(() => hashOf(readFileSync(path, "latin1"))) ?? 0;
    const last = before.get(path);
    const runs = (last?.runs ?? 0) + 1;
    this.echoes.set(path, { hash, runs });
    const most = isKnown ? MAX_ECHOES.ofKnown : MAX_ECHOES.ofOther;
    if (runs >= most && hash !== last?.hash)
      note(
        `${displayPath(path)} changes during every run, so --watch is ignoring this change; if you made it, run again`,
      );
    return hash !== last?.hash && runs < most;
  }

  private touch(path: string): void {
    this.touched.set(path, Date.now());
    this.wake?.();
  }

  private isInTree(path: string): boolean {
    return this.trees.some((tree) => isSearchedFrom(tree, path));
  }

  /**
   * Watches one file by watching its folder, which keeps working when an editor saves by renaming a
   * new file over the old. If the folder does not exist yet, watches its nearest existing ancestor.
   */
  private watchSingle(path: string): void {
    let folder = dirname(path);
    while (!this.isInTree(path) && !existsSync(folder) && dirname(folder) !== folder)
      folder = dirname(folder);
    if (folder === dirname(path)) this.placed.add(path);
    if (this.isInTree(path) || this.folders.has(folder)) return;
    this.folders.add(folder);
    try {
      watchFolder(folder, (_, name) => this.touchIn(join(folder, name ?? ""))).on(
        "error",
        complainOfWatching,
      );
    } catch (error) {
      complainOfWatching(error);
    }
  }

  private touchIn(path: string): void {
    this.touch(path);
    for (const file of this.dependencies.files) {
      if (this.placed.has(file) || !isWithin(path, file)) continue;
      this.watchSingle(file);
      if (existsSync(file)) this.touch(file);
    }
  }
}

/** Returns when a file's contents or metadata last changed, or undefined if it does not exist. */
function timeOf(path: string): number | undefined {
  return statsOf(path)?.ctimeMs;
}

function complainOfWatching(error: unknown): void {
  note(`--watch may miss changes, because some files cannot be watched: ${reasonOf(error)}`);
}
