// Lists the files of a folder that is one output of a test, or the golden of such an output.

import { lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { MAX_FILE_BYTES, MAX_FOLDER_FILES, overLimit } from "./limits.js";
import { CONFIG_NAMES } from "./names.js";
import { statsOf, versionOf } from "./paths.js";

/** Matches the hidden files that a desktop leaves in any folder that it has shown. */
const DESKTOP_FILE = /(^|\/)(\.DS_Store|\._[^/]*|\.directory|Thumbs\.db|desktop\.ini)$/i;

export function isDesktopFile(name: string): boolean {
  return DESKTOP_FILE.test(name);
}

/** Counts a folder's files and bytes, and throws as soon as either is past its limit. */
export class FolderSize {
  private files = 0;
  private bytes = 0;

  add(bytes: number): void {
    this.bytes += bytes;
    if (++this.files > MAX_FOLDER_FILES)
      throw new Error(`it is over the limit of ${MAX_FOLDER_FILES.toLocaleString("en")} files`);
    if (this.bytes > MAX_FILE_BYTES) throw new Error(overLimit("it", MAX_FILE_BYTES));
  }
}

/**
 * Returns the names of the files below a folder, with `/` between their parts. Each comes with a
 * text that changes whenever the file is written. A folder that does not exist has none.
 *
 * Throws if the folder holds a link, since an update must never follow one out of the folder.
 */
export function filesIn(top: string): Map<string, string> {
  const [files, size] = [new Map<string, string>(), new FolderSize()];
  const visit = (prefix: string): void => {
    for (const entry of readdirSync(join(top, prefix), { withFileTypes: true })) {
      const name = prefix + entry.name;
      if (entry.name === ".git") throw new Error("it holds a git repository");
      if (CONFIG_NAMES.includes(entry.name)) throw new Error(`it holds the config ${name}`);
      if (entry.isDirectory()) {
        visit(`${name}/`);
        continue;
      }
      if (!entry.isFile())
        throw new Error(`${name} in it is a link or a device, and not a plain file`);
      const stats = lstatSync(join(top, name));
      size.add(stats.size);
      files.set(name, versionOf(stats));
    }
  };
  if (statsOf(top)) visit("");
  return files;
}
