// From an import's specifier to a file of the user's project, as TypeScript would go.

import { createRequire, isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { orUndefined } from "../../files/errors.js";
import { isFile } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";
import { modulePath } from "./module-path.js";
import { mainOf, targetsInWorkspace } from "./packages.js";
import {
  aliasesOf,
  compilerOptionsFor,
  inOtherRootDirs,
  originsOf,
  TYPESCRIPT,
} from "./tsconfig.js";

const EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".mjs", ".cjs", ".jsx", ".json"];
const NAMED_IN_FULL = /\.([cm]?[jt]sx?|json|node|wasm)$/;

/** Such as `.`, `../..` and `./x/`, which never mean a file beside the folder. */
const FOLDER = /(^|[\\/])\.{0,2}$/;

/** This package, for a config that imports it where it is installed only globally. */
export const SELF = fileURLToPath(new URL("./index.js", import.meta.url));

/** Undefined for an installed package, and for what is not there. */
export function resolveInProject(
  specifier: string,
  importer: string,
  condition: "import" | "require",
): string | undefined {
  if (specifier === "regtest") return SELF;
  return isBuiltin(specifier) ? undefined : findFile(specifier, importer, condition);
}

/** As `resolveInProject`, but even for the name of one of Node's modules. */
export function findFile(
  specifier: string,
  importer: string,
  condition: "import" | "require",
): string | undefined {
  const places = placesOf(specifier, importer, condition);
  const candidates = places.flatMap((place) =>
    FOLDER.test(specifier) || FOLDER.test(place)
      ? candidatesIn(place, importer)
      : candidatesFor(place, importer),
  );
  const found = candidates.find(isFile);
  if (!found && isPath(specifier)) for (const candidate of candidates) addSource(candidate);
  return found && modulePath(found);
}

/** `require` allows more than `import` does, such as `package/file` with no extension. */
export function resolveAsRequire(specifier: string, importer: string): string | undefined {
  return orUndefined(() => createRequire(importer).resolve(specifier));
}

function isPath(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

/** A package's build may be stale or absent, so its source goes first. */
function placesOf(specifier: string, importer: string, condition: string): string[] {
  if (/^file:[^?#]*$/.test(specifier)) return [fileURLToPath(specifier)];
  if (isAbsolute(specifier)) return [resolve(specifier)];
  if (isPath(specifier)) {
    const place = resolve(dirname(importer), specifier);
    return [place, ...inOtherRootDirs(place, importer)];
  }
  const conditions = ["node", condition, ...(compilerOptionsFor(importer).customConditions ?? [])];
  const targets = targetsInWorkspace(specifier, importer, conditions);
  return [
    ...aliasesOf(specifier, importer),
    ...targets.flatMap((target) => originsOf(target, importer)),
    ...targets,
  ];
}

/** What tsc would find goes before a file that it would not, such as a program `x` beside `x.ts`. */
function candidatesFor(place: string, importer: string): string[] {
  const all = [...filesFor(place, importer), ...candidatesIn(place, importer)];
  if (!TYPESCRIPT.test(importer) || NAMED_IN_FULL.test(place)) return all;
  const isFoundByTsc = (path: string): boolean => /\.[jt]sx?$/.test(path);
  return [...all.filter(isFoundByTsc), ...all.filter((path) => !isFoundByTsc(path))];
}

/** TypeScript names a source by its build's name. */
export function sourcesFor(built: string): string[] {
  return /\.[cm]?jsx?$/.test(built)
    ? [built.replace(/js(x?)$/, "ts$1"), built.replace(/js$/, "tsx")]
    : [];
}

/** A build that lies beside its source may well be stale. */
function filesFor(place: string, importer: string): string[] {
  const sources = sourcesFor(place);
  return [
    ...(TYPESCRIPT.test(importer) ? [...sources, place] : [place, ...sources]),
    ...EXTENSIONS.map((extension) => place + extension),
  ];
}

/** A folder stands for the `main` of its own `package.json`, or else for its index. */
function candidatesIn(folder: string, importer: string): string[] {
  const indexesOf = (place: string): string[] =>
    EXTENSIONS.map((extension) => join(place, `index${extension}`));
  const main = mainOf(folder);
  return [...(main ? [...filesFor(main, importer), ...indexesOf(main)] : []), ...indexesOf(folder)];
}
