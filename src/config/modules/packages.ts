// Reads `package.json` files, to find a file's module type and to resolve imports of packages.

import { readFileSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { type PathConditionsMap, resolveExports, resolveImports } from "resolve-pkg-maps";
import { orUndefined } from "../../files/errors.js";
import { isFile } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";
import { memoized } from "../../plain/memoized.js";
import { modulePath } from "./module-path.js";

interface Package {
  readonly folder: string;
  readonly name?: string;
  readonly type?: string;
  readonly main?: string;
  readonly exports?: PathConditionsMap;
  readonly imports?: PathConditionsMap;
}

/**
 * Returns the nearest `package.json` in or above a folder. Invalid JSON is treated as an empty
 * object here, and left for Node to report.
 */
const packageAt = memoized(readPackage);

export function isInstalled(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

function readPackage(folder: string): Package | undefined {
  const path = join(folder, "package.json");
  if (!isFile(path)) return dirname(folder) === folder ? undefined : packageAt(dirname(folder));
  if (!isInstalled(path)) addSource(path);
  const read = (): object => JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
  return { ...orUndefined(read), folder };
}

/**
 * Returns "module" or "commonjs", according to the file's extension or the `type` in its
 * `package.json`. Returns undefined if neither specifies it.
 */
export function declaredTypeOf(path: string): string | undefined {
  if (/\.m[jt]s$/.test(path)) return "module";
  return /\.c[jt]s$/.test(path) ? "commonjs" : packageAt(dirname(path))?.type;
}

/**
 * Returns the path of the `main` in the folder's own `package.json`. Returns undefined if there is
 * none, or if it points to the folder itself.
 */
export function mainOf(folder: string): string | undefined {
  const main = isFile(join(folder, "package.json")) ? packageAt(folder)?.main : undefined;
  const path = typeof main === "string" ? resolve(folder, main) : undefined;
  return path === resolve(folder) ? undefined : path;
}

/** Finds a package by name, searching `node_modules` in the folder `from` and in its ancestors. */
function packageNamed(name: string, from: string): Package | undefined {
  const folder = join(from, "node_modules", name);
  if (isFile(join(folder, "package.json"))) return packageAt(modulePath(folder));
  return dirname(from) === from ? undefined : packageNamed(name, dirname(from));
}

/**
 * Returns the paths that an import may refer to in the importer's own package, or in another
 * package of the same workspace. The paths are not checked for existence, because they may name
 * build output that has not been built yet. A trailing separator means that a path can only be a
 * folder.
 */
export function targetsInWorkspace(
  specifier: string,
  importer: string,
  conditions: readonly string[],
): string[] {
  const own = packageAt(dirname(importer));
  const [, name = "", subpath = ""] = /^((?:@[^/]*\/)?[^/]*)\/?(.*)$/s.exec(specifier) ?? [];
  const inPackage = ({ folder }: Package, targets: readonly string[]): string[] =>
    targets.filter((target) => target.startsWith(".")).map((target) => resolve(folder, target));
  try {
    if (specifier.startsWith("#"))
      return own?.imports ? inPackage(own, resolveImports(own.imports, specifier, conditions)) : [];
    const target = own?.name === name && own.exports ? own : packageNamed(name, dirname(importer));
    if (!target || isInstalled(target.folder)) return [];
    if (target.exports)
      return inPackage(target, resolveExports(target.exports, subpath, conditions));
    if (subpath) return [resolve(target.folder, subpath)];
    return [mainOf(target.folder) ?? target.folder + sep];
  } catch {
    // The package does not export this path. Node will report the error.
    return [];
  }
}
