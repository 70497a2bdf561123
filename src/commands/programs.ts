// FoundSuites and starting one program.

import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join, resolve } from "node:path";
import { CaseFault } from "../protocol/faults.js";

const IS_WINDOWS = process.platform === "win32";
const EXTENSIONS = IS_WINDOWS ? [".exe", ".com", ".cmd", ".bat"] : [""];

export interface Environment {
  readonly cwd: string;
  readonly env: NodeJS.ProcessEnv;
  /** The folders in which to look for a program, in order. */
  readonly searchPath: readonly string[];
  /** What has been found there. */
  readonly found: Map<string, string>;
}

/** `changes` are to the environment. With `preferLocal`, `node_modules/.bin` comes before the PATH. */
export function environmentOf(
  cwd: string,
  changes: NodeJS.ProcessEnv = {},
  preferLocal = true,
): Environment {
  const keyOf = (name: string): string => (IS_WINDOWS ? name.toUpperCase() : name);
  const variables = new Map(
    [...Object.entries(process.env), ...Object.entries(changes)].map((entry) => [
      keyOf(entry[0]),
      entry,
    ]),
  );
  const env = Object.fromEntries(
    [...variables.values()].filter(([, value]) => value !== undefined),
  );
  const path = variables.get("PATH")?.[1]?.split(delimiter).filter(Boolean) ?? [];
  const local = binFoldersFrom(cwd);
  return {
    cwd,
    env,
    searchPath: preferLocal ? [...local, ...path] : [...path, ...local],
    found: new Map(),
  };
}

function binFoldersFrom(folder: string): string[] {
  const [bin, parent] = [join(folder, "node_modules", ".bin"), dirname(folder)];
  return [...(existsSync(bin) ? [bin] : []), ...(parent === folder ? [] : binFoldersFrom(parent))];
}

/** Where a program is. One that is nowhere keeps its name, and fails to start. */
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

function isExecutable(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() && (IS_WINDOWS || (stats.mode & 0o111) !== 0);
  } catch {
    return false;
  }
}

export function start(
  [name = "", ...args]: readonly string[],
  environment: Environment,
  stdio: StdioOptions,
): ChildProcess {
  const path = locate(name, environment);
  const options = { cwd: environment.cwd, env: environment.env, stdio, windowsHide: true };
  // A script knows itself by the path that it is started by.
  if (!IS_WINDOWS)
    return spawn(name.includes("/") ? name : path, args, { ...options, argv0: name });
  return startOnWindows(name, path, args, options);
}

/** Only a shell can start a `.cmd`. cross-spawn quotes each argument so that it stays one word. */
function startOnWindows(
  name: string,
  path: string,
  args: string[],
  options: Parameters<typeof spawn>[2],
): ChildProcess {
  const file = [...EXTENSIONS.map((extension) => path + extension), path].find(isExecutable);
  if (!file || /\.(exe|com)$/i.test(file)) return spawn(file ?? path, args, options);
  if (args.some((arg) => /[\r\n]/.test(arg)))
    throw new CaseFault("crashed", `cannot start ${name}: a script cannot be given a line break`);
  const crossSpawn: typeof spawn = createRequire(import.meta.url)("cross-spawn");
  return crossSpawn(file, args, options);
}
