// What starts a script's pipelines: a long-lived shell, or Node's own `spawn`.

import type { Readable } from "node:stream";
import type { Stream } from "../api/stage.js";
import type { Pipeline } from "../protocol/loaded-stage.js";
import type { Environment } from "./programs.js";

/**
 * How much a program may still write once its reader has left. So it finishes, or crashes, on every
 * run alike, however slow it is, and only if it goes on and on does its pipe break.
 */
export const UNREAD_BYTES = 1 << 20;

export interface Streams {
  /** Bytes for a pipe, the path of a file that all the pipelines share, or a stream for the last of them. */
  readonly stdin: Buffer | string | Readable | undefined;
  readonly onOutput: (stream: Stream, chunk: Buffer) => void;
}

/** The `stdin` that is written to a pipeline, where it is no file. */
export type Feed = Buffer | Readable | undefined;

/** How a program has ended. */
export type Ending =
  | { readonly status: number }
  | { readonly crash: string }
  /** It may have exited with this, or not have started, or have been killed. */
  | { readonly status: number; readonly isAmbiguous: true };

/** Its reader had left, so it has done no wrong. */
export const CUT_OFF: Ending = { status: 0 };

/** It serves one script. */
export interface Launcher {
  /** An ending for each program. Rejects with a fault if one cannot start. */
  run(pipeline: Pipeline, environment: Environment, feed: Feed): Promise<Ending[]>;
  /** Waits for the rest of the output. False if something that a program started still holds it open. */
  finish(milliseconds: number): Promise<boolean>;
  kill(): void;
}
