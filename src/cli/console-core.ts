// Loads the core (the code under test) for an interactive console. Tracks the core's source files,
// so that the console can reload it after an edit.

import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { orUndefined } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { Globs } from "../files/globs.js";
import { Core, type CoreOptions } from "../pool/core.js";
import { configFor } from "../run/find/targets.js";
import { Probe } from "../run/probe/probe.js";

export function startCoreAt(folder: string, options: CoreOptions): Promise<Core> {
  return Core.start({
    ...options,
    jobs: 1,
    config: configFor(folder, new Folders(), options.config),
  });
}

export class ConsoleCore {
  /** Runs inputs on the code under test. Undefined until that code has loaded successfully. */
  private loaded: Probe | undefined;
  /** Maps each source file of the code under test to its modification time when it was loaded. */
  private readonly sources = new Map<string, number | undefined>();

  constructor(
    private readonly options: CoreOptions,
    private readonly stageName: string,
  ) {}

  /** Returns a source file of the code under test that has changed since it was loaded, if any. */
  changedSource(): string | undefined {
    return [...this.sources].find(([path, time]) => changeTimeOf(path) !== time)?.[0];
  }

  /**
   * Returns the object that runs inputs on the code under test, loading that code first if
   * necessary. Throws if it fails to load.
   */
  async probe(): Promise<Probe> {
    if (this.loaded) return this.loaded;
    const onSources = (paths: readonly string[]): void => {
      for (const path of paths)
        if (!this.sources.has(path)) this.sources.set(path, changeTimeOf(path));
    };
    const core = await startCoreAt(process.cwd(), { ...this.options, onSources });
    try {
      // Also track the files in the config's `watch` globs. These are sources that the config does
      // not import, such as those of a compiled program.
      const watched = new Globs(resolve(dirname(core.options.config ?? ".")), core.info.watch);
      const found = watched.search(new Folders()).flatMap(({ files }) => files);
      onSources(found.filter((path) => watched.covers(path)));
      this.loaded = new Probe(core, core.requireStageNamed(this.stageName));
      return this.loaded;
    } finally {
      if (!this.loaded) await core.close();
    }
  }

  /** Like `probe()`, but never loads the code under test: returns undefined if it is not loaded. */
  get current(): Probe | undefined {
    return this.loaded;
  }

  async unload(): Promise<void> {
    await this.loaded?.core.close();
    this.loaded = undefined;
    this.sources.clear();
  }
}

function changeTimeOf(path: string): number | undefined {
  return orUndefined(() => statSync(path).mtimeMs);
}
