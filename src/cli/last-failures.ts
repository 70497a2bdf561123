// What `--failed` goes by: an empty file in the user's cache folder for each suite file that is
// failing. So it holds from any folder, and two runs at once cannot lose each other's news.

import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { reasonOf } from "../files/errors.js";
import { byFile, hasFailed, type Result } from "../run/results.js";
import type { Command } from "./flags.js";
import { note } from "./terminal.js";

export class LastFailures {
  private readonly folder: string;
  private readonly marks: ReadonlySet<string>;

  constructor(command: Command) {
    const cache =
      process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), ".cache");
    this.folder = join(cache, "regtest", `${command}-failures`);
    this.marks = new Set(namesIn(this.folder));
  }

  has(path: string): boolean {
    return this.marks.size > 0 && this.marks.has(markOf(path));
  }

  /** A file that passed only in part may still be failing, so it keeps its mark. */
  record(results: readonly Result[]): void {
    try {
      for (const file of byFile(results)) {
        const [{ file: path, partial }] = file;
        if (file.some(hasFailed)) {
          mkdirSync(this.folder, { recursive: true });
          writeFileSync(join(this.folder, markOf(path)), "");
        } else if (!partial && this.has(path)) {
          rmSync(join(this.folder, markOf(path)), { force: true });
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
function markOf(path: string): string {
  return process.getBuiltinModule("node:crypto").hash("sha256", resolve(path));
}
