// Lets the user's code start a worker thread from a TypeScript file. A new thread does not inherit
// module hooks, and Node has no hook for the start of a thread. So `Worker` is replaced with a
// subclass that makes such a thread install the hooks before it loads its entry file.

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

/**
 * Returns the TypeScript file that a worker's entry refers to, or undefined if Node can load the
 * entry itself. An entry `a.js` refers to `a.ts` only if `a.js` does not exist.
 */
function typeScriptOf(entry: string | URL): string | undefined {
  if (typeof entry !== "string" && entry?.protocol !== "file:") return undefined;
  const path = typeof entry === "string" ? resolve(entry) : fileURLToPath(entry);
  const found = [path, ...sourcesFor(path)].find(isFile);
  return found && TYPESCRIPT.test(found) ? found : undefined;
}
