import type { Colors } from "picocolors/types.js";
import type { Run } from "../run/results.js";

export interface Canvas {
  readonly colors: Colors;
  /** How many characters of a line of input or output are shown. */
  readonly width: number;
}

export interface Context extends Canvas {
  readonly command: "regtest" | "memtest";
  /** Show every failure, and all of each. */
  readonly isFull: boolean;
  /** It goes to a file, and so has no screen to fit. */
  readonly isFile: boolean;
  /** The command line that repeats this run with more arguments, or on other paths. */
  readonly suggest: (flags: readonly string[], paths?: readonly string[]) => string;
}

/** Yields a report line by line, so that a huge one is never a single string. */
export type Reporter = (run: Run, context: Context) => Iterable<string>;
