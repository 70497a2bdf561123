// TypeScript allows imports that Node refuses: any name from CommonJS or JSON, and a type that is
// exported again. No code is rewritten for them. Such an import is led to an *adapter*: a small
// module that passes its target on, and has those names too.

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
  /** The default import is `exports.default` where there is an `__esModule`, as TypeScript has it. */
  readonly unwrapsDefault?: boolean;
  /** A name that is not there is an error, as it is in JavaScript. */
  readonly isStrict?: boolean;
}

const quote = JSON.stringify;

/** Undefined where Node can link the two as they are. */
export function adapterFor(
  specifier: string,
  importer: string,
  target: string,
): Adapter | undefined {
  if (!SCRIPT.test(importer) || isForeign(target)) return undefined;
  const found = sourceOf(importer).syntax?.imports.find((each) => each.specifier === specifier);
  if (!found) return undefined;
  const [isTypeScript, type] = [TYPESCRIPT.test(importer), declaredTypeOf(importer)];
  const wanted = [...found.names, ...(isTypeScript ? found.members : [])];
  const names = [...new Set(wanted)].filter((name) => name !== "default");
  const unwrapsDefault = isTypeScript ? type !== "module" : type === "commonjs";
  if (names.length === 0 && !(unwrapsDefault && wanted.length > 0)) return undefined;
  if (formatOf(target) === "commonjs") return { names, unwrapsDefault, isStrict: !isTypeScript };

  const exported = isTypeScript && found.passedOn.length > 0 ? exportsOf(target) : undefined;
  const types = found.passedOn.filter((name) => exported?.isWhole && !exported.names.has(name));
  return types.length > 0 ? { names: [...new Set(types)] } : undefined;
}

/**
 * The project's file for an alias that is named like one of Node's modules, such as `constants`.
 * Node's module is used as long as it has every name that the importer asks for, because such an
 * alias is often only a stand-in for browsers.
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

/** The URL of an adapter for one of Node's modules, if the importer exports a type of that again. */
export function builtInAdapterFor(specifier: string, importer: string): string | undefined {
  if (!isBuiltin(specifier) || !TYPESCRIPT.test(importer)) return undefined;
  const found = sourceOf(importer).syntax?.imports.find((each) => each.specifier === specifier);
  const types = [...new Set(found?.passedOn.filter((name) => isMissingFrom(specifier, name)))];
  if (types.length === 0) return undefined;
  const code = `export * from ${quote(specifier)}; export { default } from ${quote(specifier)}; export let ${types};`;
  return `data:text/javascript,${encodeURIComponent(code)}`;
}

/** Such as WebAssembly. Only Node, or a hook of the user's, can say what it exports. */
function isForeign(path: string): boolean {
  return extname(path) !== "" && !SCRIPT.test(path) && !isOnlyRequirable(path);
}

/** Whether Node cannot import it at all without an adapter. */
export function isOnlyRequirable(path: string): boolean {
  return /\.(json|node)$/.test(path) || (SCRIPT.test(path) && needsCompilingToCommonJs(path));
}

export function adapterCode(path: string, { names, unwrapsDefault, isStrict }: Adapter): string {
  const url = quote(pathToFileURL(path).href);
  const exporting = (values: readonly (readonly [name: string, value: string])[]): string[] =>
    values.map(([name, value], n) => `const _${n} = ${value}; export { _${n} as ${quote(name)} };`);
  // Coverage and debuggers must not take it for its target.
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
  const missing = (name: string): string =>
    `if (!(${quote(name)} in Object(all))) throw new SyntaxError(${quote(`${path} does not export ${name}`)});`;
  return codeOf(
    isRequired
      ? `import { createRequire } from "node:module"; const all = createRequire(${url})(${quote(path)});`
      : `import all from ${url}; export * from ${url};`,
    `export default ${unwraps ? "all?.__esModule ? all.default : all" : "all"};`,
    ...(isStrict ? names.map(missing) : []),
    ...exporting([...new Set([...own, ...names])].map((name) => [name, `all?.[${quote(name)}]`])),
  );
}

/**
 * An ES module's code, with the names of CommonJS that it uses, unless it checks whether it has them.
 * Imports are hoisted, so this one can go last, where it moves nothing in the file.
 */
export function withCommonJsNames(path: string): string {
  const { code, syntax } = sourceOf(path);
  const type = declaredTypeOf(path);
  const isModuleToNode = TYPESCRIPT.test(path) ? type === "module" : type !== "commonjs";
  if (!syntax?.commonJsNames.length || (syntax.testsForCommonJs && isModuleToNode)) return code;
  const names = `import { createRequire } from "node:module";
    export const __filename = ${quote(path)}, __dirname = ${quote(dirname(path))};
    export const require = createRequire(__filename), exports = {}, module = { exports };`;
  const url = `data:text/javascript,${encodeURIComponent(names)}`;
  return `${code}\n;import { ${syntax.commonJsNames} } from ${quote(url)};`;
}

function namesIn(path: string): string[] {
  if (SCRIPT.test(path)) return [...exportsOf(path).names];
  // If it is no JSON, it is an addon, or `require` will say what is wrong with it.
  const value = orUndefined(() => JSON.parse(readFileSync(path, "utf8")));
  return value?.constructor === Object
    ? Object.keys(value).filter((key) => key.isWellFormed())
    : [];
}

/** With those of each `export *`. They are not whole where one leads to a package or to CommonJS. */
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
