import { realpathSync } from "node:fs";
import { orUndefined } from "../../files/errors.js";

/**
 * The path by which Node knows a module: without links, but spelt as it was asked for. `realPath`
 * gives the case and the accents that macOS or Windows has stored, which Node takes for another module.
 */
export function modulePath(path: string): string {
  return orUndefined(() => realpathSync(path)) ?? path;
}
