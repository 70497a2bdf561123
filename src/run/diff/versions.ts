// The two versions of each file that may differ, from git or from two folders.

import { lstatSync, readlinkSync } from "node:fs";
import { UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath, portablePath } from "../../files/paths.js";
import { readBytes } from "../../files/read.js";
import { walk } from "../../files/walk.js";

export interface Version {
  /** As reports give it. */
  readonly file: string;
  /** Where it is on the disk, or would be. */
  readonly path: string;
  read(): Buffer;
}

/** A file that is added or deleted has only one. */
export interface Versions {
  readonly old?: Version;
  readonly fresh?: Version;
}

export function versionsInFolders(oldFolder: string, newFolder: string): Versions[] {
  const [olds, news] = [filesIn(oldFolder), filesIn(newFolder)];
  return [...new Set([...olds.keys(), ...news.keys()])].map((file) => ({
    old: olds.get(file),
    fresh: news.get(file),
  }));
}

function filesIn(folder: string): Map<string, Version> {
  const view = new Folders();
  const {
    files,
    brokenLinks,
    unreadableFolders: [unreadable],
  } = walk(view, folder, () => true, { skipped: [".git"] });
  if (unreadable)
    throw new UsageError(
      `cannot search ${displayPath(unreadable)}: ${view.list(unreadable).problem}`,
    );
  return new Map(
    files.map((path) => {
      const file = portablePath(folder, path);
      return [
        file,
        {
          file,
          path,
          read: () => (brokenLinks.includes(path) ? readAsGit(path) : readBytes(path)),
        },
      ];
    }),
  );
}

/** To git, a link holds its target's name. */
export function readAsGit(path: string): Buffer {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
    ? readlinkSync(path, "buffer")
    : readBytes(path);
}
