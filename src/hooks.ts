// The entry point of the separate thread in which older versions of Node run module hooks. A worker
// thread that the user's code starts from a TypeScript file also preloads this file, and calls
// `hookThread` to install the hooks there.

import type { MessagePort } from "node:worker_threads";
import { keepOriginalLines } from "./config/modules/debugging.js";
import { inThread, loadHook, resolveHook } from "./config/modules/hooks.js";
import { hookImport, hookRequire } from "./config/modules/register.js";
import { hookWorker } from "./config/modules/threads.js";
import { sendSourcesTo } from "./files/sources.js";

export function initialize(data: { isDebugging: boolean; port: MessagePort | undefined }): void {
  if (data.isDebugging) keepOriginalLines();
  if (data.port) sendSourcesTo(data.port);
}

export const resolve = inThread(resolveHook);
export const load = inThread(loadHook);

export function hookThread(): void {
  process.setSourceMapsEnabled(true);
  hookRequire();
  hookImport();
  hookWorker();
}
