// What Node offers a program, it offers a core too.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "../support/project.js";
import { MODULES, outputOf, tsconfig } from "./core.js";

const withOptions = (NODE_OPTIONS) => ({ env: { NODE_OPTIONS } });
const ESBUILD = join(ROOT, "node_modules/esbuild/lib/main.js");

test.for([
  ["--require", JSON.stringify(ESBUILD)],
  ["--import", pathToFileURL(ESBUILD).href],
])("TypeScript compiles where %s preloads another esbuild", async ([flag, target]) => {
  const files = {
    "src/core.ts": "export const run = (): string => typeof process.env.ESBUILD_WORKER_THREADS;",
  };
  expect(await outputOf(files, withOptions(`${flag} ${target}`))).toBe("undefined");
});

/** It exports a function `n`, which gives 42. */
const WASM = Buffer.from(
  "0061736d010000000105016000017f03020100070501016e00000a06010400412a0b",
  "hex",
);
const WASM_FLAG = "--experimental-wasm-modules";
const WITH_WASM = withOptions(
  `--no-warnings ${process.allowedNodeEnvironmentFlags.has(WASM_FLAG) ? WASM_FLAG : ""}`,
);

test.for([
  ["JavaScript", "js", { "package.json": MODULES }],
  ["TypeScript", "ts", {}],
  ["a CommonJS project", "ts", { "tsconfig.json": tsconfig({ module: "commonjs" }) }],
])("%s imports WebAssembly", async ([, extension, settings]) => {
  const files = {
    ...settings,
    "src/n.wasm": WASM,
    [`src/core.${extension}`]: `import { n } from "./n.wasm"; import * as all from "./n.wasm";
      export const run = () => [n(), all.n(), Object.keys(all)].join();`,
  };
  expect(await outputOf(files, WITH_WASM)).toBe("42,42,n");
});

const hasImportSource =
  spawnSync(process.execPath, ["--check"], { input: 'import.source("")' }).status === 0;

test.runIf(hasImportSource)("`import source` gives a WebAssembly module", async () => {
  const files = {
    "src/n.wasm": WASM,
    "src/core.js": `import source n from "./n.wasm";
      export const run = () => String(new WebAssembly.Instance(n).exports.n());`,
  };
  expect(await outputOf(files, WITH_WASM)).toBe("42");
});

test("a module with no extension, and one that the user's own hook makes, keep their names", async () => {
  const files = {
    "package.json": MODULES,
    "register.js":
      'import { register } from "node:module"; register("./hook.js", import.meta.url);',
    "hook.js": `export const load = (url, context, next) => url.endsWith(".grammar")
      ? { format: "module", source: "export const rules = 3;", shortCircuit: true }
      : next(url, context);`,
    "src/sums.grammar": "",
    "src/program": "export const version = 2;",
    "src/core.js": `import { rules } from "./sums.grammar"; import { version } from "./program";
      export const run = () => [rules, version].join();`,
  };
  const options = withOptions("--no-warnings --import ./register.js");
  expect(await outputOf(files, options)).toBe("3,2");
});

test("JavaScript does not depend on a broken tsconfig.json, and TypeScript is told of it", async () => {
  const files = {
    "src/tsconfig.json": '{ "extends": "not-installed/tsconfig.json" }',
    "regtest.config.ts":
      'import core from "./src/core.cjs"; export default { stages: { s: { run: core.run } } };',
    "src/core.cjs":
      'exports.run = () => { try { require("optional"); } catch (error) { return error.code; } };',
  };
  expect(await outputOf(files)).toBe("MODULE_NOT_FOUND");
  const typed = {
    "src/tsconfig.json": files["src/tsconfig.json"],
    "src/core.ts": "export const run = String;",
  };
  expect(await outputOf(typed)).toContain("src/tsconfig.json: ");
});

test("JavaScript imports from CommonJS only the names that Node finds", async () => {
  const files = {
    "src/umd.cjs": '(function (e) { e["na" + "med"] = "umd"; })(exports);',
    "src/core.js": 'import { named } from "./umd.cjs"; export const run = () => named;',
  };
  expect(await outputOf(files)).toMatch(/SyntaxError: .*'named'/);
});

test("JavaScript may import a file with no extension, and JSON with no attribute", async () => {
  const files = {
    "package.json": MODULES,
    "src/data.json": '{ "key": "json" }',
    "src/word.js": 'export const word = "word";',
    "src/core.js": `import data, { key } from "./data.json"; import { word } from "./word";
      export const run = () => [data.key, key, word].join();`,
  };
  expect(await outputOf(files)).toBe("json,json,word");
});

test.for([
  ["js", "export const run = String(__dirname);", "__dirname", {}],
  ["js", 'import "node:fs"; module.exports = {}; export const run = String;', "module", {}],
  ["js", 'export const run = require("node:util").format;', "require", { "package.json": MODULES }],
  ["ts", "export const run = String(__dirname);", "__dirname", { "package.json": MODULES }],
])("an ES module in core.%s cannot run %j", async ([extension, code, name, settings]) => {
  const files = { ...settings, [`src/core.${extension}`]: code };
  expect(await outputOf(files)).toContain(`${name} is not defined`);
});
