// Loads a config and what it imports, with Node's own two loaders.

import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isFile } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";
import { runsAsItIs } from "./hooks.js";
import { adapterFor } from "./interop.js";
import { modulePath } from "./module-path.js";
import { isInstalled } from "./packages.js";
import { hookImport, hookRequire } from "./register.js";
import { resolveAsRequire } from "./resolve.js";
import { sourceOf } from "./source.js";
import { hookWorker } from "./threads.js";

/** The file's default export. */
export async function importDefault(given: string): Promise<unknown> {
  const path = modulePath(given);
  addSource(path);
  process.setSourceMapsEnabled(true);
  // These are the pool's flags for V8. A thread refuses them, if the core passes them on.
  process.execArgv = [];
  hookRequire();
  if (needsImportHooks(path)) {
    hookImport();
    hookWorker();
  }
  const { default: exported } = await import(pathToFileURL(path).href);
  return exported?.__esModule ? exported.default : exported;
}

/** In a thread they take 100 ms to start, so JavaScript that plainly needs no help is spared them. */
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
      if (!isInstalled(target)) paths.add(modulePath(target));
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
