// A user's core runs as its tsconfig.json means it, and the usual tools work on it.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { project, ROOT, transcript } from "../support/project.js";
import { CONFIG, MODULES, outputOf, tsconfig } from "./core.js";

test("paths, extends, standard decorators, fields, stale builds and late imports", async () => {
  const files = {
    "tsconfig.json": '// a comment\n{ "extends": "./base.json" }',
    "base.json": tsconfig({ target: "es2020", paths: { "@lib/*": ["./lib/*"] } }),
    "lib/word.ts": 'export const word: string = "paths";',
    "src/core.js": 'export const run = () => "stale";',
    "src/late.ts": 'import { state } from "./core"; export default state.name as string;',
    "src/core.ts": `
      import { word } from "@lib/word";
      export const state = { name: "late" };
      const named = (_: unknown, context: ClassMethodDecoratorContext) => () => context.kind + " " + String(context.name);
      class Box { twice = this.size * 2; constructor(public size: number) {} @named open() { return "plain"; } }
      export const run = async (input: string) =>
        [word, new Box(2).twice, new Box(1).open(), (await import("./late.ts")).default, (await import("./" + "late.js")).default].join();`,
  };
  expect(await outputOf(files)).toBe("paths,4,method open,late,late");
});

test("legacy decorators and defined fields, where the tsconfig asks for them", async () => {
  const core = `
    const seen: string[] = [];
    const note = (_: object, key: string) => void seen.push(key);
    class Node { empty?: number; @note visit() {} }
    export const run = () => [seen, Object.keys(new Node()), Node.name].join();`;
  expect(
    await outputOf({
      "tsconfig.json": tsconfig({ target: "es2022", experimentalDecorators: true }),
      "src/core.ts": core,
    }),
  ).toBe("visit,empty,Node");
});

test("top-level await, import.meta, wasm, JSON, cycles and CommonJS packages, whatever the package's type", async () => {
  const files = {
    "package.json": '{ "type": "commonjs" }',
    "node_modules/umd/index.js": '(function (e) { e["na" + "med"] = "umd"; })(exports);',
    "node_modules/esm/package.json": '{ "type": "module", "exports": { "import": "./i.js" } }',
    "node_modules/esm/i.js": 'export default await Promise.resolve("esm");',
    // It exports a function `n`, which gives 42.
    "src/n.wasm": Buffer.from(
      "0061736d010000000105016000017f03020100070501016e00000a06010400412a0b",
      "hex",
    ),
    "src/data.json": '{ "key": "json" }',
    "src/base.ts":
      'import { Leaf } from "./core.js"; export class Base { other() { return Leaf.name; } }',
    "src/plain.ts": 'export const here = () => typeof __dirname + require("./data.json").key;',
    "src/core.ts": `
      import { readFile } from "node:fs/promises";
      import * as all from "umd";
      import { named } from "umd";
      import esm from "esm";
      import data from "./data.json";
      import { Base } from "./base.js";
      import { here } from "./plain.js";
      export class Leaf extends Base {}
      const é = "é", { instance } = await WebAssembly.instantiate(await readFile(new URL("n.wasm", import.meta.url)))
      await Promise.resolve()
      let sum = 0;
      for await (const n of [1, 2]) sum += n;
      export const run = () => [(instance.exports as any).n(), named, all.named, esm, data.key, new Leaf().other(), here(), sum].join();`,
  };
  expect(await outputOf(files)).toBe("42,umd,umd,esm,json,Leaf,stringjson,3");
});

test("a JavaScript config may import TypeScript late", async () => {
  const { run } = withWorkers({
    "regtest.config.mjs":
      'export default { stages: { s: { run: async () => (await import("./core.ts")).word } } };',
    "core.ts": 'export const word: string = "late";',
    "s.dat": "a",
  });
  expect((await run(["-t", "s.dat"])).stdout).toBe(transcript(["a", "late"]));
});

test("a throw and a syntax error point into the .ts, and an edit is never missed", async () => {
  const { run, write } = withWorkers({
    "regtest.config.ts": CONFIG,
    "src/core.ts":
      'await 0;\ninterface Gone {\n  a: 1;\n}\n\nexport function run(): string {\n  throw new Error("x");\n}',
    "s.dat": "a",
  });
  expect((await run(["-t", "s.dat"])).stderr).toContain("(src/core.ts:7:9)");
  write("src/core.ts", "\n\nexport const = 1;");
  expect((await run()).stderr).toMatch(
    /cannot load regtest.config.ts: SyntaxError: .*\nin src\/core.ts:3\n$/,
  );
});

const FIELD = 'class A { x?: number } export const run = () => String("x" in new A());';
const OLD_PACKAGE = {
  "node_modules/old/index.js":
    'Object.defineProperty(exports, "__esModule", { value: true }); exports.default = "inner";',
};
const DEFAULT_OF_OLD = 'import old from "old"; export const run = () => typeof old;';

test.for([
  [
    "strings are not touched",
    { "src/core.ts": 'export const run = () => `\nvar import_a = require("a");`;' },
    '\nvar import_a = require("a");',
  ],
  [
    "a function's own text runs elsewhere",
    {
      "src/core.ts": `
        function outer(): string {
          function declared() {}
          class Box {}
          const arrow = () => {}, table = { member: () => {} };
          return [declared, Box, arrow, table.member].map(({ name }) => name).join();
        }
        export const run = () => new Function("return " + outer)()();`,
    },
    "declared,Box,arrow,member",
  ],
  [
    "a function that shadows another keeps its name",
    {
      "src/core.ts": `
        export function visit() { function visit() {} return visit.name; }
        export const run = () => [visit.name, visit()].join();`,
    },
    "visit,visit",
  ],
  ["fields with no target", { "src/core.ts": FIELD }, "true"],
  [
    "fields with an old target",
    { "tsconfig.json": tsconfig({ target: "ES2021" }), "src/core.ts": FIELD },
    "false",
  ],
  [
    "fields with a new target",
    { "tsconfig.json": tsconfig({ target: "es2025" }), "src/core.ts": FIELD },
    "true",
  ],
  [
    "references",
    {
      "tsconfig.json": '{ "files": [], "references": [{ "path": "./app.json" }] }',
      "app.json": '{ "compilerOptions": { "target": "es2020" }, "include": ["src"] }',
      "src/core.ts": FIELD,
    },
    "false",
  ],
  [
    "a default import in an ES module",
    { ...OLD_PACKAGE, "package.json": MODULES, "src/core.ts": DEFAULT_OF_OLD },
    "object",
  ],
  ["a default import in JavaScript", { ...OLD_PACKAGE, "src/core.js": DEFAULT_OF_OLD }, "object"],
  ["a default import with no type", { ...OLD_PACKAGE, "src/core.ts": DEFAULT_OF_OLD }, "string"],
  [
    "a CommonJS project, in which import and require give one module",
    {
      ...OLD_PACKAGE,
      "tsconfig.json": tsconfig({ module: "commonjs" }),
      "src/state.ts": "export let count = 0; export const bump = () => ++count;",
      "src/one.ts": "export = 1;",
      "src/core.ts": `import old from "old"; import { count } from "./state"; import one = require("./one");
        export const run = () => [old, require("./state").bump(), count, one, typeof module].join();`,
    },
    "inner,1,1,1,object",
  ],
  [
    "a CommonJS project with a top-level await deep in it",
    {
      "tsconfig.json": tsconfig({ module: "nodenext" }),
      "src/late.ts": 'export const word = await "late";',
      "src/core.ts":
        'import { word } from "./late.js"; export const run = () => word + (require.main === module);',
    },
    "latefalse",
  ],
  [
    "types that are exported again",
    {
      "package.json": MODULES,
      "src/types.ts":
        "export interface A {} export type B = 1; export let n = 0; export const bump = () => n++;",
      "src/index.ts":
        'import { B } from "./types.js"; export { B }; export { A, n, bump } from "./types.js";',
      "src/core.ts":
        'import { bump, n } from "./index.js"; export const run = () => (bump(), String(n));',
    },
    "1",
  ],
  [
    "imports that lead to a stale build",
    {
      "package.json": '{ "type": "module", "imports": { "#lib/*": "./dist/*" } }',
      "tsconfig.json": tsconfig({ rootDir: "src", outDir: "dist" }),
      "dist/inner.js": 'export const run = () => "stale";',
      "src/inner.ts": 'export const run = () => "fresh";',
      "src/core.ts": 'export { run } from "#lib/inner.js";',
    },
    "fresh",
  ],
  [
    "a cycle that two imports enter at once",
    {
      "src/a.ts": 'import "./slow.js"; import "./b.js"; export const a = "a";',
      "src/b.ts": 'import "./slow.js"; import "./a.js"; export const b = "b";',
      "src/slow.ts": "await new Promise((resolve) => setTimeout(resolve, 20)); export {};",
      "src/core.ts":
        'export const run = async () => (await Promise.all([import("./a.js"), import("./b.js")])).flatMap(Object.values).join();',
    },
    "a,b",
  ],
  [
    "JavaScript that asks whether it is CommonJS",
    {
      "package.json": MODULES,
      "src/core.js": "export const run = () => [typeof require, typeof __dirname, run].join();",
    },
    "undefined,undefined,() => [typeof require, typeof __dirname, run].join()",
  ],
  [
    "CommonJS with Node's own require",
    {
      "src/core.js":
        'const { word } = require("./word"); exports.run = () => [word, __filename in require.cache].join();',
      "src/word.ts": 'export const word: string = "word";',
    },
    "word,true",
  ],
  [
    "a syntax error in JavaScript",
    { "package.json": MODULES, "src/core.js": "\nexport const = 1;" },
    expect.stringMatching(/SyntaxError: .*\nin src.core.js:2\n$/),
  ],
  [
    "a name that is not exported",
    {
      "package.json": MODULES,
      "src/a.js": "export {};",
      "src/core.js": '\nexport { run } from "./a.js";',
    },
    expect.stringMatching(/named 'run'\nin src.core.js:2\n$/),
  ],
])("%s", async ([, files, output]) => {
  expect(await outputOf(files)).toEqual(output);
});

test("a workspace's package is run from its source, built or not", async () => {
  const { run, path } = withWorkers({
    "regtest.config.ts": 'import { run } from "lib"; export default { stages: { s: { run } } };',
    "lib/package.json": '{ "name": "lib", "type": "module", "exports": "./dist/index.js" }',
    "lib/tsconfig.json": '{ "compilerOptions": { "outDir": "dist" }, "include": ["src"] }',
    "lib/src/index.ts": 'export const run = (): string => "source";',
    "node_modules/": "",
    "s.dat": "a",
  });
  fs.symlinkSync("../lib", path("node_modules/lib"));
  expect((await run(["-t", "s.dat"])).stdout).toBe(transcript(["a", "source"]));
});

test("a missing compiler binary is named", async () => {
  const { run, copyBuild } = project({ "regtest.config.ts": "export default {};" });
  const { status, stderr } = await run([], { dist: copyBuild(), env: { NODE_PATH: "" } });
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/binary, @esbuild\/\w+-\w+, is not installed; .*\n$/),
  ]);
});

const BRANCHES =
  'type Unused = 1;\n\nexport function run(input: string): string {\n  if (input === "b") {\n    return "never";\n  }\n  return input;\n}\n';

test("c8 reports the lines of the core that the suites reach", () => {
  const { path, read, home } = project({
    "regtest.config.ts": CONFIG,
    "src/core.ts": BRANCHES,
    "s.dat": "a",
    "s.txt": transcript(["a", "a"]),
  });
  const c8 = [
    join(ROOT, "node_modules/c8/bin/c8.js"),
    "--reporter",
    "lcovonly",
    process.execPath,
    join(ROOT, "dist/regtest.js"),
  ];
  execFileSync(process.execPath, c8, {
    cwd: path("."),
    env: { ...process.env, XDG_CACHE_HOME: home },
  });
  const [core] = /SF:src\/core.ts.*?end_of_record/s.exec(read("coverage/lcov.info"));
  expect(core.match(/^DA:\d+(?=,0)/gm)).toEqual(["DA:5", "DA:6"]);
});

test("--inspect waits for a debugger with no timeout, and a breakpoint in the .ts holds", async () => {
  const { start, write, path } = project({
    "regtest.config.ts": CONFIG,
    "src/core.ts": BRANCHES,
    "s.dat": "a",
    "s.txt": transcript(["a", "a"]),
  });
  const { seen, done } = start(["--inspect", "--timeout", "0.1"]);
  const url = await vi.waitFor(() => /ws:\/\/127\.0\.0\.1:\S+/.exec(seen.stderr)[0], 30_000);
  write(
    "debug.mjs",
    `
     const socket = new WebSocket(process.argv[2]);
     const send = (method, params) => socket.send(JSON.stringify({ id: 1, method, params }));
     socket.onopen = () => {
       send("Debugger.enable");
       send("Debugger.setBreakpointByUrl", { urlRegex: "core.ts$", lineNumber: 6 });
       send("Runtime.runIfWaitingForDebugger");
     };
     socket.onmessage = ({ data }) => {
       const { method, params, result } = JSON.parse(data);
       if (method === "Debugger.paused") send("Debugger.evaluateOnCallFrame", { callFrameId: params.callFrames[0].callFrameId, expression: "input" });
       if (result?.result) setTimeout(() => (console.log(result.result.value), socket.close()), 400);
     };`,
  );
  const printed = execFileSync(
    process.execPath,
    ["--experimental-websocket", "--no-warnings", path("debug.mjs"), url],
    { encoding: "utf8", timeout: 60_000 },
  );
  expect([printed, (await done).status]).toEqual(["a\n", 0]);
});

test("a type that is exported again from one of Node's modules is dropped", async () => {
  const files = {
    "package.json": MODULES,
    "src/paths.ts":
      'export { ParsedPath, sep } from "node:path"; import path from "node:path"; export const { delimiter } = path;',
    "src/core.ts":
      'import { sep, delimiter } from "./paths.js"; export const run = () => sep + delimiter;',
  };
  expect(await outputOf(files)).toBe("/:");
});
