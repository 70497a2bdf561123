// A core as the main thread knows it. Only workers load one, so this is plain data.

import { basename } from "node:path";
import type { Stream } from "../api/stage.js";
import { MAX_FILE_BYTES } from "../files/limits.js";
import { composed } from "../files/names.js";

export type LayoutName = "dat" | "files" | "inline";

/** What a layout states of itself, so that no other code need ask which it is. */
export interface LayoutTraits {
  /** Its files have this extension, and a name that begins with their stage's. Otherwise globs find them. */
  readonly extension?: string;
  /** What a command's `{file}` holds. A command that is given all the cases gets its own on stdin too. */
  readonly fileHolds: "the input" | "a copy of the input" | "all the cases";
  /** A golden is one case's output, with its closing, and nothing else. */
  readonly isOutputAFile: boolean;
  /** A case may be left out of the golden. */
  readonly allowsQuiet: boolean;
  /** The config's folder is written as `{root}`. */
  readonly hidesRoot: boolean;
  readonly maxOutputBytes: number;
}

export interface StageInfo extends LayoutTraits {
  /** Its place in the core's list. */
  readonly id: number;
  readonly name: string;
  /** A file command is given a whole `.dat`, and prints its transcript. */
  readonly kind: "function" | "session" | "case command" | "file command" | "prompt" | "cram";
  readonly layout: LayoutName;
  /** The folder that its globs and templates start from. */
  readonly root: string;
  /** It is `--exec`'s own, and takes the named files that no other stage does. */
  readonly isFallback: boolean;
  readonly files: readonly string[];
  /** For a file a case: one for each view. */
  readonly goldens: readonly GoldenTemplates[];
  /** False under `golden: false`. */
  readonly hasGolden: boolean;
  readonly isMissingEmpty: boolean;
  readonly orphans: readonly string[];
  readonly secondView: boolean;
  readonly keepBlankLines: boolean;
  readonly consoleOnly: boolean;
  /** It is told where each case is. */
  readonly receivesContext: boolean;
  /** Its output is a program's bytes, in no known encoding. */
  readonly isRaw: boolean;
  /** Its format reads a file with the line endings that it has. */
  readonly isExact: boolean;
  readonly normalizesJson: boolean;
  /** It or its format has a `normalize` function. */
  readonly hasNormalizer: boolean;
  readonly marks: Readonly<Record<"todo" | "skip", readonly string[] | "function">>;
  readonly timeout: number | undefined;
}

export interface GoldenTemplates {
  /** Without it, the golden holds all the output. */
  readonly stream?: Stream;
  readonly templates: readonly string[];
}

export interface CoreInfo {
  readonly stages: readonly StageInfo[];
  readonly exclude: readonly string[];
  readonly watch: readonly string[];
  readonly timeout: number | undefined;
  readonly hasSetup: boolean;
}

/** Whether each case can run without the others. */
export function isIndependent({ kind }: StageInfo): boolean {
  return kind === "function" || kind === "case command";
}

export function isCommand({ kind }: Pick<StageInfo, "kind">): boolean {
  return kind !== "function" && kind !== "session";
}

/** Whether it takes a case at a time, and keeps its state from one to the next. */
export function hasSession(stage: StageInfo): boolean {
  return stage.kind === "session" || isConversation(stage);
}

/** Whether one process serves a whole file, a case at a time. */
export function isConversation({ kind }: StageInfo): boolean {
  return kind === "prompt" || kind === "cram";
}

/** A file's name begins with its stage's, and the longest name wins. */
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
