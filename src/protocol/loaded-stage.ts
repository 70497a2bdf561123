// A stage as loaded in a worker, including its functions. The main thread sees only `StageInfo`.

import type { Format } from "../api/format.js";
import type { CaseContext, CommandStage, Replacement, Stage } from "../api/stage.js";
import { partsOf } from "../files/parts.js";
import type { OutputFormat } from "./built-ins.js";
import type { StageInfo } from "./stage-info.js";

export type Options = Omit<CommandStage, "command">;

export interface LoadedStage {
  readonly info: StageInfo;
  readonly stage: Stage;
  readonly options: Options;
  /** The stage's parsed command. Undefined if it has none, or a function builds one per case. */
  readonly script: Script | undefined;
  /** The working directory for a command given with `--exec`. */
  readonly cwd?: string;
  /** The stage's `replace` rules, followed by the config's. */
  readonly replace: readonly Replacement[];
  readonly format: Format | undefined;
  readonly outputFormat: OutputFormat;
}

/** Pipelines joined by `&&`: each runs only if the previous one succeeded. */
export type Script = readonly Pipeline[];
export type Pipeline = readonly Program[];

export interface Program {
  readonly words: readonly string[];
  readonly stdin?: string;
  readonly stdout?: string;
  /**
   * Where `2>&1` sends stderr: "file" in `prog >out 2>&1`. It is "pipe", meaning the program's
   * original stdout, in `prog 2>&1` and `prog 2>&1 >out`.
   */
  readonly stderr?: "pipe" | "file";
}

/** Adds the input's parts to its context, if the stage has `split`. */
export function withParts(context: CaseContext, input: string, { split }: StageInfo): CaseContext {
  return split ? { ...context, parts: partsOf(input, split) } : context;
}

/** Applies one entry of a stage's `replace`. */
export function applyReplacement(text: string, [pattern, replacement]: Replacement): string {
  // `replacement` is a string or a function. `replace` accepts either, but its overloads do not
  // accept the union type, hence the cast.
  const value = replacement as string;
  return typeof pattern === "string"
    ? text.replaceAll(pattern, value)
    : text.replace(pattern, value);
}
