// Decides whether a file is loaded as an ES module or as CommonJS, and provides its code, compiled
// if necessary.

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { extname } from "node:path";
import { memoized } from "../../plain/memoized.js";
import { cached } from "./cache.js";
import { compile } from "./compile.js";
import { declaredTypeOf, isInstalled } from "./packages.js";
import { resolveAsRequire, resolveInProject, SELF } from "./resolve.js";
import { type Syntax, syntaxOf } from "./syntax.js";
import { emitsCommonJs, TYPESCRIPT } from "./tsconfig.js";

export const SCRIPT = /\.[cm]?[jt]sx?$/;

export interface Source {
  readonly code: string;
  readonly isCompiled: boolean;
  /** The file's imports and exports. Null if the code does not parse, which Node will report. */
  readonly syntax: Syntax | null;
}

const formats = new Map<string, "module" | "commonjs">();

/**
 * Returns a file's code and its imports and exports. TypeScript and JSX are always compiled.
 * JavaScript is compiled only if the acorn parser rejects it. In that case esbuild either
 * understands the syntax, or reports the line of the error.
 */
export const sourceOf = memoized((path): Source => {
  const read = (code: string, isCompiled: boolean): Source => ({
    code,
    isCompiled,
    syntax: cached(`syntax ${isCompiled} ${path}`, code, () => syntaxOf(code)),
  });
  const asItIs = /\.[cm]?js$/.test(path) ? read(readFileSync(path, "utf8"), false) : undefined;
  return asItIs?.syntax ? asItIs : read(compile(path), true);
});

export function formatOf(path: string): "module" | "commonjs" {
  if (!formats.has(path)) decideFormats(path);
  return formats.get(path) ?? "module";
}

/** Returns true if the file is to be loaded as CommonJS, but must be compiled first. */
export function needsCompilingToCommonJs(path: string): boolean {
  if (formatOf(path) === "module") return false;
  if (isInstalled(path) && !TYPESCRIPT.test(path)) return false;
  return sourceOf(path).isCompiled;
}

/**
 * Decides whether a file is loaded as an ES module or as CommonJS, and records that in `formats`.
 *
 * The answer can depend on the file's imports. A TypeScript file that tsc would compile to CommonJS
 * is loaded as an ES module if it imports one, directly or indirectly. So this function follows the
 * imports of such files, and records the format of every file that it reaches.
 */
function decideFormats(first: string): void {
  const importers = new Map<string, string[]>([[first, []]]);
  const modules = new Set<string>();
  for (const path of importers.keys()) {
    const format = formats.get(path) ?? ownFormatOf(path);
    if (format === "module") modules.add(path);
    if (format !== "if its imports allow") continue;
    for (const { specifier } of sourceOf(path).syntax?.imports ?? []) {
      if (isBuiltin(specifier)) continue;
      const target =
        resolveInProject(specifier, path, "require") ?? resolveAsRequire(specifier, path);
      if (target === undefined) modules.add(path);
      else if (target !== SELF) importers.set(target, [...(importers.get(target) ?? []), path]);
    }
  }
  for (const path of modules)
    for (const importer of importers.get(path) ?? []) modules.add(importer);
  for (const path of importers.keys()) formats.set(path, modules.has(path) ? "module" : "commonjs");
}

function ownFormatOf(path: string): "module" | "commonjs" | "if its imports allow" {
  const type = declaredTypeOf(path);
  if (extname(path) === ".wasm" || (extname(path) === "" && type === "module")) return "module";
  if (!SCRIPT.test(path)) return "commonjs";
  if (type === "module") return "module";
  if (isInstalled(path) && !TYPESCRIPT.test(path)) {
    // A file in an installed package may be megabytes long, so try cheaper checks before parsing.
    if (type) return "commonjs";
    if (!/(^|[;}])[ \t]*(import|export)\b/m.test(readFileSync(path, "utf8"))) return "commonjs";
  }
  const { syntax } = sourceOf(path);
  if (!syntax || syntax.needsModule) return "module";
  if (!syntax.hasDeclarations) return "commonjs";
  if (!TYPESCRIPT.test(path)) return "module";
  // esbuild compiles TypeScript's `export = x` to `module.exports = x`.
  const usesExports = syntax.commonJsNames.some((name) => name === "module" || name === "exports");
  if (usesExports && syntax.exports.length === 0) return "commonjs";
  return emitsCommonJs(path) ? "if its imports allow" : "module";
}
