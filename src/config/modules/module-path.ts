import { realpathSync } from "node:fs";
import { orUndefined } from "../../files/errors.js";

/**
 * Returns the path by which Node identifies a module: symbolic links are resolved, but the spelling
 * is kept. `realPath` is unsuitable, because it returns the letter case and accents that macOS or
 * Windows has stored, and Node would treat that spelling as a different module.
 */
export function modulePath(path: string): string {
  return orUndefined(() => realpathSync(path)) ?? path;
}
