// The interface that every reporter implements, and the settings that it is given.

import type { Colors } from "picocolors/types.js";
import type { Run } from "../run/results.js";

export interface Canvas {
  readonly colors: Colors;
  /** How many characters of a line of input or output are shown. */
  readonly width: number;
}

export interface Context extends Canvas {
  readonly command: "regtest" | "memtest";
  /** True under `--full`: show every failure, and do not shorten any. */
  readonly isFull: boolean;
  /** True if the report is written to a file, so it need not be shortened to fit a screen. */
  readonly isFile: boolean;
  /**
   * Returns a command line that repeats this run with extra flags, and optionally on other paths.
   */
  readonly suggest: (flags: readonly string[], paths?: readonly string[]) => string;
}

/** Yields a report line by line, so that a huge report never has to fit in one string. */
export type Reporter = (run: Run, context: Context) => Iterable<string>;
