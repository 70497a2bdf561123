import { realpathSync, type Stats, statSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join, relative, sep } from "node:path";
import { orUndefined } from "./errors.js";

/** The path from `folder`, with `/` between its parts on every system. */
export function portablePath(folder: string, path: string): string {
  const isBelow = path.startsWith(folder) && path[folder.length] === sep;
  const steps = isBelow ? path.slice(folder.length + 1) : relative(folder, path);
  return steps.replaceAll(sep, "/") || ".";
}

/** An absolute path as reports and messages give it. */
export function displayPath(path: string): string {
  return portablePath(process.cwd(), path);
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(folder: string, path: string): boolean {
  const steps = portablePath(folder, path);
  return steps !== ".." && !steps.startsWith("../") && !isAbsolute(steps);
}

/** Sorts `2` before `10`. No locale is consulted, so that every machine agrees. */
export function sortNaturally<T>(items: readonly T[], pathOf: (item: T) => string): T[] {
  const keyed = items.map((item) => {
    const path = pathOf(item).replaceAll(sep, "\x01");
    const padded = path.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(20, "0"));
    return { item, key: `${padded}\0${path}` };
  });
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ item }) => item);
}

/** The path without links, or as it is if it leads nowhere. */
export function realPath(path: string): string {
  return orUndefined(() => realpathSync.native(path)) ?? path;
}

/** Equal for two paths to one file, by whatever links or letter case. Undefined if there is no file. */
export function identityOf(path: string): string | undefined {
  const stats = orUndefined(() => statSync(path, { bigint: true }));
  if (!stats) return undefined;
  return stats.ino === 0n ? realPath(path) : `${stats.dev}:${stats.ino}`;
}

/** A folder of ours in the user's cache. It may not exist yet. */
export function cacheFolder(name: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "regtest", name);
}

/** Undefined if there is nothing there, or it cannot be reached. */
export function statsOf(path: string): Stats | undefined {
  return orUndefined(() => statSync(path, { throwIfNoEntry: false }));
}

export function isFile(path: string): boolean {
  return statsOf(path)?.isFile() ?? false;
}
