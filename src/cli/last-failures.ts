// What `--failed` goes by: an empty file in the user's cache folder for each suite that is
// failing. So it holds from any folder, and two runs at once cannot lose each other's news.

import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { reasonOf } from "../files/errors.js";
import { cacheFolder } from "../files/paths.js";
import { bySuite, hasFailed, type Result } from "../run/results.js";
import type { Command } from "./flags.js";
import { note } from "./terminal.js";

export class LastFailures {
  private readonly folder: string;
  private readonly marks: ReadonlySet<string>;

  constructor(command: Command) {
    this.folder = cacheFolder(`${command}-failures`);
    this.marks = new Set(namesIn(this.folder));
  }

  has(path: string, stage: string): boolean {
    return this.marks.size > 0 && this.marks.has(markOf(path, stage));
  }

  /** A file that passed only in part may still be failing, so it keeps its mark. */
  record(results: readonly Result[]): void {
    try {
      for (const file of bySuite(results)) {
        const [{ file: path, stage, partial }] = file;
        if (file.some(hasFailed)) {
          if (this.has(path, stage)) continue;
          mkdirSync(this.folder, { recursive: true });
          writeFileSync(join(this.folder, markOf(path, stage)), "");
        } else if (!partial && this.has(path, stage)) {
          rmSync(join(this.folder, markOf(path, stage)), { force: true });
        }
      }
    } catch (error) {
      note(
        `--failed will not know of this run: cannot write to ${this.folder}: ${reasonOf(error)}`,
      );
    }
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** A run in which nothing fails, or failed before, does not pay for loading `crypto`. */
function markOf(path: string, stage: string): string {
  return process.getBuiltinModule("node:crypto").hash("sha256", `${stage} ${resolve(path)}`);
}
