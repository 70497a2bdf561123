// Records the source files that the code under test depends on, as this worker discovers them. They
// are reported to the main thread, so that `--watch` can watch them.

import { createRequire } from "node:module";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";

let told: Set<string> | undefined;
let untold: string[] = [];
/**
 * Node may run module hooks in a separate thread. That thread posts the paths it finds to `outbox`,
 * and the worker receives them from `inbox`.
 */
let [inbox, outbox]: (MessagePort | undefined)[] = [];

export function isTrackingSources(): boolean {
  return told !== undefined || outbox !== undefined;
}

export function trackSources(): void {
  told = new Set();
}

/**
 * Creates the port that the module hooks' thread passes to `sendSourcesTo`. Returns undefined if
 * source files are not being tracked.
 */
export function portForSources(): MessagePort | undefined {
  if (!told) return undefined;
  const { port1, port2 } = new MessageChannel();
  inbox = port1;
  return port2;
}

export function sendSourcesTo(port: MessagePort): void {
  outbox = port;
}

/**
 * Records a source file for `--watch` to watch. The file need not exist yet: creating it should
 * also trigger a new run.
 */
export function addSource(path: string): void {
  outbox?.postMessage(path);
  if (!told || told.has(path)) return;
  told.add(path);
  untold.push(path);
}

/** Returns the source files found since the last call, or undefined if tracking is off. */
export function newSources(): string[] | undefined {
  if (!told) return undefined;
  const receive = (): { message: string } | undefined => inbox && receiveMessageOnPort(inbox);
  for (let next = receive(); next; next = receive()) addSource(next.message);
  for (const path of Object.keys(createRequire(import.meta.url).cache))
    if (!path.includes("node_modules")) addSource(path);
  const sources = untold;
  untold = [];
  return sources;
}
