// From an import's specifier to a file of the user's project, as TypeScript would go.

import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createPathsMatcher, getTsconfig, type TsConfigResult } from "get-tsconfig";
import { isFile, realPath } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";

export const TYPESCRIPT = /\.([cm]?ts|tsx)$/;
const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".mjs", ".cjs", ".jsx", ".json"];

const tsconfigs = new Map<string, TsConfigResult | null>();
const tsconfigParts = new Map<string, string>();

/** The nearest `tsconfig.json` at or above a file, with all that it extends. */
export function tsconfigFor(file: string): TsConfigResult | null {
  const folder = dirname(file);
  if (!tsconfigs.has(folder)) tsconfigs.set(folder, getTsconfig(folder, undefined, tsconfigParts));
  const tsconfig = tsconfigs.get(folder) ?? null;
  if (tsconfig) addSource(resolve(tsconfig.path));
  return tsconfig;
}

export function isPath(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

/** Undefined for a package, and for what is not there. */
export function resolveFile(specifier: string, importer: string): string | undefined {
  const tsconfig =
    isPath(specifier) || importer.includes("node_modules") ? null : tsconfigFor(importer);
  const places = isPath(specifier)
    ? [
        specifier.startsWith("file:")
          ? fileURLToPath(specifier)
          : resolve(dirname(importer), specifier),
      ]
    : ((tsconfig && createPathsMatcher(tsconfig)?.(specifier)) ?? []);
  const candidates = places.flatMap((place) => candidatesFor(place, importer));
  const found = candidates.find(isFile);
  if (!found && isPath(specifier)) for (const candidate of candidates) addSource(candidate);
  return found && realPath(found);
}

/** TypeScript names a source by its build's name. A build that lies beside it may well be stale. */
function candidatesFor(place: string, importer: string): string[] {
  const sources = /\.[cm]?jsx?$/.test(place)
    ? [place.replace(/js(x?)$/, "ts$1"), place.replace(/js$/, "tsx")]
    : [];
  return [
    ...(TYPESCRIPT.test(importer) ? [...sources, place] : [place, ...sources]),
    ...EXTENSIONS.map((extension) => place + extension),
    ...EXTENSIONS.map((extension) => join(place, `index${extension}`)),
  ];
}
