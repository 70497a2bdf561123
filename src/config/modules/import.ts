// Loads a config and what it imports, with Node's own two loaders.

import Module, { createRequire, isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isFile, realPath } from "../../files/paths.js";
import { addSource, portForSources } from "../../files/sources.js";
import { compile } from "./compile.js";
import { isDebugging } from "./debugging.js";
import { inPlace, loadHook, ownPathOf, resolveHook, runsAsItIs } from "./hooks.js";
import { adapterFor } from "./interop.js";
import { isInstalled } from "./packages.js";
import { resolveAsRequire, resolveInProject } from "./resolve.js";
import { needsCompilingToCommonJs, SCRIPT, sourceOf } from "./source.js";
import { TYPESCRIPT } from "./tsconfig.js";

type Compilable = Module & { _compile(code: string, path: string, format: string): void };

/** What Node's types leave out. Node 20 has no other way to hook `require`. */
const loader = Module as typeof Module & {
  registerHooks?(hooks: object): void;
  _resolveFilename(specifier: string, parent: Module | undefined, ...rest: unknown[]): string;
};

/** The file's default export. */
export async function importDefault(given: string): Promise<unknown> {
  const path = realPath(given);
  addSource(path);
  process.setSourceMapsEnabled(true);
  hookRequire();
  if (needsImportHooks(path)) hookImport();
  const { default: exported } = await import(pathToFileURL(path).href);
  return exported?.__esModule ? exported.default : exported;
}

/** On Node 20 they take 100 ms to start, so JavaScript that plainly needs no help is spared them. */
function needsImportHooks(config: string): boolean {
  const paths = new Set([config]);
  for (const path of paths) {
    addSource(path);
    if (!/\.m?js$/.test(path) || !runsAsItIs(path)) return true;
    const { code, syntax } = sourceOf(path);
    if (
      !syntax ||
      syntax.hasDynamicImport ||
      /\b(require|eval|Function)\b|createRequire/.test(code)
    )
      return true;
    for (const { specifier } of syntax.imports.filter((each) => !isBuiltin(each.specifier))) {
      const target = plainTargetOf(specifier, path);
      if (!target || adapterFor(specifier, path, target)) return true;
      if (!isInstalled(target)) paths.add(realPath(target));
    }
  }
  return false;
}

/** A script that is named in full, or an installed package that is named alone. */
function plainTargetOf(specifier: string, importer: string): string | undefined {
  const isPackage = /^(@[^/]+\/)?\w[^/:]*$/.test(specifier);
  const path = /^\.{0,2}\//.test(specifier)
    ? resolve(dirname(importer), specifier)
    : specifier.startsWith("file:") && fileURLToPath(specifier);
  const target = isPackage ? resolveAsRequire(specifier, importer) : path;
  const isPlain =
    target && /\.[cm]?js$/.test(target) && (isPackage ? isInstalled(target) : isFile(target));
  return isPlain ? target : undefined;
}

function hookImport(): void {
  if (loader.registerHooks) {
    loader.registerHooks({ resolve: inPlace(resolveHook), load: inPlace(loadHook) });
    return;
  }
  const port = portForSources();
  loader.register("./hooks.js", import.meta.url, {
    data: { isDebugging: isDebugging(), port },
    transferList: port ? [port] : [],
  });
}

function hookRequire(): void {
  const { extensions } = createRequire(import.meta.url);
  const requireCompiled = (module: Module, path: string): void => {
    addSource(path);
    (module as Compilable)._compile(compile(path, "cjs"), path, "commonjs");
  };
  for (const extension of [".ts", ".mts", ".cts", ".tsx", ".jsx"]) {
    // Node tries the extensions that it can list, and a package's `x.ts` must not hide its `x/`.
    const hidden = {
      value: requireCompiled,
      writable: true,
      configurable: true,
      enumerable: false,
    };
    Object.defineProperty(extensions, extension, hidden);
  }
  const requireJs = extensions[".js"];
  extensions[".js"] = (module, path) => {
    if (!isOwn(path) || !SCRIPT.test(path)) return requireJs(module, path);
    addSource(path);
    return (needsCompilingToCommonJs(path) ? requireCompiled : requireJs)(module, path);
  };

  const resolveByNode = loader._resolveFilename.bind(loader);
  loader._resolveFilename = (specifier, parent, ...rest) => {
    const importer = parent?.filename;
    if (!importer || !isOwn(importer)) return resolveByNode(specifier, parent, ...rest);
    const inProject = (): string | undefined => resolveInProject(specifier, importer, "require");
    try {
      return (
        (TYPESCRIPT.test(importer) && inProject()) || resolveByNode(specifier, parent, ...rest)
      );
    } catch (error) {
      const found = inProject();
      if (!found) throw error;
      return found;
    }
  };
}

function isOwn(path: string): boolean {
  return ownPathOf(pathToFileURL(path).href) !== undefined;
}
