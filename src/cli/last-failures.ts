// Remembers which suites failed, for `--failed`. Each failing suite has an empty file in the
// user's cache folder, named by a hash of its stage and path. So `--failed` works from any folder,
// and two simultaneous runs cannot overwrite each other's records, as they could with one list.

import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { orUndefined, reasonOf } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { cacheFolder } from "../files/paths.js";
import type { Filter } from "../run/find/pick.js";
import { bySuite, hasFailed, type Result } from "../run/results.js";
import type { Command } from "./flags.js";
import type { Options } from "./options.js";
import { note } from "./terminal.js";

export class LastFailures {
  private readonly folder: string;
  private readonly records: ReadonlySet<string>;
  private readonly folders = new Folders();

  constructor(command: Command) {
    this.folder = cacheFolder(`${command}-failures`);
    this.records = new Set(orUndefined(() => readdirSync(this.folder)));
  }

  /** Returns the run's filter, with `--failed` added if it was given. */
  filterFor({ given, run: { filter } }: Options): Filter {
    if (!given.has("failed")) return filter;
    return { ...filter, hasFailed: ({ path, stage }) => this.has(path, stage.name) };
  }

  has(path: string, stage: string): boolean {
    return this.records.size > 0 && this.records.has(this.recordOf(path, stage));
  }

  /**
   * Creates a record for each suite that failed, and deletes the record of each that passed. A suite
   * that was only partly run keeps its record, because the cases that did not run may still fail.
   */
  record(results: readonly Result[]): void {
    try {
      for (const file of bySuite(results)) {
        const [{ file: path, stage, suite }] = file;
        if (file.some(hasFailed)) {
          if (this.has(path, stage)) continue;
          mkdirSync(this.folder, { recursive: true });
          writeFileSync(join(this.folder, this.recordOf(path, stage)), "");
        } else if (!suite?.isPartial && this.has(path, stage)) {
          rmSync(join(this.folder, this.recordOf(path, stage)), { force: true });
        }
      }
    } catch (error) {
      note(
        `--failed will not know of this run: cannot write to ${this.folder}: ${reasonOf(error)}`,
      );
    }
  }

  /**
   * Returns the name of the file that records a suite's failure. Links in the file's folder are
   * resolved, so that every route to it gives the same name. `crypto` is loaded on demand, so that
   * a run with no past or present failures does not spend time loading it.
   */
  private recordOf(path: string, stage: string): string {
    const real = join(this.folders.realPath(dirname(resolve(path))), basename(path));
    return process.getBuiltinModule("node:crypto").hash("sha256", `${stage} ${real}`);
  }
}
