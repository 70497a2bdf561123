// The paths that a run is given, and the config that each one falls under.

import { existsSync, type Stats, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { reasonOf, UsageError } from "../files/errors.js";
import type { Folders } from "../files/folders.js";

export interface Target {
  readonly path: string;
  readonly isFolder: boolean;
  /** From `FILE.dat:LINE`. */
  readonly line?: number;
}

export function parseTarget(argument: string): Target {
  const [, file, line] = /^(.+):(\d+)$/.exec(argument) ?? [];
  if (file === undefined || existsSync(argument)) {
    return { path: resolve(argument), isFolder: statOf(argument).isDirectory() };
  }
  if (statOf(file).isDirectory())
    throw new UsageError(`${file} is a folder, so it has no line ${line}`);
  return { path: resolve(file), isFolder: false, line: Number(line) };
}

/** With no path, the target is the current folder. */
export function parseTargets(paths: readonly string[]): Target[] {
  return (paths.length > 0 ? paths : ["."]).map(parseTarget);
}

export function folderOf({ path, isFolder }: Target): string {
  return isFolder ? path : dirname(path);
}

/** The config that was asked for, or else the nearest at or above the folder. */
export function configFor(
  folder: string,
  folders: Folders,
  chosen: string | undefined,
): string | undefined {
  if (chosen === undefined) return folders.nearestConfig(folder);
  if (!statOf(chosen).isFile()) throw new UsageError(`the config ${chosen} is not a file`);
  return resolve(chosen);
}

export function groupByConfig(
  targets: readonly Target[],
  folders: Folders,
  chosen: string | undefined,
): Map<string | undefined, Target[]> {
  const groups = new Map<string | undefined, Target[]>();
  for (const target of targets) {
    const config = configFor(folderOf(target), folders, chosen);
    const group = groups.get(config) ?? [];
    group.push(target);
    groups.set(config, group);
  }
  return groups;
}

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw new UsageError(`cannot find ${path}: ${reasonOf(error)}`);
  }
}
