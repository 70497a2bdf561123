// A new thread has none of the hooks of the one that starts it, and Node has no hook for its start.
// So `Worker` is extended: a thread whose entry is TypeScript registers them before it loads that.

import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import threads, { type WorkerOptions } from "node:worker_threads";
import { isFile } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";
import { sourcesFor } from "./resolve.js";
import { TYPESCRIPT } from "./tsconfig.js";

const HOOKS = new URL("./hooks.js", import.meta.url);

export function hookWorker(): void {
  const code = `import { hookThread } from ${JSON.stringify(HOOKS)}; hookThread();`;
  const preload = `--import=data:text/javascript,${encodeURIComponent(code)}`;

  threads.Worker = class Worker extends threads.Worker {
    constructor(entry: string | URL, options?: WorkerOptions) {
      const source = options?.eval ? undefined : typeScriptOf(entry);
      const execArgv = [...(options?.execArgv ?? process.execArgv), preload];
      if (source) addSource(source);
      super(source ?? entry, source ? { ...options, execArgv } : options);
    }
  };
  syncBuiltinESMExports();
}

/** JavaScript that is there is left to Node. If it is not, it is the name of a source's build. */
function typeScriptOf(entry: string | URL): string | undefined {
  if (typeof entry !== "string" && entry?.protocol !== "file:") return undefined;
  const path = typeof entry === "string" ? resolve(entry) : fileURLToPath(entry);
  const found = [path, ...sourcesFor(path)].find(isFile);
  return found && TYPESCRIPT.test(found) ? found : undefined;
}
