// For `--watch`: the files that a user's core is made of, as this worker comes to know them.

import { createRequire } from "node:module";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";

let told: Set<string> | undefined;
let untold: string[] = [];

export function isTrackingSources(): boolean {
  return told !== undefined;
}

/** The debugger hears of every script, whichever loader runs it, and however late. */
export function trackSources(): void {
  told = new Set();
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  const add = ({ params: { url } }: { params: { url: string } }): void =>
    addScript(url.startsWith("file:") ? fileURLToPath(url) : url);
  session.on("Debugger.scriptParsed", add).on("Debugger.scriptFailedToParse", add);
  session.post("Debugger.enable");
  session.post("Debugger.setSkipAllPauses", { skip: true });
}

/** The file need not exist: its coming is a change too. */
export function addSource(path: string): void {
  if (!told || told.has(path)) return;
  told.add(path);
  untold.push(path);
}

/** Those that no earlier call has given. */
export function newSources(): string[] | undefined {
  if (!told) return undefined;
  // JSON and addons are no scripts, but both of Node's loaders keep them here.
  for (const path of Object.keys(createRequire(import.meta.url).cache)) addScript(path);
  const sources = untold;
  untold = [];
  return sources;
}

function addScript(path: string): void {
  if (isAbsolute(path) && !path.includes("node_modules")) addSource(path);
}
