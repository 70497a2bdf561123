// Installs regtest's hooks in Node's ES module and CommonJS loaders, using whichever API this
// version of Node supports.

import Module, { createRequire } from "node:module";
import { addSource, portForSources } from "../../files/sources.js";
import { compile } from "./compile.js";
import { isDebugging } from "./debugging.js";
import { inPlace, isOwn, loadHook, resolveHook } from "./hooks.js";
import { aliasOverBuiltIn } from "./interop.js";
import { hasSoundRegisterHooks } from "./node-version.js";
import { resolveInProject } from "./resolve.js";
import { needsCompilingToCommonJs, SCRIPT } from "./source.js";
import { TYPESCRIPT } from "./tsconfig.js";

type Compilable = Module & { _compile(code: string, path: string, format: string): void };

/**
 * `Module`, with the members that Node's type declarations omit. The private `_resolveFilename` is
 * needed because Node 20 has no other way to hook `require`.
 */
const loader = Module as typeof Module & {
  registerHooks?(hooks: object): void;
  _resolveFilename(specifier: string, parent: Module | undefined, ...rest: unknown[]): string;
};

export function hookImport(): void {
  if (loader.registerHooks && hasSoundRegisterHooks(process.versions.node)) {
    loader.registerHooks({ resolve: inPlace(resolveHook), load: inPlace(loadHook) });
    return;
  }
  const port = portForSources();
  loader.register("./hooks.js", import.meta.url, {
    data: { isDebugging: isDebugging(), port },
    transferList: port ? [port] : [],
  });
}

export function hookRequire(): void {
  const { extensions } = createRequire(import.meta.url);
  const requireCompiled = (module: Module, path: string): void => {
    addSource(path);
    (module as Compilable)._compile(compile(path, "cjs"), path, "commonjs");
  };
  // Register these extensions as non-enumerable properties. To resolve `require("./x")`, Node tries
  // adding each enumerable extension before it looks for a folder. If `.ts` were enumerable, a
  // package that means its folder `x/` could get its file `x.ts`.
  const hidden = { value: requireCompiled, writable: true, configurable: true, enumerable: false };
  for (const extension of [".ts", ".mts", ".cts", ".tsx", ".jsx"])
    Object.defineProperty(extensions, extension, hidden);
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
    const inProject = (): string | undefined =>
      aliasOverBuiltIn(specifier, importer) ?? resolveInProject(specifier, importer, "require");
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
