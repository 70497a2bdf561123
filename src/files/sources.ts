// For `--watch`: the files that a user's core is made of, as this worker comes to know them.

import { createRequire } from "node:module";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";

let told: Set<string> | undefined;
let untold: string[] = [];
/** The two ends of the way from the thread that runs the module hooks. */
let [inbox, outbox]: (MessagePort | undefined)[] = [];

export function isTrackingSources(): boolean {
  return told !== undefined || outbox !== undefined;
}

export function trackSources(): void {
  told = new Set();
}

/** For another thread to give to `sendSourcesTo`. Undefined if no one is watching. */
export function portForSources(): MessagePort | undefined {
  if (!told) return undefined;
  const { port1, port2 } = new MessageChannel();
  inbox = port1;
  return port2;
}

export function sendSourcesTo(port: MessagePort): void {
  outbox = port;
}

/** The file need not exist: its coming is a change too. */
export function addSource(path: string): void {
  outbox?.postMessage(path);
  if (!told || told.has(path)) return;
  told.add(path);
  untold.push(path);
}

/** Those that no earlier call has given. */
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
