// Parses the paths on the command line, and finds the config that applies to each.

import { existsSync, type Stats, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { reasonOf, UsageError } from "../../files/errors.js";
import type { Folders } from "../../files/folders.js";
import { Globs, globProblem, isGlob } from "../../files/globs.js";
import type { Target } from "../../layouts/search.js";

/**
 * Parses a file, folder or `FILE:LINE` argument. The path is given the letter case and Unicode form
 * that it has on disk, so that two spellings of one file are not treated as two files.
 */
export function parseTarget(argument: string, folders: Folders): Target {
  const [, file, line] = /^(.+):(\d+)$/.exec(argument) ?? [];
  const pathOf = (name: string): string => folders.spell(resolve(name));
  if (file === undefined || existsSync(argument)) {
    return { isFolder: statOf(argument).isDirectory(), path: pathOf(argument) };
  }
  if (statOf(file).isDirectory())
    throw new UsageError(`${file} is a folder, so it has no line ${line}`);
  return { path: pathOf(file), isFolder: false, line: Number(line) };
}

/**
 * Parses the path arguments, which default to the current folder. Globs are expanded here, because
 * not every shell expands them.
 */
export function parseTargets(
  paths: readonly string[],
  folders: Folders,
  config?: string,
): Target[] {
  if (paths.length === 0)
    return [{ ...parseTarget(".", folders), isWholeConfig: config !== undefined }];
  const isPattern = (path: string): boolean =>
    isGlob(path) && !existsSync(path) && !existsSync(path.replace(/:\d+$/, ""));
  return paths.flatMap((path) =>
    isPattern(path) ? expand(path, folders) : parseTarget(path, folders),
  );
}

function expand(argument: string, folders: Folders): Target[] {
  const glob = argument.replaceAll(sep, "/");
  const problem = globProblem(glob);
  if (problem)
    throw new UsageError(`cannot find ${argument}, and it is not a valid glob: ${problem}`);
  const globs = new Globs(process.cwd(), [glob]);
  const targets = globs
    .search(folders)
    .flatMap((tree) => [
      ...tree.files.map((path) => ({ path, isFolder: false, isGuess: true })),
      ...tree.folders.map((path) => ({ path, isFolder: true })),
    ]);
  const found = targets.filter(({ path }) => globs.matches(path));
  if (found.length === 0) throw new UsageError(`cannot find ${argument}: no file matches it`);
  return found.map((target) => ({ ...target, path: folders.spell(target.path) }));
}

export function folderOf({ path, isFolder }: Target): string {
  return isFolder ? path : dirname(path);
}

/** Returns the config given with `--config`, or else the nearest one in or above `folder`. */
export function configFor(
  folder: string,
  folders: Folders,
  chosen: string | undefined,
): string | undefined {
  if (chosen === undefined) return folders.nearestConfig(folder);
  if (!statOf(chosen).isFile()) throw new UsageError(`the config ${chosen} is not a file`);
  return asReachedFrom(folder, folders.spell(resolve(chosen)), folders);
}

/**
 * Rewrites `path` to use the same names as `folder` for the parent folders that they share, so that
 * the two can be compared as strings. Symbolic links can give a folder two names. On macOS, for
 * example, `/tmp` links to `/private/tmp`. If `folder` is `/private/tmp/app`, then `/tmp/app/x.mjs`
 * becomes `/private/tmp/app/x.mjs`.
 */
function asReachedFrom(folder: string, path: string, folders: Folders): string {
  const above = foldersUpFrom(folder);
  for (const common of foldersUpFrom(dirname(path))) {
    if (above.includes(common)) break;
    const twin = above.find((each) => folders.realPath(each) === folders.realPath(common));
    if (twin) return join(twin, relative(common, path));
  }
  return path;
}

function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw new UsageError(`cannot find ${path}: ${reasonOf(error)}`);
  }
}
