import { isAbsolute, relative, sep } from "node:path";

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
