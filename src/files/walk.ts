import { dirname, join, sep } from "node:path";
import { type Folders, isSearchedFrom, kindOf } from "./folders.js";
import { isWithin } from "./paths.js";

export interface Tree {
  /** Broken links are among them, so that one with a suite file's name is reported. */
  readonly files: readonly string[];
  readonly folders: readonly string[];
  readonly unreadableFolders: readonly string[];
  readonly brokenLinks: readonly string[];
}

export type Enters = (folder: string, name: string) => boolean;

export interface Reach {
  readonly maxDepth?: number;
  /** Follow a link even to a folder that is found by its own path too: only the link's may match a glob. */
  readonly needsEveryPath?: boolean;
}

/** All that is below `root`. It follows links, but not into a loop. */
export function walk(
  view: Folders,
  root: string,
  enters: Enters,
  { maxDepth = Infinity, needsEveryPath }: Reach = {},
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

  const visit = (folder: string, depth: number): void => {
    const { entries, problem } = view.list(folder);
    if (problem) tree.unreadableFolders.push(folder);
    const prefix = join(folder, sep);
    for (const entry of entries) {
      const [path, kind] = [prefix + entry.name, kindOf(folder, entry)];
      if (kind === "broken link") tree.brokenLinks.push(path);
      if (kind !== "folder") {
        tree.files.push(path);
      } else if (entry.name !== "node_modules" && entry.name !== ".git") {
        if (!enters(path, entry.name)) continue;
        tree.folders.push(path);
        if (depth < maxDepth && (!entry.isSymbolicLink() || isNew(path))) visit(path, depth + 1);
      }
    }
  };
  visit(root, 1);
  return tree;
}
