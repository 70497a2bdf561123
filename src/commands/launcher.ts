// The interface of a launcher, which starts the programs of a command. There are two launchers: one
// uses a long-lived shell (`shell/`), and the other uses Node's `spawn` (`spawn/`).

import type { Readable } from "node:stream";
import type { Stream } from "../api/stage.js";
import type { Pipeline } from "../protocol/loaded-stage.js";
import type { Environment } from "./programs.js";

/**
 * How many bytes a program in a pipeline may still write after the next program has exited, as in
 * `prog | head -1`. Those bytes are discarded. Without this allowance, timing would decide whether
 * the program finishes (or crashes) or dies of a broken pipe. With it, only a program that writes
 * more than this is cut off.
 */
export const UNREAD_BYTES = 1 << 20;

export interface Streams {
  /**
   * The command's stdin. A string is the path of a file, which in `a && b` is shared by both `a`
   * and `b`. Bytes or a stream are piped only into the last part, `b`.
   */
  readonly stdin: Buffer | string | Readable | undefined;
  readonly onOutput: (stream: Stream, chunk: Buffer) => void;
}

/** The data to pipe into a pipeline's stdin. Undefined if stdin is a file, or there is none. */
export type Feed = Buffer | Readable | undefined;

/** How a program ended: with an exit code, with a crash, or with a code that could mean either. */
export type Ending =
  | { readonly status: number }
  | { readonly crash: string }
  /** The shell reported this code, but the program may instead have been killed or not started. */
  | { readonly status: number; readonly isAmbiguous: true };

/**
 * The result for a program that was stopped because the next program in the pipeline had exited, as
 * with `yes | head -1`. This counts as success.
 */
export const CUT_OFF: Ending = { status: 0 };

/** Starts the pipelines of one command, such as `a | b && c`. Each command gets a new launcher. */
export interface Launcher {
  /** Runs a pipeline, and returns how each program ended. Rejects if a program cannot start. */
  run(pipeline: Pipeline, environment: Environment, feed: Feed): Promise<Ending[]>;
  /**
   * Waits up to `milliseconds` for the remaining output. Returns false if a background process
   * still has stdout or stderr open.
   */
  finish(milliseconds: number): Promise<boolean>;
  kill(): void;
}
