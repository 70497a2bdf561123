// Builds the environment that a program runs in, and finds its executable file.

import { existsSync, openSync } from "node:fs";
import { devNull } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { reasonOf } from "../files/errors.js";
import { realPath, statsOf } from "../files/paths.js";
import { CaseFault } from "../protocol/faults.js";
import type { Program } from "../protocol/loaded-stage.js";

const IS_WINDOWS = process.platform === "win32";
export const EXTENSIONS = IS_WINDOWS ? [".exe", ".com", ".cmd", ".bat"] : [""];

export interface Environment {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** The folders in which to look for a program, in order. */
  readonly searchPath: readonly string[];
  /** Caches the path of each program that has been found in `searchPath`, by name. */
  readonly found: Map<string, string>;
}

/**
 * Builds the environment for running programs in `cwd`. `changes` sets or unsets environment
 * variables. The `node_modules/.bin` folders in and above `project` are searched before the PATH.
 */
export function environmentOf(
  cwd: string,
  changes: NodeJS.ProcessEnv = {},
  project = cwd,
): Environment {
  const keyOf = (name: string): string => (IS_WINDOWS ? name.toUpperCase() : name);
  const folders = IS_WINDOWS ? {} : { PWD: realPath(cwd), OLDPWD: undefined };
  // A stage that asks for colours must get them, and most programs let `NO_COLOR` win.
  const colours = changes.FORCE_COLOR || changes.CLICOLOR_FORCE ? { NO_COLOR: undefined } : {};
  const given = [process.env, folders, colours, changes].flatMap(Object.entries);
  const variables = new Map(given.map(([name, value]) => [keyOf(name), { name, value }]));
  const kept = [...variables.values()].filter(({ value }) => value !== undefined);
  const env = Object.fromEntries(kept.map(({ name, value }) => [name, value]));
  // A POSIX shell reads an empty PATH entry as the current folder, so drop those only on Windows.
  const entries: string[] = variables.get("PATH")?.value?.split(delimiter) ?? [];
  const path = IS_WINDOWS ? entries.filter(Boolean) : entries;
  return { cwd, env, searchPath: [...binFoldersFrom(project), ...path], found: new Map() };
}

function binFoldersFrom(folder: string): string[] {
  const bin = join(folder, "node_modules", ".bin");
  const above = dirname(folder) === folder ? [] : binFoldersFrom(dirname(folder));
  return existsSync(bin) ? [bin, ...above] : above;
}

/** Returns a program's path. If it is not found, returns the name, which then fails to start. */
export function locate(name: string, { cwd, searchPath, found }: Environment): string {
  if (name.includes("/") || (IS_WINDOWS && name.includes("\\"))) return resolve(cwd, name);
  const path =
    found.get(name) ??
    searchPath
      .flatMap((folder) => EXTENSIONS.map((extension) => resolve(cwd, folder, name + extension)))
      .find(isExecutable);
  if (path) found.set(name, path);
  return path ?? name;
}

export function isExecutable(path: string): boolean {
  const stats = statsOf(path);
  return stats?.isFile() === true && (IS_WINDOWS || (stats.mode & 0o111) !== 0);
}

/** Finds a system tool that regtest itself needs, such as `mkfifo`, even if the PATH omits it. */
export function locateTool(name: string): string {
  const folders = ["/usr/bin", "/bin", ...(process.env.PATH?.split(delimiter) ?? [])];
  return folders.map((folder) => join(folder, name)).find(isExecutable) ?? name;
}

/** Opens the file named in a `<` or `>` redirection, and returns its file descriptor. */
export function openFile(file: string, mode: string, cwd: string): number {
  try {
    return openSync(file === "/dev/null" ? devNull : resolve(cwd, file), mode);
  } catch (error) {
    throw new CaseFault("crashed", `cannot open ${file}: ${reasonOf(error)}`);
  }
}

export class CannotStart extends CaseFault {}

export function cannotStart({ words }: Program, { cwd }: Environment, cause: unknown): CaseFault {
  const reason = existsSync(cwd) ? reasonOf(cause) : `there is no folder ${cwd}`;
  return new CannotStart("crashed", `cannot start ${words[0]}: ${reason}`);
}
