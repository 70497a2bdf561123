// A disk cache for the results of compiling and parsing source files. It exists because starting
// esbuild takes longer than a small test run does.

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder } from "../../files/paths.js";
import { hashOf } from "../../plain/hash.js";

/**
 * A hash of regtest's own sources, which also pin the version of esbuild. The build script
 * substitutes the value.
 */
declare const BUILD_HASH: string;

/**
 * Returns the value that is cached under `name`, if it was made from identical `inputs`. Otherwise
 * calls `make`, and caches its result.
 */
export function cached<T>(name: string, inputs: unknown, make: () => T): T {
  const key = `${JSON.stringify([BUILD_HASH, inputs])}\n`;
  const entry = join(cacheFolder("modules"), hashOf(name).toString(16));
  try {
    const kept = readFileSync(entry, "utf8");
    if (kept.startsWith(key)) return JSON.parse(kept.slice(key.length));
  } catch {
    // There is no readable cache entry yet.
  }
  const value = make();
  try {
    const temporary = `${entry}.${process.pid}.${Math.random()}`;
    mkdirSync(dirname(entry), { recursive: true });
    writeFileSync(temporary, key + JSON.stringify(value));
    renameSync(temporary, entry);
  } catch {
    // Failing to write the cache only makes the next run slower.
  }
  return value;
}
