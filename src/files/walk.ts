import type { Dirent } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { globbySync, type Options } from "globby";
import { type Folders, isSearchedFrom, kindOf } from "./folders.js";
import { isWithin, portablePath } from "./paths.js";

const SKIPPED = ["node_modules", ".git"];
const ODD = /[%\\\n\r\u2028\u2029]/g;

export interface Tree {
  /** Includes broken symbolic links, so that a broken link named like a test file is reported. */
  readonly files: readonly string[];
  readonly folders: readonly string[];
  readonly unreadableFolders: readonly string[];
  readonly brokenLinks: readonly string[];
}

export type Enters = (folder: string, name: string) => boolean;

export interface Reach {
  readonly maxDepth?: number;
  /**
   * If true, a symbolic link is followed even if the walk also reaches its target directly. Globs
   * need this, because a glob might match the path through the link but not the direct path.
   */
  readonly needsEveryPath?: boolean;
  /** The names of the folders that are never entered. */
  readonly skipped?: readonly string[];
}

/** Lists all files and folders below `root`. Follows symbolic links, unless they form a loop. */
export function walk(
  view: Folders,
  root: string,
  enters: Enters,
  { maxDepth = Infinity, needsEveryPath, skipped = SKIPPED }: Reach = {},
): Tree {
  const tree = { files: [], folders: [], unreadableFolders: [], brokenLinks: [] } as Record<
    keyof Tree,
    string[]
  >;
  const entered = [view.realPath(root)];
  const isNew = (link: string): boolean => {
    const target = view.realPath(link);
    const isFound = (top: string): boolean =>
      isWithin(target, top) || (!needsEveryPath && isSearchedFrom(top, target));
    if (isWithin(target, view.realPath(dirname(link))) || entered.some(isFound)) return false;
    entered.push(target);
    return true;
  };

  // globby never finishes if it follows links in a tree that has two link loops. So it is told not
  // to follow links, and this function calls itself for each linked folder instead.
  const search = (top: string, topDepth: number): void => {
    const links: { path: string; depth: number }[] = [];
    const isListed = (path: string, entry: Dirent): boolean =>
      kindOf(path, entry) !== "folder" ||
      (!skipped.includes(entry.name) && enters(path, entry.name));
    const list = (folder: string): Dirent[] => {
      const { entries, problem } = view.list(folder);
      if (problem) tree.unreadableFolders.push(folder);
      const prefix = join(folder, sep);
      return entries.filter((entry) => isListed(prefix + entry.name, entry));
    };
    for (const { steps, entry } of entriesBelow(top, maxDepth - topDepth, list)) {
      const path = join(top, steps);
      const kind = kindOf(path, entry);
      tree[kind === "folder" ? "folders" : "files"].push(path);
      if (kind === "broken link") tree.brokenLinks.push(path);
      if (kind === "folder" && entry.isSymbolicLink())
        links.push({ path, depth: topDepth + steps.split("/").length });
    }
    const keyOf = ({ path }: { path: string }): string => path.replaceAll(sep, "\0");
    for (const { path, depth } of links.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1)))
      if (depth < maxDepth && isNew(path)) search(path, depth);
  };
  search(root, 0);
  return tree;
}

/**
 * Lists the entries below `top` with globby, which reads each folder through `list`. globby drops
 * names that contain a line break or a backslash, so those characters are percent-encoded for it,
 * and decoded again in the results.
 */
function entriesBelow(
  top: string,
  deep: number,
  list: (folder: string) => Dirent[],
): { steps: string; entry: Dirent }[] {
  const escaped = (entry: Dirent): Dirent =>
    entry.name.search(ODD) < 0
      ? entry
      : Object.create(entry, { name: { value: entry.name.replace(ODD, encodeURIComponent) } });
  const readdirSync = (folder: string): Dirent[] =>
    list(resolve(top, decodeURIComponent(portablePath(top, resolve(folder))))).map(escaped);
  return globbySync("**", {
    cwd: top,
    deep,
    dot: true,
    objectMode: true,
    onlyFiles: false,
    unique: false,
    followSymbolicLinks: false,
    expandDirectories: false,
    fs: { readdirSync } as unknown as Options["fs"],
  }).map(({ path, dirent }) => ({ steps: decodeURIComponent(path), entry: dirent as Dirent }));
}
