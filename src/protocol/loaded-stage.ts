// A stage as a worker has it, with its functions.

import type { Format } from "../api/format.js";
import type { CommandStage, Replacement, Stage } from "../api/stage.js";
import type { OutputFormat } from "./built-ins.js";
import type { StageInfo } from "./stage-info.js";

export type Options = Omit<CommandStage, "command">;

export interface LoadedStage {
  readonly info: StageInfo;
  readonly stage: Stage;
  readonly options: Options;
  /** Its command, unless a function makes one for each case. */
  readonly script: Script | undefined;
  /** Under `--exec`, the folder that its command runs in. */
  readonly cwd?: string;
  /** Its own, then the config's. */
  readonly replace: readonly Replacement[];
  readonly format: Format | undefined;
  readonly outputFormat: OutputFormat;
}

/** Pipelines, of which each runs only if the one before has succeeded. */
export type Script = readonly Pipeline[];
export type Pipeline = readonly Program[];

export interface Program {
  readonly words: readonly string[];
  readonly stdin?: string;
  readonly stdout?: string;
  /** After `2>&1`: where stdout was going at that point. */
  readonly stderr?: "pipe" | "file";
}

/** Applies one entry of a stage's `replace`. */
export function applyReplacement(text: string, [pattern, replacement]: Replacement): string {
  // The two overloads take the same arguments, but TypeScript cannot call them as one.
  const value = replacement as string;
  return typeof pattern === "string"
    ? text.replaceAll(pattern, value)
    : text.replace(pattern, value);
}
