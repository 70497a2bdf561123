// Compiles a source file to JavaScript with esbuild, using the `tsconfig.json` that applies to it.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { pathToFileURL } from "node:url";
import type { TransformFailure, TransformOptions } from "esbuild";
import { displayPath } from "../../files/paths.js";
import { cached } from "./cache.js";
import { isDebugging, onOriginalLines } from "./debugging.js";
import { hasSameNames, NAME_HELPER } from "./function-names.js";
import { resolveAsRequire, SELF } from "./resolve.js";
import { compilerOptionsFor, TYPESCRIPT } from "./tsconfig.js";

/** The path to which the build script copies esbuild, relative to regtest's bundles. */
const ESBUILD = "./lib/main.js";
const PRELOAD = /(^|[\s"])(-r|--require|--import|--(experimental.)?loader)\b/;

/** Returns the compiled code. Without a `format`, imports and exports are left as written. */
export function compile(path: string, format?: "cjs"): string {
  const source = readFileSync(path, "utf8");
  const options = { ...optionsFor(path), format };
  const code = cached(`${format} ${path}`, [options, source], () =>
    transformKeepingNames(path, source, options),
  );
  return isDebugging() ? onOriginalLines(code) : code;
}

function optionsFor(path: string): TransformOptions {
  const compilerOptions = TYPESCRIPT.test(path)
    ? { ...compilerOptionsFor(path), alwaysStrict: true }
    : compilerOptionsFor(path);
  return {
    loader: extname(path).replace(/^\.[cm]?/, "") as TransformOptions["loader"],
    target: `node${process.versions.node}`,
    // esbuild does not know which versions of Node support `import source`, so keep that syntax and
    // let Node accept or reject it.
    supported: { "template-literal": !isDebugging(), "import-source": true },
    define: { "import.meta.env": "process.env" },
    sourcefile: pathToFileURL(path).href,
    sourcemap: "inline",
    logLevel: "silent",
    tsconfigRaw: JSON.stringify({ compilerOptions }),
  };
}

function transformKeepingNames(path: string, source: string, options: TransformOptions): string {
  const kept = transform(path, source, { ...options, keepNames: true });
  // `keepNames` preserves function names by adding calls to a helper, `__name`. Those calls break
  // code that relies on `fn.toString()`. So compile again without the option, and prefer that
  // result if the names are the same. If the source itself contains `__name`, esbuild gives its
  // helper another name, so the results cannot be compared.
  if (!kept.includes(NAME_HELPER) || source.includes(NAME_HELPER)) return kept;
  const plain = transform(path, source, options);
  return hasSameNames(kept, plain) ? plain : kept;
}

function transform(path: string, source: string, options: TransformOptions): string {
  const binary = `@esbuild/${process.platform}-${process.arch}`;
  try {
    return loadEsbuild().transformSync(source.replace(/^\ufeff?#!/, "//"), options).code;
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (first?.location)
      throw withoutStack(
        new SyntaxError(`${first.text}\nin ${displayPath(path)}:${first.location.line}`),
      );
    if (resolveAsRequire(`${binary}/package.json`, SELF)) throw error;
    throw withoutStack(
      new Error(
        `${displayPath(path)} needs compiling, and the compiler's binary, ${binary}, is not installed; install regtest with its optional dependencies`,
      ),
    );
  }
}

/**
 * Loads esbuild, working around a conflict with modules that `NODE_OPTIONS` preloads.
 *
 * By default esbuild starts a worker thread, and Node runs the preloaded modules in that thread
 * too. A preloaded module such as tsx loads its own copy of esbuild, which then takes over the
 * thread. Setting `ESBUILD_WORKER_THREADS=0` avoids this: esbuild starts a process for each file
 * instead, which is slower.
 *
 * esbuild reads the variable only while it loads. The old value is then restored, so that the
 * user's code never sees the change.
 */
function loadEsbuild(): typeof import("esbuild") {
  const require = createRequire(import.meta.url);
  const { NODE_OPTIONS = "", ESBUILD_WORKER_THREADS } = process.env;
  if (!PRELOAD.test(NODE_OPTIONS)) return require(ESBUILD);
  process.env.ESBUILD_WORKER_THREADS = "0";
  try {
    return require(ESBUILD);
  } finally {
    if (ESBUILD_WORKER_THREADS === undefined) delete process.env.ESBUILD_WORKER_THREADS;
    else process.env.ESBUILD_WORKER_THREADS = ESBUILD_WORKER_THREADS;
  }
}

/** Clears an error's stack trace, since frames inside regtest are of no use to the user. */
function withoutStack(error: Error): Error {
  return Object.assign(error, { stack: "" });
}
