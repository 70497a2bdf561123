// Resolves an import specifier to a file in the user's project, following TypeScript's rules. For
// example, `./core.js` may mean `core.ts`, and `./util` may mean `util/index.ts`.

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

/**
 * Matches specifiers that can only mean a folder, such as `.`, `../..` and `./x/`. For example,
 * `./x/` never resolves to `x.ts`.
 */
const FOLDER = /(^|[\\/])\.{0,2}$/;

/**
 * The path of regtest's own entry point. `import "regtest"` resolves to it, so that the import
 * works even if regtest is only installed globally.
 */
export const SELF = fileURLToPath(new URL("./index.js", import.meta.url));

/**
 * Returns the project file that an import refers to. Returns undefined for an installed package, a
 * Node built-in module, or a file that does not exist.
 */
export function resolveInProject(
  specifier: string,
  importer: string,
  condition: "import" | "require",
): string | undefined {
  if (specifier === "regtest") return SELF;
  return isBuiltin(specifier) ? undefined : findFile(specifier, importer, condition);
}

/**
 * Like `resolveInProject`, but searches the project even if the specifier names a Node built-in.
 */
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

/**
 * Resolves a specifier by the rules of `require`, which accepts more than `import` does, such as
 * `package/file` with no extension. Returns undefined if nothing is found.
 */
export function resolveAsRequire(specifier: string, importer: string): string | undefined {
  return orUndefined(() => createRequire(importer).resolve(specifier));
}

function isPath(specifier: string): boolean {
  return /^(\.\.?([\\/]|$)|file:)/.test(specifier) || isAbsolute(specifier);
}

/**
 * Returns the paths that a specifier may refer to, before extensions are tried. A workspace
 * package's source comes before its build output, which may be stale or missing.
 */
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

/**
 * Returns the files to try for a path, in order. If the importer is TypeScript, files with an
 * extension that tsc tries (such as `.ts` or `.js`) come first. So `./x` means `x.ts`, even if
 * there is also a file named just `x`.
 */
function candidatesFor(place: string, importer: string): string[] {
  const all = [...filesFor(place, importer), ...candidatesIn(place, importer)];
  if (!TYPESCRIPT.test(importer) || NAMED_IN_FULL.test(place)) return all;
  const isFoundByTsc = (path: string): boolean => /\.[jt]sx?$/.test(path);
  return [...all.filter(isFoundByTsc), ...all.filter((path) => !isFoundByTsc(path))];
}

/**
 * Returns the TypeScript files that may compile to the given JavaScript file: `a.ts` and `a.tsx`
 * for `a.js`. TypeScript code imports a source file by its compiled name.
 */
export function sourcesFor(built: string): string[] {
  return /\.[cm]?jsx?$/.test(built)
    ? [built.replace(/js(x?)$/, "ts$1"), built.replace(/js$/, "tsx")]
    : [];
}

/**
 * Returns the path itself, its TypeScript sources, and the path with each extension added. For a
 * TypeScript importer, `a.ts` comes before `a.js`, which may be stale build output.
 */
function filesFor(place: string, importer: string): string[] {
  const sources = sourcesFor(place);
  return [
    ...(TYPESCRIPT.test(importer) ? [...sources, place] : [place, ...sources]),
    ...EXTENSIONS.map((extension) => place + extension),
  ];
}

/** Returns the files to try for a folder: the `main` of its `package.json`, then its index file. */
function candidatesIn(folder: string, importer: string): string[] {
  const indexesOf = (place: string): string[] =>
    EXTENSIONS.map((extension) => join(place, `index${extension}`));
  const main = mainOf(folder);
  return [...(main ? [...filesFor(main, importer), ...indexesOf(main)] : []), ...indexesOf(folder)];
}
