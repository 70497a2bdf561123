// Implements `--watch`: runs the tests, and runs them again whenever a file they depend on changes,
// or a key asks for it.

import { UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import { inline } from "../../report/visible.js";
import { configFor, folderOf, parseTargets } from "../../run/find/targets.js";
import { runBatch } from "../batch.js";
import { CANNOT_RUN, FAILED } from "../exit-status.js";
import { withKeys } from "../keys.js";
import type { Options } from "../options.js";
import { complain, note } from "../terminal.js";
import { actionsFor, type Choices, type Choose, hintFor, optionsFor } from "./choices.js";
import { Dependencies } from "./dependencies.js";
import { Watcher } from "./watcher.js";

const CLEAR_SCREEN = "\x1b[2J\x1b[H";
const NO_KEYS_HINT = "Watching for changes. Ctrl-C stops.";

/** Returns the exit status of the last run, if the user quits with `q`. */
export async function watch(options: Options): Promise<number> {
  const { given } = options;
  const { paths, core } = options.run;
  const view = new Folders();
  const folders = [...new Set(parseTargets(paths, view).map(folderOf))];
  const configs = folders.flatMap((folder) => configFor(folder, view, core.config) ?? []);
  const dependencies = new Dependencies(paths, folders, configs);
  const watcher = new Watcher((await import("chokidar")).watch, dependencies);

  let choices: Choices = { grep: given.all("grep"), path: "", isOnlyFailed: given.has("failed") };
  for (;;) {
    let status = CANNOT_RUN;
    await watcher.keepUp();
    watcher.beginRun();
    dependencies.isUnloaded = true;
    try {
      status = await runBatch(await optionsFor(options, choices), {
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
    // Once those that failed pass, run all the others, since the fix may have broken one of them.
    const isFixed = choices.isOnlyFailed && status !== FAILED;
    choices = { ...choices, once: undefined, isOnlyFailed: choices.isOnlyFailed && !isFixed };
    if (isFixed) {
      process.stderr.write("\n");
      note("now running all the files, not only those that failed");
      continue;
    }
    const hint = process.stdin.isTTY ? hintFor(options, choices) : NO_KEYS_HINT;
    process.stderr.write(`\n${inline(hint)}\n`);
    watcher.endRun();

    const event = await (process.stdin.isTTY ? changeOrKey(watcher, options) : watcher.next());
    const chosen: Choices | "quit" = typeof event === "function" ? await event(choices) : choices;
    if (chosen === "quit") return status;
    choices = chosen;
    process.stderr.write(process.stderr.isTTY && process.stdout.isTTY ? CLEAR_SCREEN : "\n");
    if (typeof event === "string") note(`${displayPath(event)} has changed`);
  }
}

/** Waits for a file to change, and returns its path, or for a key, and returns what it chooses. */
function changeOrKey(watcher: Watcher, options: Options): Promise<string | Choose | undefined> {
  const actions = actionsFor(options);
  return withKeys(async (nextKey) => {
    const keyed = async (): Promise<Choose> => {
      for (;;) {
        const key = await nextKey();
        const action = actions.find(({ keys }) => keys.includes(key));
        if (action) return action.choose;
        if (key === "h" || key === "?")
          process.stderr.write(`\n${actions.map(({ help }) => `  ${help}\n`).join("")}`);
      }
    };
    return Promise.race([watcher.next(), keyed()]).finally(() => watcher.stopWaiting());
  });
}
