// The two versions of each file that may differ, from git or from two folders.

import { lstatSync, readlinkSync } from "node:fs";
import { FileError, orUndefined, UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { normalizeLineEndings } from "../files/line-endings.js";
import { displayPath, portablePath } from "../files/paths.js";
import { readBytes } from "../files/read.js";
import { walk } from "../files/walk.js";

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
  const tree = walk(view, folder, () => true, { skipped: [".git"] });
  const [unreadable] = tree.unreadableFolders;
  if (unreadable)
    throw new UsageError(
      `cannot search ${displayPath(unreadable)}: ${view.list(unreadable).problem}`,
    );
  const versions = new Map<string, Version>();
  for (const path of tree.files) {
    const file = portablePath(folder, path);
    const read = (): Buffer =>
      tree.brokenLinks.includes(path) ? readAsGit(path) : readBytes(path);
    versions.set(file, { file, path, read });
  }
  return versions;
}

export function versionAt(path: string, read: () => Buffer): Version {
  return { file: displayPath(path), path, read };
}

/** Whether a report will list it, whatever its encoding. One that cannot be read is listed as that. */
export function surelyDiffer({ old, fresh }: Versions): boolean {
  if (!old || !fresh || old.file !== fresh.file) return true;
  // Without its NULs, a wide encoding has the line endings that any other has.
  const plain = (version: Version): string =>
    normalizeLineEndings(version.read().toString("latin1").replaceAll("\0", ""));
  try {
    return plain(old) !== plain(fresh);
  } catch (error) {
    if (error instanceof FileError) return true;
    throw error;
  }
}

/** To git, a link holds its target's name. */
export function readAsGit(path: string): Buffer {
  return isLink(path) ? readlinkSync(path, "buffer") : readBytes(path);
}

export function isLink(path: string): boolean {
  return orUndefined(() => lstatSync(path))?.isSymbolicLink() ?? false;
}
