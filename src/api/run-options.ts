import type { OneOrMore } from "./one-or-more.js";

/** Each option has the same meaning as the command-line flag of the same name. */
export interface RunSuitesOptions {
  /** Folders, files, `FILE:LINE`, or globs. The default is the current folder. */
  readonly paths?: readonly string[];
  readonly config?: string;
  readonly stage?: OneOrMore<string>;
  readonly grep?: OneOrMore<RegExp>;
  readonly jobs?: number;
  readonly timeout?: number;
  readonly update?: boolean;
}
