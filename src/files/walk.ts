import { join, sep } from "node:path";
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

/** All that is below `root`. It follows links, but not into a loop or to what it finds anyway. */
export function walk(view: Folders, root: string, enters: Enters, maxDepth = Infinity): Tree {
  const tree = { files: [], folders: [], unreadableFolders: [], brokenLinks: [] } as Record<
    keyof Tree,
    string[]
  >;
  const entered = [view.realPath(root)];
  const isNew = (link: string): boolean => {
    const target = view.realPath(link);
    if (entered.some((top) => isWithin(target, top) || isSearchedFrom(top, target))) return false;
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
