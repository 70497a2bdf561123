// Where several files could answer an import, the one that runs is the one that tsc checked.

import fs from "node:fs";
import { expect, test } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { transcript } from "../support/project.js";
import { CONFIG, MODULES, outputOf, tsconfig } from "./core.js";

/** Modules that each export their own path. */
const named = (...paths) =>
  Object.fromEntries(paths.map((path) => [path, `export const path = "${path}";`]));

/** A module whose `run` lists where these imports have led. */
const importing = (...specifiers) => `
  ${specifiers.map((each, n) => `import { path as p${n} } from "${each}";`).join("\n")}
  export const run = () => [${specifiers.map((_, n) => `p${n}`)}].join(" ");`;

const ALIASES = { "@/*": ["./src/*"], lexer: ["./src/lexer/"] };

test.for([
  [
    "an ES module",
    "ts",
    { "package.json": MODULES, "tsconfig.json": tsconfig({ paths: ALIASES }) },
  ],
  ["CommonJS", "ts", { "tsconfig.json": tsconfig({ module: "commonjs", paths: ALIASES }) }],
  ["JavaScript", "mjs", { "tsconfig.json": tsconfig({ paths: ALIASES }) }],
])("a folder is not the file beside it, in %s", async ([, extension, settings]) => {
  const files = {
    ...settings,
    ...named("src.ts", "src/index.ts", "src/lexer.ts", "src/lexer/index.ts"),
    "src/core.ts": `export { run } from "./lexer/user.${extension}";`,
    [`src/lexer/user.${extension}`]: importing(
      ...[".", "./", "../lexer/", "../lexer/.", "@/lexer/", "lexer"],
      ...["..", "../", "../lexer"],
    ),
  };
  expect((await outputOf(files)).split(" ")).toEqual([
    ...Array(6).fill("src/lexer/index.ts"),
    ...["src/index.ts", "src/index.ts", "src/lexer.ts"],
  ]);
});

test("a folder's main goes before its index", async () => {
  const files = {
    ...named("src/a/index.ts", "src/a/entry.ts", "src/b/index.ts", "src/b/lib/index.ts"),
    "src/a/package.json": '{ "main": "entry.js" }',
    "src/b/package.json": '{ "main": "lib" }',
    "src/core.ts": importing("./a", "./b/"),
  };
  expect(await outputOf(files)).toBe("src/a/entry.ts src/b/lib/index.ts");
});

test("a workspace's package with no main is its index", async () => {
  const { run, path } = withWorkers({
    ...named("lib.ts", "lib/index.ts"),
    "regtest.config.ts": CONFIG,
    "lib/package.json": '{ "name": "lib" }',
    "node_modules/": "",
    "src/core.ts": importing("lib"),
    "s.dat": "a",
  });
  fs.symlinkSync(path("lib"), path("node_modules/lib"), "junction");
  expect((await run(["-t", "s.dat"])).stdout).toBe(transcript(["a", "lib/index.ts"]));
});

test("a file that tsc would not find does not hide one that it would", async () => {
  const files = {
    ...named("src/tool.ts", "src/table/index.ts", "src/old.mjs", "src/old/index.ts"),
    ...named("src/only.mts"),
    "src/tool": "#!/bin/sh\nexit 1\n",
    "src/table.json": '{ "path": "src/table.json" }',
    "src/core.ts": importing("./tool", "./table", "./table.json", "./old", "./only"),
  };
  expect(await outputOf(files)).toBe(
    "src/tool.ts src/table/index.ts src/table.json src/old/index.ts src/only.mts",
  );
});

test.for(["esnext", "commonjs"])("rootDirs are one folder, with the module %s", async (module) => {
  const files = {
    ...named("src/both.ts", "made/both.ts", "made/tables/index.ts", "src/by-hand.ts"),
    "tsconfig.json": '{ "extends": "./settings/base.json" }',
    "settings/base.json": tsconfig({ module, rootDirs: ["../made", "../src"] }),
    "made/parser.ts": 'export { path } from "./by-hand.js";',
    "src/core.ts": importing("./both.js", "./tables", "./parser.js"),
  };
  expect(await outputOf(files)).toBe("src/both.ts made/tables/index.ts src/by-hand.ts");
});

test("an import with a query is a fresh copy of the source, and not of its build", async () => {
  const files = {
    "src/count.js": 'export const next = () => "stale";',
    "src/count.ts": "let count = 0; export const next = () => ++count;",
    "src/core.ts": `import { next } from "./count.js";
      export const run = async () => [next(), next(), (await import("./count.js?again")).next()].join();`,
  };
  expect(await outputOf(files)).toBe("1,2,1");
});

test.for(["esnext", "commonjs"])(
  "an alias named like a module of Node's gives what that lacks, with the module %s",
  async (module) => {
    const paths = { constants: ["./src/limits.ts"], path: ["./src/for-browsers.ts"] };
    const files = {
      "tsconfig.json": tsconfig({ module, paths }),
      "src/limits.ts": "export const LIMIT = 3; export type Limit = number;",
      "src/for-browsers.ts": 'export const basename = () => "stand-in";',
      "src/named.ts": 'export { LIMIT, Limit } from "constants";',
      "src/star.ts": 'export * from "constants";',
      "src/core.ts": `import { LIMIT as direct } from "constants";
        import { basename } from "path";
        import { LIMIT as named } from "./named.js";
        import { LIMIT as star } from "./star.js";
        export const run = () => [direct, named, star, basename("a/b")].join();`,
    };
    expect(await outputOf(files)).toBe("3,3,3,b");
  },
);
