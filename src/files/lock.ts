import { closeSync, openSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { hashOf } from "./hash.js";

/** A lock is held for one read and one rename. One that is older was left by a run that was killed. */
const STALE_MILLISECONDS = 5000;
const RETRY_MILLISECONDS = 5;

/** Waits until no other run is replacing the file. What it returns lets them again. */
export function lock(path: string): () => void {
  const marker = join(dirname(path), `.regtest-${hashOf(basename(path).toLowerCase())}.lock`);
  const unlock = (): void => rmSync(marker, { force: true });
  for (;;) {
    try {
      closeSync(openSync(marker, "wx"));
      return unlock;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    const made = statSync(marker, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - made) > STALE_MILLISECONDS) unlock();
    else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
  }
}
