// Temporary files. They are all in the pool's folder, so that even a killed worker leaves none.

import { chmodSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { reasonOf, UsageError } from "./errors.js";
import { memoized } from "./memoized.js";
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

/** The text with `{tmp}` for every folder that any worker has had from `newFolder`. */
export function hideScratch(text: string): string {
  return hidingScratch(scratchFolder())(text).replace(/\{scratch\}[/\\]+t\w{6}/g, "{tmp}");
}

/** Words the failure of a step that needs room in `folder`. */
export function inTemporaryFolder<T>(folder: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw new UsageError(
      `cannot write to the temporary folder ${folder}: ${reasonOf(error)}; TMPDIR chooses another`,
    );
  }
}

/** It does what it can: a folder that is left fails no case. */
export function removeFolder(folder: string): void {
  for (const prepare of [(): void => {}, unprotect]) {
    try {
      prepare(folder);
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
      return;
    } catch {
      // A program may have taken away the right to write in it.
    }
  }
}

function unprotect(folder: string): void {
  chmodSync(folder, 0o700);
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    if (entry.isDirectory()) unprotect(join(folder, entry.name));
}
