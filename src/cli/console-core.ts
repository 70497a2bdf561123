// The core behind a console. It knows when its source files have changed, and can be loaded again.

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
  /** Undefined while the core does not load. */
  private loaded: Probe | undefined;
  /** The files that the core is made of, each with the time of its last change when it was loaded. */
  private readonly sources = new Map<string, number | undefined>();

  constructor(
    private readonly options: CoreOptions,
    private readonly stageName: string,
  ) {}

  /** The first source file that has changed since the core was loaded, if any has. */
  changedSource(): string | undefined {
    return [...this.sources].find(([path, time]) => changeTimeOf(path) !== time)?.[0];
  }

  /** Loads the core, unless it is loaded. Throws if it does not load. */
  async probe(): Promise<Probe> {
    if (this.loaded) return this.loaded;
    const onSources = (paths: readonly string[]): void => {
      for (const path of paths)
        if (!this.sources.has(path)) this.sources.set(path, changeTimeOf(path));
    };
    const core = await startCoreAt(process.cwd(), { ...this.options, onSources });
    try {
      // The config's `watch` names sources that are not imported, such as those of a compiled program.
      const watched = new Globs(resolve(dirname(core.options.config ?? ".")), core.info.watch);
      const found = watched.search(new Folders()).flatMap(({ files }) => files);
      onSources(found.filter((path) => watched.covers(path)));
      this.loaded = new Probe(core, core.requireStageNamed(this.stageName));
      return this.loaded;
    } finally {
      if (!this.loaded) await core.close();
    }
  }

  /** The core that is running, without loading one. */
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
