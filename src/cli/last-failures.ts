// Remembers which suites failed, for `--failed`. Each failing suite has an empty marker file in the
// user's cache folder, named by a hash of its stage and path. So `--failed` works from any folder,
// and two simultaneous runs cannot overwrite each other's records, as they could with one list.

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

  /**
   * Creates a marker file for each suite that failed, and deletes the marker of each that passed. A
   * suite that was only partly run keeps its marker, because the cases that did not run may still
   * fail.
   */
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

  /**
   * Returns the names of the existing marker files that say this suite failed. A name is a hash of
   * the stage and path. The path is tried both with its symbolic links resolved and without,
   * because regtest 0.2.0 did not resolve them.
   */
  private marksOf(path: string, stage: string): string[] {
    if (this.marks.size === 0) return [];
    const paths = new Set([this.entryOf(path), resolve(path)]);
    return Array.from(paths, (each) => markOf(each, stage)).filter((mark) => this.marks.has(mark));
  }

  /**
   * Resolves symbolic links in the file's folder, so that every route to it gives the same path.
   */
  private entryOf(path: string): string {
    return join(this.folders.realPath(dirname(resolve(path))), basename(path));
  }
}

/**
 * Returns the name of the empty file that records that a suite failed. `crypto` is loaded on
 * demand, so that a run with no past or present failures does not spend time loading it.
 */
function markOf(path: string, stage: string): string {
  return process.getBuiltinModule("node:crypto").hash("sha256", `${stage} ${path}`);
}
