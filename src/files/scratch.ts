// A worker's temporary files. They all go in one folder that the worker pool creates and removes,
// so nothing is left behind even if a worker is killed.

import { chmodSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { memoized } from "../plain/memoized.js";
import { reasonOf, UsageError } from "./errors.js";
import { hiding } from "./placeholders.js";

let scratch: string | undefined;
const hidingScratch = memoized((folder) => hiding(folder, "{scratch}"));

export function useScratchBeside(file: string): void {
  scratch ??= dirname(file);
}

export function scratchFolder(): string {
  if (scratch === undefined) throw new Error("only a worker process has temporary files");
  return scratch;
}

export function newFolder(): string {
  return inTemporaryFolder(scratchFolder(), () => mkdtempSync(join(scratchFolder(), "t")));
}

/** Replaces the path of every folder made by `newFolder`, in any worker, with `{tmp}`. */
export function hideScratch(text: string): string {
  return hidingScratch(scratchFolder())(text).replace(/\{scratch\}[/\\]+t\w{6}/g, "{tmp}");
}

/** Runs a step that writes to the temporary folder, and turns a failure into a `UsageError`. */
export function inTemporaryFolder<T>(folder: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw new UsageError(
      `cannot write to the temporary folder ${folder}: ${reasonOf(error)}; set TMPDIR to use another folder`,
    );
  }
}

/** Removes a folder if possible. Errors are ignored, since a leftover should not fail a case. */
export function removeFolder(folder: string): void {
  for (const prepare of [(): void => {}, unprotect]) {
    try {
      prepare(folder);
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
      return;
    } catch {
      // The tested program may have made a folder read-only, so try again after `unprotect`.
    }
  }
}

function unprotect(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) unprotect(join(folder, entry.name));
}
