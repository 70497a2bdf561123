// Starting esbuild takes longer than a small run does, so what is made of a source is kept.

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { hashOf } from "../../files/hash.js";
import { cacheFolder } from "../../files/paths.js";

/** Of the sources of this build, and so of its compiler too. The build fills it in. */
declare const BUILD_HASH: string;

/** What `make` gave last time under this name, if that was for the very same `inputs`. */
export function cached<T>(name: string, inputs: unknown, make: () => T): T {
  const key = `${JSON.stringify([BUILD_HASH, inputs])}\n`;
  const entry = join(cacheFolder("modules"), hashOf(name).toString(16));
  try {
    const kept = readFileSync(entry, "utf8");
    if (kept.startsWith(key)) return JSON.parse(kept.slice(key.length));
  } catch {
    // There is none yet.
  }
  const value = make();
  try {
    const temporary = `${entry}.${process.pid}.${Math.random()}`;
    mkdirSync(dirname(entry), { recursive: true });
    writeFileSync(temporary, key + JSON.stringify(value));
    renameSync(temporary, entry);
  } catch {
    // Without a cache it is only slower.
  }
  return value;
}
