// Supports imports that TypeScript allows but Node rejects: importing any name from a CommonJS or
// JSON file, and re-exporting a type, which does not exist at run time.
//
// The importing code is not rewritten. Instead, the import is redirected to an *adapter*: a small
// generated module that re-exports the real target and adds the missing names. For example, for
// `import { version } from "./package.json"`, the adapter requires the JSON file and exports its
// `version` property.

import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, extname } from "node:path";
import { pathToFileURL } from "node:url";
import { orUndefined } from "../../files/errors.js";
import { declaredTypeOf } from "./packages.js";
import { findFile, resolveInProject } from "./resolve.js";
import { formatOf, needsCompilingToCommonJs, SCRIPT, sourceOf } from "./source.js";
import { TYPESCRIPT } from "./tsconfig.js";

export interface Adapter {
  readonly names: readonly string[];
  /**
   * If true, a default import of a CommonJS module that sets `__esModule` gives `exports.default`
   * and not the whole of `exports`. This is what TypeScript does.
   */
  readonly unwrapsDefault?: boolean;
}

const quote = JSON.stringify;

/**
 * Describes the adapter that an import in a TypeScript file needs: a generated module that wraps
 * `target` and adds the exports that Node would not find. Returns undefined if none is needed.
 */
export function adapterFor(
  specifier: string,
  importer: string,
  target: string,
): Adapter | undefined {
  if (!TYPESCRIPT.test(importer) || isForeign(target)) return undefined;
  const found = sourceOf(importer).syntax?.imports.find((each) => each.specifier === specifier);
  if (!found) return undefined;
  const wanted = [...found.names, ...found.members];
  const names = [...new Set(wanted)].filter((name) => name !== "default");
  const unwrapsDefault = declaredTypeOf(importer) !== "module";
  if (names.length === 0 && !(unwrapsDefault && wanted.length > 0)) return undefined;
  if (formatOf(target) === "commonjs") return { names, unwrapsDefault };

  const exported = found.passedOn.length > 0 ? exportsOf(target) : undefined;
  const types = found.passedOn.filter((name) => exported?.isWhole && !exported.names.has(name));
  return types.length > 0 ? { names: [...new Set(types)] } : undefined;
}

/**
 * Decides what an import means when a tsconfig alias has the same name as a Node built-in module,
 * such as `constants`. Such an alias is often just a browser polyfill, so the built-in is
 * preferred. The aliased file is returned only if the importer uses a name that the built-in lacks.
 */
export function aliasOverBuiltIn(specifier: string, importer: string): string | undefined {
  if (!isBuiltin(specifier) || !TYPESCRIPT.test(importer)) return undefined;
  const alias = findFile(specifier, importer, "import");
  if (!alias || alias === importer) return undefined;
  const found = sourceOf(importer).syntax?.imports.find((each) => each.specifier === specifier);
  if (!found) return undefined;
  const wanted = [...found.names, ...found.members, ...(found.isStar ? namesIn(alias) : [])];
  return wanted.some((name) => isMissingFrom(specifier, name)) ? alias : undefined;
}

function isMissingFrom(builtIn: string, name: string): boolean {
  return name !== "default" && !(name in Object(process.getBuiltinModule(builtIn)));
}

/**
 * Handles TypeScript that re-exports a type from a Node built-in module, as in
 * `export { PathLike } from "node:fs"`. Node would reject that, because the type does not exist at
 * run time. Returns the URL of a module that wraps the built-in and adds a dummy export for each
 * such type, or undefined if there are none.
 */
export function builtInAdapterFor(specifier: string, importer: string): string | undefined {
  if (!isBuiltin(specifier) || !TYPESCRIPT.test(importer)) return undefined;
  const found = sourceOf(importer).syntax?.imports.find((each) => each.specifier === specifier);
  const types = [...new Set(found?.passedOn.filter((name) => isMissingFrom(specifier, name)))];
  if (types.length === 0) return undefined;
  const code = `export * from ${quote(specifier)}; export { default } from ${quote(specifier)}; export let ${types};`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

/**
 * Returns true for file types such as WebAssembly: anything but a script, JSON or a native addon.
 * Only Node, or a hook that the user has installed, knows what such a file exports.
 */
function isForeign(path: string): boolean {
  return extname(path) !== "" && !SCRIPT.test(path) && !isOnlyRequirable(path);
}

/**
 * Returns true if the file can be loaded only by `require`, as with JSON. An `import` of it has to
 * go through a generated wrapper module.
 */
export function isOnlyRequirable(path: string): boolean {
  return /\.(json|node)$/.test(path) || (SCRIPT.test(path) && needsCompilingToCommonJs(path));
}

export function adapterCode(path: string, { names, unwrapsDefault }: Adapter): string {
  const url = quote(pathToFileURL(path).href);
  const exporting = (values: readonly (readonly [name: string, value: string])[]): string[] =>
    values.map(([name, value], n) => `const _${n} = ${value}; export { _${n} as ${quote(name)} };`);
  // Give the generated module its own `sourceURL`, so that coverage tools and debuggers do not
  // confuse it with the file that it wraps.
  const codeOf = (...lines: string[]): string =>
    `${lines.join("\n")}\n//# sourceURL=regtest:adapter`;

  if (formatOf(path) === "module") {
    const defaults = exportsOf(path).names.has("default")
      ? [`export { default } from ${url};`]
      : [];
    return codeOf(
      `export * from ${url};`,
      ...defaults,
      ...exporting(names.map((name) => [name, "void 0"])),
    );
  }
  const isRequired = isOnlyRequirable(path);
  const own = isRequired ? namesIn(path).filter((name) => name !== "default") : [];
  const unwraps = unwrapsDefault || (isRequired && SCRIPT.test(path));
  return codeOf(
    isRequired
      ? `import { createRequire } from "node:module"; const all = createRequire(${url})(${quote(path)});`
      : `import all from ${url}; export * from ${url};`,
    `export default ${unwraps ? "all?.__esModule ? all.default : all" : "all"};`,
    ...exporting([...new Set([...own, ...names])].map((name) => [name, `all?.[${quote(name)}]`])),
  );
}

/**
 * Returns an ES module's code, with CommonJS variables such as `require` and `__dirname` defined if
 * it is TypeScript that is not declared to be an ES module. tsc or tsx may run such a file as
 * CommonJS, so it can rely on them.
 *
 * An added `import` defines the variables. It goes at the end, so that no line numbers change, and
 * still runs first because imports are hoisted.
 */
export function withCommonJsNames(path: string): string {
  const { code, syntax } = sourceOf(path);
  const mayBeCommonJs = TYPESCRIPT.test(path) && declaredTypeOf(path) !== "module";
  if (!mayBeCommonJs || !syntax?.commonJsNames.length) return code;
  const names = `import { createRequire } from "node:module";
    export const __filename = ${quote(path)}, __dirname = ${quote(dirname(path))};
    export const require = createRequire(__filename), exports = {}, module = { exports };`;
  const url = `data:text/javascript,${encodeURIComponent(names)}`;
  return `${code}\n;import { ${syntax.commonJsNames} } from ${quote(url)};`;
}

function namesIn(path: string): string[] {
  if (SCRIPT.test(path)) return [...exportsOf(path).names];
  // If parsing fails, the file is either a native addon, or invalid JSON that `require` will report
  // later.
  const value = orUndefined(() => JSON.parse(readFileSync(path, "utf8")));
  return value?.constructor === Object
    ? Object.keys(value).filter((key) => key.isWellFormed())
    : [];
}

/**
 * Returns the names that a module exports, following each `export *`. `isWhole` is false if the
 * list may be incomplete, because an `export *` leads to an installed package or to CommonJS.
 */
function exportsOf(first: string): { names: Set<string>; isWhole: boolean } {
  const [names, paths] = [new Set<string>(), new Set([first])];
  let isWhole = true;
  for (const path of paths) {
    const syntax = SCRIPT.test(path) ? sourceOf(path).syntax : null;
    isWhole &&= syntax !== null && (syntax.hasDeclarations || TYPESCRIPT.test(path));
    for (const name of syntax?.exports ?? [])
      if (path === first || name !== "default") names.add(name);
    for (const { specifier } of syntax?.imports.filter(({ isStar }) => isStar) ?? []) {
      const target = resolveInProject(specifier, path, "import");
      if (target) paths.add(target);
      else isWhole = false;
    }
  }
  return { names, isWhole };
}
