// Node's module hooks. Node links and runs every module, and these only find and compile.
//
// Older Nodes run hooks in a thread of their own, where the next hook is async. Later ones run them
// in place. So each is a generator that yields what it asks of the next, and serves both ways.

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
/** Our bundles are not in `node_modules` where regtest is linked, or run from its repository. */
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
  // A query asks Node for a fresh copy of a module, and is no part of the file's name.
  const [, name = specifier, query = ""] = /^(\.[^?]*)(\?.*)$/s.exec(specifier) ?? [];
  const inProject = (): string | undefined => resolveInProject(name, importer, "import");
  const at = (path: string): ResolveFnOutput => ({ url: pathToFileURL(path).href + query });

  // JavaScript gets what Node finds, and only where that is nothing, what TypeScript would.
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

/** Whether Node can be left to read the file. It would warn of an ES module that is not declared one. */
export function runsAsItIs(path: string): boolean {
  if (isOnlyRequirable(path)) return false;
  if (formatOf(path) === "commonjs") return true;
  const { code, isCompiled } = sourceOf(path);
  return !isCompiled && declaredTypeOf(path) === "module" && withCommonJsNames(path) === code;
}

/** Whether it is a file of the user's, or TypeScript anywhere. */
export function isOwn(path: string): boolean {
  return !path.startsWith(OUR_FOLDER) && (!isInstalled(path) || TYPESCRIPT.test(path));
}

/** `require` has hooks of its own, in `import.ts`. */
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
        // If it is the hook itself that has thrown, this throws the same again.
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
