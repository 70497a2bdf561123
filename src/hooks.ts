// The entry of the thread in which an older Node runs module hooks.
// A thread of the core's own preloads it too, for `hookThread`.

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
