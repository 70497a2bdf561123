import { closeSync, openSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";

/**
 * A lock is held only to check and rename one test's goldens, so a lock file older than this must have been
 * left behind by a killed run.
 */
const STALE_MILLISECONDS = 5000;
const RETRY_MILLISECONDS = 5;

/**
 * Locks a folder against other regtest runs, waiting if another run holds the lock. Returns a
 * function that releases the lock.
 */
export function lock(folder: string): () => void {
  const marker = join(folder, ".regtest.lock");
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
