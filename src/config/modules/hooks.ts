// The `resolve` and `load` hooks that let Node import the user's TypeScript. The hooks only find
// and compile files. Node itself links and runs every module.
//
// Older versions of Node need async hooks, which they run in a separate thread. Newer versions
// accept synchronous hooks. To support both, each hook is written as a generator, in which
// `yield x` calls the next hook in Node's chain with `x` and evaluates to its result. `inThread`
// turns such a generator into an async hook, and `inPlace` turns it into a synchronous one.

import type {
  LoadFnOutput,
  LoadHookContext,
  ResolveFnOutput,
  ResolveHookContext,
} from "node:module";
import { dirname, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { addSource } from "../../files/sources.js";
import {
  adapterCode,
  adapterFor,
  aliasOverBuiltIn,
  builtInAdapterFor,
  isOnlyRequirable,
  withCommonJsNames,
} from "./interop.js";
import { declaredTypeOf, isInstalled } from "./packages.js";
import { resolveAsRequire, resolveInProject, SELF } from "./resolve.js";
import { formatOf, SCRIPT, sourceOf } from "./source.js";
import { TYPESCRIPT } from "./tsconfig.js";

const ADAPTER = "regtest-adapter";
/**
 * The folder of regtest's own bundles. It must be recognised by its path, because it is outside
 * `node_modules` when regtest is linked or run from its repository.
 */
const OUR_FOLDER = dirname(SELF) + sep;

type Hook<Context, Output> = (
  subject: string,
  context: Context,
) => Generator<string, Output, Output>;
type Next<Context, Output> = (subject: string, context: Context) => Output;

export function* resolveHook(
  specifier: string,
  { parentURL, conditions }: ResolveHookContext,
): Generator<string, ResolveFnOutput, ResolveFnOutput> {
  const isFromFile = parentURL?.startsWith("file:") && !parentURL.includes(`?${ADAPTER}=`);
  const importer = parentURL && isFromFile && fileURLToPath(parentURL);
  if (!importer || !isOwn(importer) || isRequire(conditions)) return yield specifier;
  const alias = aliasOverBuiltIn(specifier, importer);
  const builtIn = !alias && builtInAdapterFor(specifier, importer);
  if (builtIn) return { url: builtIn, shortCircuit: true };
  // Split off any query, as in `./a.js?v=2`. A query makes Node load a fresh copy of the module,
  // and is not part of the file name.
  const [, name = specifier, query = ""] = /^(\.[^?]*)(\?.*)$/s.exec(specifier) ?? [];
  const inProject = (): string | undefined => resolveInProject(name, importer, "import");
  const at = (path: string): ResolveFnOutput => ({ url: pathToFileURL(path).href + query });

  // An import in a TypeScript file tries TypeScript's resolution rules first. An import in a
  // JavaScript file tries Node's rules first, and TypeScript's only if Node finds nothing.
  let resolved: ResolveFnOutput;
  const preferred = TYPESCRIPT.test(importer) ? (alias ?? inProject()) : undefined;
  try {
    resolved = preferred ? at(preferred) : yield specifier;
  } catch (error) {
    const found = inProject() ?? resolveAsRequire(specifier, importer);
    if (!found) throw error;
    resolved = at(found);
  }
  const target = resolved.url.startsWith("file:") ? fileURLToPath(resolved.url) : SELF;
  const adapter = target !== SELF && adapterFor(specifier, importer, target);
  if (!adapter) return { ...resolved, shortCircuit: true };
  const encoded = encodeURIComponent(JSON.stringify(adapter));
  return { url: `${pathToFileURL(target).href}?${ADAPTER}=${encoded}`, shortCircuit: true };
}

export function* loadHook(
  url: string,
  { conditions, importAttributes }: LoadHookContext,
): Generator<string, LoadFnOutput, LoadFnOutput> {
  if (!url.startsWith("file:") || isRequire(conditions)) return yield url;
  const asModule = (source: string): LoadFnOutput => ({
    format: "module",
    source,
    shortCircuit: true,
  });
  const [path, adapter] = [fileURLToPath(url), new URL(url).searchParams.get(ADAPTER)];
  if (!isInstalled(path)) addSource(path);
  if (adapter) return asModule(adapterCode(path, JSON.parse(adapter)));
  if (importAttributes?.type || (SCRIPT.test(path) && !isOwn(path))) return yield url;
  if (isOnlyRequirable(path)) return asModule(adapterCode(path, { names: [] }));
  return SCRIPT.test(path) && !runsAsItIs(path) ? asModule(withCommonJsNames(path)) : yield url;
}

/**
 * Returns true if Node can load the file directly from disk. An ES module qualifies only if its
 * extension or `package.json` declares it to be one, because otherwise Node prints a warning.
 */
export function runsAsItIs(path: string): boolean {
  if (isOnlyRequirable(path)) return false;
  if (formatOf(path) === "commonjs") return true;
  return !sourceOf(path).isCompiled && declaredTypeOf(path) === "module";
}

/**
 * Returns true if the hooks should handle this file: it is one of the user's own files, or it is
 * TypeScript, even inside `node_modules`.
 */
export function isOwn(path: string): boolean {
  return !path.startsWith(OUR_FOLDER) && (!isInstalled(path) || TYPESCRIPT.test(path));
}

/**
 * Returns true if Node called the hook for a `require` and not an `import`. `require` is handled
 * separately, in `register.ts`.
 */
function isRequire(conditions: Iterable<string> | undefined): boolean {
  return [...(conditions ?? [])].includes("require");
}

export function inPlace<Context, Output>(hook: Hook<Context, Output>) {
  return (subject: string, context: Context, next: Next<Context, Output>): Output => {
    const steps = hook(subject, context);
    let step = steps.next();
    while (!step.done) {
      try {
        step = steps.next(next(step.value, context));
      } catch (error) {
        // If `next` threw, rethrow its error inside the generator, which may catch it. If the
        // generator itself threw, it has finished, so `throw` just passes the error to our caller.
        step = steps.throw(error);
      }
    }
    return step.value;
  };
}

export function inThread<Context, Output>(hook: Hook<Context, Output>) {
  return async (subject: string, context: Context, next: Next<Context, Promise<Output>>) => {
    const steps = hook(subject, context);
    let step = steps.next();
    while (!step.done)
      step = await next(step.value, context).then(
        (answer) => steps.next(answer),
        (error) => steps.throw(error),
      );
    return step.value;
  };
}
