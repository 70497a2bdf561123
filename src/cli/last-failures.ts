// What `--failed` goes by: an empty file in the user's cache folder for each suite that is
// failing. So it holds from any folder, and two runs at once cannot lose each other's news.

import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { orUndefined, reasonOf } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { cacheFolder } from "../files/paths.js";
import { bySuite, hasFailed, type Result } from "../run/results.js";
import type { Command } from "./flags.js";
import { note } from "./terminal.js";

export class LastFailures {
  private readonly folder: string;
  private readonly marks: ReadonlySet<string>;
  private readonly folders = new Folders();

  constructor(command: Command) {
    this.folder = cacheFolder(`${command}-failures`);
    this.marks = new Set(orUndefined(() => readdirSync(this.folder)));
  }

  has(path: string, stage: string): boolean {
    return this.marksOf(path, stage).length > 0;
  }

  /** A file that passed only in part may still be failing, so it keeps its mark. */
  record(results: readonly Result[]): void {
    try {
      for (const file of bySuite(results)) {
        const [{ file: path, stage, partial }] = file;
        if (file.some(hasFailed)) {
          if (this.has(path, stage)) continue;
          mkdirSync(this.folder, { recursive: true });
          writeFileSync(join(this.folder, markOf(this.entryOf(path), stage)), "");
        } else if (!partial) {
          for (const mark of this.marksOf(path, stage))
            rmSync(join(this.folder, mark), { force: true });
        }
      }
    } catch (error) {
      note(
        `--failed will not know of this run: cannot write to ${this.folder}: ${reasonOf(error)}`,
      );
    }
  }

  /** Version 0.2.0 left its marks under the path as it was given. */
  private marksOf(path: string, stage: string): string[] {
    if (this.marks.size === 0) return [];
    const paths = new Set([this.entryOf(path), resolve(path)]);
    return Array.from(paths, (each) => markOf(each, stage)).filter((mark) => this.marks.has(mark));
  }

  /** The same whether or not a run has reached the file's folder through a link. */
  private entryOf(path: string): string {
    return join(this.folders.realPath(dirname(resolve(path))), basename(path));
  }
}

/** A run in which nothing fails, or failed before, does not pay for loading `crypto`. */
function markOf(path: string, stage: string): string {
  return process.getBuiltinModule("node:crypto").hash("sha256", `${stage} ${path}`);
}
