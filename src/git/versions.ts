// The old and new versions of the files that `--diff` compares. They come either from git (see
// `git.ts`) or from two folders.

import { lstatSync, readlinkSync } from "node:fs";
import { FileError, orUndefined, UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { normalizeLineEndings } from "../files/line-endings.js";
import { displayPath, portablePath } from "../files/paths.js";
import { readBytes } from "../files/read.js";
import { walk } from "../files/walk.js";

export interface Version {
  /** The file's path as it is shown in reports. */
  readonly file: string;
  /** The file's path on disk. The file need not exist there. */
  readonly path: string;
  read(): Buffer;
}

/** The two versions of a file. An added file has only `fresh`, and a deleted file only `old`. */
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

/**
 * Returns true if the `--diff` report is sure to list this file. This is a quick test on the bytes,
 * which ignores line endings and does not decode the text. An unreadable file also gives true,
 * because the report lists it as an error.
 */
export function surelyDiffer({ old, fresh }: Versions): boolean {
  if (!old || !fresh || old.file !== fresh.file) return true;
  // Remove NUL bytes, so that line endings in UTF-16 and UTF-32 can be normalised like any others.
  const plain = (version: Version): string =>
    normalizeLineEndings(version.read().toString("latin1").replaceAll("\0", ""));
  try {
    return plain(old) !== plain(fresh);
  } catch (error) {
    if (error instanceof FileError) return true;
    throw error;
  }
}

/** Reads a file as git does: the contents of a symbolic link are the path of its target. */
export function readAsGit(path: string): Buffer {
  return isLink(path) ? readlinkSync(path, "buffer") : readBytes(path);
}

export function isLink(path: string): boolean {
  return orUndefined(() => lstatSync(path))?.isSymbolicLink() ?? false;
}
