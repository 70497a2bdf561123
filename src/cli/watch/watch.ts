// Implements `--watch`: runs the tests, and runs them again whenever a file they depend on changes.

import { UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import { configFor, folderOf, parseTargets } from "../../run/find/targets.js";
import { runBatch } from "../batch.js";
import type { Options } from "../options.js";
import { complain, note } from "../terminal.js";
import { Dependencies } from "./dependencies.js";
import { Watcher } from "./watcher.js";

const CLEAR_SCREEN = "\x1b[2J\x1b[H";

export async function watch(options: Options): Promise<never> {
  const { paths, core } = options.run;
  const view = new Folders();
  const folders = [...new Set(parseTargets(paths, view).map(folderOf))];
  const configs = folders.flatMap((folder) => configFor(folder, view, core.config) ?? []);
  const dependencies = new Dependencies(paths, folders, configs);
  const watcher = new Watcher((await import("chokidar")).watch, dependencies);

  for (;;) {
    await watcher.keepUp();
    watcher.beginRun();
    dependencies.isUnloaded = true;
    try {
      await runBatch(options, {
        onLoad: (config, info) => {
          dependencies.addConfig(config, info);
          return watcher.keepUp();
        },
        onDiscovery: (discovery) => {
          dependencies.addSuites(discovery);
          return watcher.keepUp();
        },
        onSources: (sources) => {
          dependencies.addFiles(sources);
          void watcher.keepUp();
        },
        onSetUp: () => watcher.endSetup(),
        onWrite: (path) => watcher.ignoreAsItIs(path),
      });
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      complain(options.command, error.message);
    }
    await watcher.keepUp();
    watcher.endRun();
    process.stderr.write("\nWatching for changes. Ctrl-C stops.\n");
    const changed = await watcher.next();
    process.stderr.write(process.stderr.isTTY && process.stdout.isTTY ? CLEAR_SCREEN : "\n");
    note(`${displayPath(changed)} has changed`);
  }
}
