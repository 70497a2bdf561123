import { realpathSync, type Stats, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, relative, sep } from "node:path";
import { orUndefined } from "./errors.js";

/** Returns `path` relative to `folder`, with `/` as the separator on every system. */
export function portablePath(folder: string, path: string): string {
  const isBelow = path.startsWith(folder) && path[folder.length] === sep;
  const steps = isBelow ? path.slice(folder.length + 1) : relative(folder, path);
  return steps.replaceAll(sep, "/") || ".";
}

/** Formats an absolute path for reports and messages, relative to the current directory. */
export function displayPath(path: string): string {
  return portablePath(process.cwd(), path);
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  const steps = portablePath(folder, path);
  return steps !== ".." && !steps.startsWith("../") && !isAbsolute(steps);
}

/** Whether `path` is one of `paths`, or lies below one of them. */
export function isAtOrBelow(paths: ReadonlySet<string>, path: string): boolean {
  return paths.has(path) || (dirname(path) !== path && isAtOrBelow(paths, dirname(path)));
}

/**
 * Sorts items by path, with numbers in numeric order (`2` before `10`). The locale is ignored, so
 * the order is the same on every machine.
 */
export function sortNaturally<T>(items: readonly T[], pathOf: (item: T) => string): T[] {
  const keyed = items.map((item) => {
    const path = pathOf(item).replaceAll(sep, "\x01");
    const padded = path.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
    return { item, key: `${padded}\0${path}` };
  });
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ item }) => item);
}

/** Resolves symbolic links in a path. Returns the path unchanged if it cannot be resolved. */
export function realPath(path: string): string {
  return orUndefined(() => realpathSync.native(path)) ?? path;
}

/**
 * Returns a key that is equal for all paths to the same file, even through links or in another
 * letter case. Returns undefined if the file does not exist.
 */
export function identityOf(path: string): string | undefined {
  const stats = orUndefined(() => statSync(path, { bigint: true }));
  if (!stats) return undefined;
  return stats.ino === 0n ? realPath(path) : `${stats.dev}:${stats.ino}`;
}

/** Returns the path of a regtest folder in the user's cache directory. It may not exist yet. */
export function cacheFolder(name: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "regtest", name);
}

/** Returns the path's stats, or undefined if it does not exist or cannot be accessed. */
export function statsOf(path: string): Stats | undefined {
  return orUndefined(() => statSync(path, { throwIfNoEntry: false }));
}

/** Returns a text that changes whenever the file is written, even with the same contents. */
export function versionOf({ ino, size, ctimeMs }: Stats): string {
  return `${ino} ${size} ${ctimeMs}`;
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}
