// Describes a core (the set of stages under test) to the main thread. Only workers load the core's
// code, so these descriptions are plain data that can be sent in a message.

import { basename } from "node:path";
import { MAX_FILE_BYTES } from "../files/limits.js";
import { composed } from "../files/names.js";

export type LayoutName = "dat" | "files" | "inline";

/**
 * The ways in which the layouts (`.dat` files, one file per case, and inline expected outputs)
 * differ. Other code checks these properties rather than the layout's name.
 */
export interface LayoutTraits {
  /**
   * If set, a stage's test files have this extension and a name that starts with the stage's name,
   * such as `parse1.dat` for the stage `parse`. Otherwise, the stage's globs find them.
   */
  readonly extension?: string;
  /**
   * What is in the file that a command is given as `{file}`:
   * - "the input": it is the test file, which holds just one case.
   * - "a copy of the input": it is a temporary file, holding one case taken from the test file.
   * - "all the cases": it is a whole `.dat` file. A command that runs once for each case gets the
   *   current case on stdin.
   */
  readonly fileHolds: "the input" | "a copy of the input" | "all the cases";
  /**
   * True if each case has a golden file of its own. That file contains only the case's output, plus
   * any text from the stage's `close()`.
   */
  readonly isFilePerCase: boolean;
  /** True if a stage may leave a case out of the golden by returning `quiet: true` for it. */
  readonly allowsQuiet: boolean;
  /** True if a golden that holds both of a command's streams has a `[stderr]` line between them. */
  readonly labelsStderr: boolean;
  readonly maxOutputBytes: number;
}

export interface StageInfo extends LayoutTraits {
  /** The stage's index in `CoreInfo.stages`. */
  readonly id: number;
  readonly name: string;
  /** The names of all the core's stages, this one included. */
  readonly stageNames: readonly string[];
  /**
   * How the stage runs. A "case command" is started once for each case. A "file command" is started
   * once for a whole `.dat` file, and prints the transcript of all its cases.
   */
  readonly kind: "function" | "session" | "case command" | "file command" | "prompt" | "cram";
  readonly layout: LayoutName;
  /** The folder that the stage's globs and golden paths are relative to. */
  readonly root: string;
  /**
   * True for a stage of the built-in core, run with no config. Its `root` is merely the current
   * folder, so that path is not hidden in outputs. It has no use for a `CaseContext` either.
   */
  readonly isBuiltIn: boolean;
  /**
   * True for the extra stage that `--exec` adds. It runs the files named on the command line that
   * belong to no other stage.
   */
  readonly isFallback: boolean;
  readonly files: readonly string[];
  /**
   * For a stage whose test files each hold one case: the path templates, such as `{file}.txt`, of
   * each of the case's goldens. A command's streams come first, and the first records its status.
   */
  readonly goldens: readonly GoldenTemplates[];
  /** False if the stage has `golden: false`. */
  readonly hasGolden: boolean;
  readonly isMissingEmpty: boolean;
  /** The stage's `orphans` globs. If undefined, orphans are recognised by their names. */
  readonly orphans: readonly string[] | undefined;
  readonly isProtected: boolean;
  readonly secondView: boolean;
  readonly keepBlankLines: boolean;
  readonly consoleOnly: boolean;
  /** True if the stage is a command with no `encoding`, so its output is treated as raw bytes. */
  readonly isRaw: boolean;
  /**
   * True if the stage's test files and inputs keep their original line endings. The file format
   * asks for this with `exact: true`.
   */
  readonly isExact: boolean;
  readonly normalizesJson: boolean;
  /** The names of the fields to leave out of printed values and JSON. */
  readonly omit: readonly string[];
  /** Matches the lines that cut a test file into parts. */
  readonly split: RegExp | undefined;
  /** Identifies the stage's `setup` command. Stages with the same command have the same text. */
  readonly setup: string | undefined;
  /** True if the stage or its format has a `normalize` function, or the stage has `equals`. */
  readonly hasNormalizer: boolean;
  readonly marks: Readonly<Record<"todo" | "skip", readonly string[] | "function">>;
  readonly timeout: number | undefined;
}

/** Where a test file that is one case has its golden, unless its stage has a `golden` key. */
export const DEFAULT_GOLDEN = "{file}.{stage}.txt";

export interface GoldenTemplates {
  /** The name of the output that this golden records. It is empty if there is only one. */
  readonly output: string;
  readonly isFolder: boolean;
  readonly templates: readonly string[];
}

export interface CoreInfo {
  readonly stages: readonly StageInfo[];
  readonly exclude: readonly string[];
  readonly watch: readonly string[];
  readonly timeout: number | undefined;
  readonly hasSetup: boolean;
}

/** True if a case has several outputs, or a folder of them, instead of one text. */
export function hasNamedOutputs({ goldens }: StageInfo): boolean {
  return goldens.some(({ output, isFolder }) => output !== "" || isFolder);
}

/** Whether each case can run without the others. */
export function isIndependent({ kind }: StageInfo): boolean {
  return kind === "function" || kind === "case command";
}

export function isCommand({ kind }: Pick<StageInfo, "kind">): boolean {
  return kind !== "function" && kind !== "session";
}

/** True if the stage runs one case at a time and keeps state between cases. */
export function hasSession(stage: StageInfo): boolean {
  return stage.kind === "session" || isConversation(stage);
}

/** True if a single process receives all of a file's cases, one at a time. */
export function isConversation({ kind }: StageInfo): boolean {
  return kind === "prompt" || kind === "cram";
}

/** Finds the stage whose name is the longest prefix of the file's name, ignoring letter case. */
export function stageByPrefix(stages: readonly StageInfo[], path: string): StageInfo | undefined {
  const name = basename(path).toLowerCase();
  let best: StageInfo | undefined;
  for (const stage of stages) {
    const isLonger = stage.name.length > (best?.name.length ?? 0);
    const prefix = stage.name.toLowerCase();
    const begins = name.startsWith(prefix) || composed(name).startsWith(composed(prefix));
    if (isLonger && claimsByPrefix(stage) && begins) best = stage;
  }
  return best;
}

export function claimsByPrefix({ extension, consoleOnly, isFallback }: StageInfo): boolean {
  return extension !== undefined && !consoleOnly && !isFallback;
}

export function outputLimitOf({ maxOutputBytes, kind }: StageInfo): number {
  return kind === "file command" ? MAX_FILE_BYTES : maxOutputBytes;
}
