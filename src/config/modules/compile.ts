// A source file as CommonJS, by esbuild and under the file's own `tsconfig.json`. Starting esbuild
// takes longer than a small run does, so its output is kept, and used while its input is the same.

import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Location, Message, TransformFailure, TransformOptions } from "esbuild";
import { hashOf } from "../../files/hash.js";
import { cacheFolder, displayPath } from "../../files/paths.js";
import { isDebugging } from "./debugging.js";
import { hasModuleSyntax } from "./native.js";
import { TYPESCRIPT, tsconfigFor } from "./resolve.js";

const require = createRequire(import.meta.url);
/** Where the build puts it, beside the bundles. */
const ESBUILD = "./lib";

/** esbuild allows no top-level `await` in CommonJS. This binds as tightly, and is put back afterwards. */
const AWAIT_STAND_IN = "void typeof void ";

/** Its first line is free for the loader, and it has `__meta` for `import.meta`. */
export function compile(path: string): string {
  const source = readFileSync(path, "utf8").replace(/^\ufeff?#!/, "//");
  const options = optionsFor(path, source);
  const key = JSON.stringify([require(`${ESBUILD}/package.json`).version, options, source]);
  const entry = join(cacheFolder("modules"), hashOf(path).toString(16));
  const kept = recall(entry);
  if (kept.startsWith(`${key}\n`)) return kept.slice(key.length + 1);
  try {
    const code = transform(source, options);
    keep(entry, `${key}\n${code}`);
    return code;
  } catch (error) {
    throw syntaxErrorOf(path, error);
  }
}

function optionsFor(path: string, source: string): TransformOptions {
  const isTypeScript = TYPESCRIPT.test(path);
  const own = tsconfigFor(path)?.config.compilerOptions;
  const compilerOptions = {
    // With no target, tsc has long assigned fields in the constructor, and esbuild defines them.
    useDefineForClassFields:
      !isTypeScript || /^es(202[2-9]|20[3-9]\d|next)$/i.test(own?.target ?? ""),
    ...(isTypeScript || path.endsWith("x") ? own : {}),
    alwaysStrict: isTypeScript || hasModuleSyntax(source),
  };
  return {
    loader: extname(path).replace(/^\.[cm]?/, "") as TransformOptions["loader"],
    format: "cjs",
    target: `node${process.versions.node}`,
    supported: { "dynamic-import": false, "template-literal": !isDebugging() },
    define: { "import.meta": "__meta" },
    keepNames: true,
    banner: "/**/",
    sourcefile: pathToFileURL(path).href,
    sourcemap: "inline",
    logLevel: "silent",
    tsconfigRaw: JSON.stringify({ compilerOptions }),
  };
}

function transform(source: string, options: TransformOptions): string {
  const { transformSync }: typeof import("esbuild") = require(`${ESBUILD}/main.js`);
  const topLevelAwaitsIn = (text: string, settings: TransformOptions): string | Location[] => {
    try {
      return transformSync(text, settings).code;
    } catch (error) {
      const { errors = [] } = error as Partial<TransformFailure>;
      if (errors.length === 0 || !errors.every(isTopLevelAwait)) throw error;
      return errors.flatMap(({ location }) => location ?? []);
    }
  };
  const code = topLevelAwaitsIn(source, options);
  if (typeof code === "string") return code;

  // A first step leaves only plain `await`s, and its source map carries over to the second.
  const supported = { "for-await": false, using: false };
  const plain = transformSync(source, { ...options, format: "esm", banner: "", supported }).code;
  const second = { ...options, loader: "js", keepNames: false, logLimit: 0 } as const;
  const awaits = topLevelAwaitsIn(plain, second);
  if (typeof awaits === "string") return awaits;
  const lines = plain.split("\n");
  for (const { line, column } of awaits.toSorted((a, b) => b.column - a.column)) {
    const bytes = Buffer.from(lines[line - 1] ?? "");
    lines[line - 1] =
      bytes.subarray(0, column) + AWAIT_STAND_IN + bytes.subarray(column + "await".length);
  }
  return transformSync(lines.join("\n"), second).code.replaceAll(AWAIT_STAND_IN, "await ");
}

function isTopLevelAwait({ text }: Message): boolean {
  return text.startsWith("Top-level await");
}

function syntaxErrorOf(path: string, error: unknown): unknown {
  const [first] = (error as Partial<TransformFailure>).errors ?? [];
  if (!first) return error;
  const described = new SyntaxError(
    `${first.text}\nin ${displayPath(path)}:${first.location?.line ?? 1}`,
  );
  return Object.assign(described, { stack: "" });
}

function recall(entry: string): string {
  try {
    return readFileSync(entry, "utf8");
  } catch {
    return "";
  }
}

function keep(entry: string, text: string): void {
  try {
    mkdirSync(dirname(entry), { recursive: true });
    writeFileSync(`${entry}.${process.pid}`, text);
    renameSync(`${entry}.${process.pid}`, entry);
  } catch {
    // Without a cache it is only slower.
  }
}
