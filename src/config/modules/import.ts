// Loads a config file and everything it imports, using Node's own ES module and CommonJS loaders.

import { isBuiltin } from "node:module";
import { dirname, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isFile } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";
import { runsAsItIs } from "./hooks.js";
import { modulePath } from "./module-path.js";
import { isInstalled } from "./packages.js";
import { hookImport, hookRequire } from "./register.js";
import { resolveAsRequire } from "./resolve.js";
import { sourceOf } from "./source.js";
import { hookWorker } from "./threads.js";

/** Installs the module hooks that the file needs, imports it, and returns its default export. */
export async function importDefault(given: string): Promise<unknown> {
  const path = modulePath(given);
  addSource(path);
  process.setSourceMapsEnabled(true);
  // `execArgv` contains the V8 flags that regtest started this worker with. Clear them, because
  // `new Worker` would reject them if the user's code passed them on.
  process.execArgv = [];
  hookRequire();
  if (needsImportHooks(path)) {
    hookImport();
    hookWorker();
  }
  const { default: exported } = await import(pathToFileURL(path).href);
  return exported?.__esModule ? exported.default : exported;
}

/**
 * Returns true unless the config, and everything it imports, is plain JavaScript that Node can load
 * unaided. The check is worthwhile because installing the import hooks takes 100 ms in the versions
 * of Node that run hooks in a separate thread.
 */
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
      if (!target) return true;
      if (!isInstalled(target)) paths.add(modulePath(target));
    }
  }
  return false;
}

/**
 * Resolves the two simplest kinds of import: the full path of a JavaScript file (`./a.js`), and the
 * bare name of an installed package (`acorn`). Returns undefined for anything else.
 */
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
