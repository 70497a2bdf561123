// Loads a config and what it imports. Each file of the project that Node cannot run by itself is
// compiled to CommonJS, and runs under its own name, so that stacks, debuggers and coverage find it.
// Its body becomes an async function that awaits each import. So any file may import any other,
// whatever its package's type, and no loader thread has to start.

import Module, { createRequire, isBuiltin } from "node:module";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { realPath } from "../../files/paths.js";
import { addSource } from "../../files/sources.js";
import { compile } from "./compile.js";
import { isDebugging, onOriginalLines } from "./debugging.js";
import { runsNatively } from "./native.js";
import { resolveFile, TYPESCRIPT } from "./resolve.js";

type Namespace = Readonly<Record<string, unknown>>;

/** What a compiled file's first line and the loader hand each other. */
interface Compiled extends Module {
  _compile(code: string, filename: string): void;
  meta: object;
  importFrom(specifier: string): Promise<Namespace>;
  importNatively(specifier: string): Promise<Namespace>;
  finished?: Promise<void>;
}

const PROLOGUE =
  "const __meta = module.meta, __import = module.importFrom, __same = (value) => value; module.importNatively = (specifier) => import(specifier);";

/** The forms that esbuild gives to imports. Any other `require` is the user's own. */
const STATIC_IMPORT =
  /^(var import_[\w$]* = |var [\w$]+ = __toESM\(|__reExport\([\w$]+, )require\(/gm;
const DYNAMIC_IMPORT = /Promise\.resolve\(\)\.then\(\(\) => __toESM\(require\(/g;

/** This package, for a config that imports it where it is installed only globally. */
const SELF = new URL("./index.js", import.meta.url).href;

const { cache, extensions } = createRequire(import.meta.url);

for (const extension of [".ts", ".mts", ".cts", ".tsx"]) {
  const requireSync = (module: Module, path: string): void =>
    run(module as Compiled, path, [], false);
  // Node tries the extensions that it can list, and a package's `x.ts` must not hide its `x/`.
  Object.defineProperty(extensions, extension, {
    value: requireSync,
    writable: true,
    configurable: true,
  });
}

/** `importers` are the files that wait for this one. */
export async function importFile(
  given: string,
  importers: readonly string[] = [],
): Promise<Namespace> {
  const path = realPath(given);
  addSource(path);
  if (/\.(json|node)$/.test(path)) return namespaceOf(createRequire(path)(path));
  if (!cache[path] && runsNatively(path)) {
    try {
      return withCommonJsNames(await import(pathToFileURL(path).href));
    } catch {
      // It may mix the two kinds of module, or name a path of tsconfig.json. Any other error comes again.
    }
  }
  const module = (cache[path] ?? start(path, importers)) as Compiled;
  if (!importers.includes(path)) await module.finished;
  return namespaceOf(module.exports);
}

function start(path: string, importers: readonly string[]): Module {
  const module = new Module(path) as Compiled;
  module.filename = path;
  module.paths = createRequire(path).resolve.paths("package") ?? [];
  cache[path] = module;
  try {
    run(module, path, importers, true);
  } catch (error) {
    delete cache[path];
    throw error;
  }
  return module;
}

function run(module: Compiled, path: string, importers: readonly string[], isAsync: boolean): void {
  const require = createRequire(path);
  const locate = (specifier: string): string => resolveFile(specifier, path) ?? specifier;
  module.require = (specifier: string) =>
    require(isBuiltin(specifier) ? specifier : locate(specifier));
  module.importFrom = (specifier) => importFrom(module, String(specifier), [...importers, path]);
  module.meta = {
    url: pathToFileURL(path).href,
    filename: path,
    dirname: dirname(path),
    env: process.env,
    resolve: (specifier: string) =>
      specifier.startsWith(".")
        ? new URL(specifier, pathToFileURL(path)).href
        : pathToFileURL(require.resolve(locate(specifier))).href,
  };

  let body = compile(path).replace(DYNAMIC_IMPORT, "Promise.resolve().then(() => __same(__import(");
  if (isAsync)
    body = body.replace(
      STATIC_IMPORT,
      (_, start: string) => `${start.replace("__toESM", "__same")}await __import(`,
    );
  const end = body.lastIndexOf("//# sourceMappingURL=");
  const wrapped = `module.finished = (${isAsync ? "async " : ""}() => {${body.slice(0, end)}})();\n`;
  const code = PROLOGUE + wrapped + body.slice(end);
  process.setSourceMapsEnabled(true);
  module._compile(isDebugging() ? onOriginalLines(code) : code, path);
}

async function importFrom(
  module: Compiled,
  specifier: string,
  importers: readonly string[],
): Promise<Namespace> {
  if (specifier === "regtest") return import(SELF);
  const file = isBuiltin(specifier) ? undefined : resolveFile(specifier, module.filename);
  if (file) return importFile(file, importers);

  // A package may be a workspace's TypeScript, or be named in a way that only `require` allows.
  const required = isBuiltin(specifier) ? undefined : tryToResolve(specifier, module.filename);
  if (required && (TYPESCRIPT.test(required) || /\.(json|node)$/.test(required)))
    return importFile(required, importers);
  try {
    return withCommonJsNames(await module.importNatively(specifier));
  } catch (error) {
    if (!required || !("code" in Object(error))) throw error;
    return importFile(required, importers);
  }
}

function tryToResolve(specifier: string, importer: string): string | undefined {
  try {
    return createRequire(importer).resolve(specifier);
  } catch {
    return undefined;
  }
}

/** Node guesses the names that CommonJS exports from its text, and misses some. */
function withCommonJsNames(namespace: Namespace): Namespace {
  const isCommonJs = (module: Module | undefined): boolean =>
    module?.exports === namespace.default && !module?.filename.endsWith(".json");
  const hasOwnNames = Object.keys(namespace).some(
    (name) =>
      name !== "default" && name !== "module.exports" && !(name in Object(namespace.default)),
  );
  return "default" in namespace && !hasOwnNames && Object.values(cache).some(isCommonJs)
    ? namespaceOf(namespace.default)
    : namespace;
}

/** What CommonJS exports is its default export, and has its named ones. */
function namespaceOf(exports: unknown): Namespace {
  const fields: Namespace = Object(exports);
  if (fields.__esModule) return fields;
  const namespace = Object.create(fields, { default: { value: exports, enumerable: true } });
  for (const name of Object.keys(fields).filter((name) => name !== "default"))
    Object.defineProperty(namespace, name, { get: () => fields[name], enumerable: true });
  return namespace;
}
