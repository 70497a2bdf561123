// Each recipe, as it stands in its page.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withWorkers } from "../support/in-process.js";
import { codeOf, shell } from "../support/manual.js";
import { isInstalled, project, ROOT } from "../support/project.js";

const recipe = (title, files) => withWorkers({ "regtest.config.mjs": codeOf(title), ...files });
const failing = ({ results }) => [
  ...new Set(results.filter(({ status }) => status === "fail").map(({ file }) => file)),
];

const withAcorn = (files) => {
  const folder = recipe("Fixtures with JSON", files);
  fs.symlinkSync(join(ROOT, "node_modules"), folder.path("node_modules"));
  return folder;
};

test("fixtures with JSON", async () => {
  const { json } = withAcorn({
    "fixtures/a.js": "1 +",
    "fixtures/a.error.json": '{"error": "Unexpected token (1:3)"}',
    "fixtures/gone.json": "",
  });
  expect(await json()).toMatchObject({ summary: { failed: 0 }, orphans: ["fixtures/gone.json"] });
});

test("a fixture's golden is named for what it holds, when it is new and when it turns", async () => {
  const { json, run, write, path } = withAcorn({ "fixtures/a.js": "1 +", "fixtures/b.js": "1" });
  const goldens = () =>
    fs
      .readdirSync(path("fixtures"))
      .filter((name) => name.endsWith(".json"))
      .sort();
  const missing = (await json()).results.filter(({ status }) => status === "missing");
  expect(missing.map(({ golden }) => golden)).toEqual(["fixtures/a.error.json", "fixtures/b.json"]);
  await run(["-u"]);
  expect(goldens()).toEqual(["a.error.json", "b.json"]);

  write("fixtures/a.js", "1");
  write("fixtures/b.js", "1 +");
  expect((await json()).failures).toHaveLength(4);
  expect((await run(["-u"])).stdout).toMatch(/^updated +fixtures\/b.json +1 case: deleted$/m);
  expect([goldens(), (await run()).status]).toEqual([["a.json", "b.error.json"], 0]);
});

test("a folder a case", async () => {
  const { json, run, read, write } = recipe("A folder a case", {
    "package.json": '{ "type": "module" }',
    "src/compile.js": "export const compile = (source, { times = 1 }) => source.repeat(times);",
    "fixtures/arrow/input.js": "a\n",
    "fixtures/deep/twice/input.js": "b\n",
    "fixtures/deep/twice/options.json": '{ "times": 2 }',
  });
  expect((await run(["-u"])).status).toBe(0);
  expect([read("fixtures/arrow/output.js"), read("fixtures/deep/twice/output.js")]).toEqual([
    "a\n",
    "b\nb\n",
  ]);

  write("fixtures/deep/twice/options.json", "{");
  write("fixtures/gone/output.js", "");
  const report = await json();
  expect([failing(report), report.orphans, (await run(["fixtures/arrow"])).status]).toEqual([
    ["fixtures/deep/twice/input.js"],
    ["fixtures/gone/output.js"],
    0,
  ]);
});

test.runIf(isInstalled("cc"))("compile and run records no warning", async () => {
  const { run, read } = recipe("Compile and run", {
    "tests/a.c": '#warning noise\n#include <stdio.h>\nint main(void) { puts("hi"); }',
  });
  expect([(await run(["-u"])).status, read("tests/a.c.expected")]).toEqual([0, "hi\n"]);
});

test.runIf(isInstalled("cc"))("files that must be rejected", async () => {
  const files = {
    "invalid/a.c": "int;;(",
    "invalid/b.c": "int b;",
    "ui/quiet.c": "int a;",
    "ui/loud.c": "#error no",
  };
  const { json, has, read } = recipe("Files that must be rejected", files);
  expect(failing(await json(["-u"]))).toEqual(["invalid/b.c"]);
  expect([has("ui/quiet.stderr"), read("ui/loud.stderr")]).toEqual([
    false,
    expect.stringContaining("error: "),
  ]);
});

test("a function that must throw", async () => {
  const { json, has, read } = recipe("A function that must throw", {
    "package.json": '{ "type": "module" }',
    "src/parse.js": `export class ParseError extends Error {}
      export function parse(source) {
        if (source === "(") throw new ParseError("unclosed (");
        return source === "bug" ? source.no.such : source;
      }`,
    "invalid/open.src": "(",
    "invalid/bug.src": "bug",
    "invalid/valid.src": "1",
    "invalid/was-invalid.src": "2",
    "invalid/was-invalid.error": "no\n",
  });
  expect((await json(["-u"])).failures.map(({ file, kind }) => [file, kind])).toEqual([
    ["invalid/bug.src", "threw"],
    ["invalid/valid.src", "threw"],
    ["invalid/was-invalid.src", "threw"],
  ]);
  expect([has("invalid/bug.error"), has("invalid/valid.error")]).toEqual([false, false]);
  expect([read("invalid/open.error"), read("invalid/was-invalid.error")]).toEqual([
    "unclosed (\n",
    "no\n",
  ]);
});

/** An interpreter of one statement a line, which reports errors as clox does. */
const LOX = String.raw`#!/usr/bin/env node
const fs = require("node:fs");
const path = require("node:path");
function run(file) {
  const lines = fs.readFileSync(file, "utf8").split("\n");
  const statements = lines.map((line) => /^(\w+) "((?:\\.|[^"])*)"/.exec(line) ?? []);
  for (const [at, [, verb, text]] of statements.entries()) {
    if (verb !== "bad") continue;
    console.error("[line " + (at + 1) + "] Error at 'bad': " + text);
    process.exitCode = 65;
  }
  for (const [at, [, verb, text]] of statements.entries()) {
    if (process.exitCode) return;
    if (verb === "print") console.log(text);
    if (verb === "import") run(path.join(path.dirname(file), text));
    if (verb !== "fail") continue;
    console.error(text + "\n[line " + (at + 1) + "] in f()\n[line 99] in script");
    process.exitCode = 70;
  }
}
run(process.argv[2]);`;

function loxTests(tests) {
  const files = Object.entries(tests).map(([name, text]) => [`tests/${name}.lox`, text]);
  const folder = recipe("`expect:` comments", { lox: LOX, ...Object.fromEntries(files) });
  fs.chmodSync(folder.path("lox"), 0o755);
  const texts = () =>
    Object.fromEntries(Object.keys(tests).map((name) => [name, folder.read(`tests/${name}.lox`)]));
  return { ...folder, texts };
}

test("expect: comments are rewritten, wherever they stand on a line", async () => {
  const programs = (text) => ({
    prints: `print "new" // expect: ${text}\r\nprint "" // expect: \r\nprint "" // expect:\r\n`,
    compile: `bad "new" // Error at 'bad': ${text}\n// [line 3] Error at 'bad': ${text}\nbad "new"\n`,
    runtime: `print "new" // expect: ${text}\nfail "new" // expect runtime error: ${text}\n`,
    late: `print "new"\nfail "new" // expect runtime error: ${text}\n// expect: ${text}`,
    noted: `print "new" // it's a note // expect: ${text}\n`,
    "deep/imports": `import "neighbour.lox" // expect: ${text}\n`,
    "deep/neighbour": 'print "new" // expect: new\n',
  });
  const { json, run, texts } = loxTests(programs("old"));
  expect(failing(await json())).toHaveLength(6);
  await run(["-u"]);
  expect([texts(), (await run()).status]).toEqual([programs("new"), 0]);
});

test("expect: comments that an update cannot mend stay as they are, and fail", async () => {
  const programs = {
    "too-few": 'print "1"\nprint "2" // expect: 2\n',
    "no-error": 'print "a" // expect runtime error: a\n',
    "new-error": 'fail "a" // expect: a\n',
    "other-kind": 'bad "a" // expect runtime error: a\n',
    "other-line": 'fail "a"\n// expect runtime error: a\n',
    "other-compile-line": "bad \"a\"\n// Error at 'bad': a\n",
    "after-a-note": 'skip "a" // a note // expect runtime error: a\n',
  };
  const { json, run, texts } = loxTests(programs);
  expect([(await run(["-u"])).status > 0, texts()]).toEqual([true, programs]);
  expect(failing(await json())).toHaveLength(7);
});

test("expect: a wrong comment is shown with its line, and all that is suggested works", async () => {
  const steps = 'print "1" // expect: 1\n'.repeat(20);
  const { run } = loxTests({
    moved: `${steps}fail "a"\n// expect runtime error: a\n`,
    wrong: `${steps}print "2" // expect: 3\n`,
    exits: `${steps}fail "a"\n`,
  });
  const { stdout } = await run();
  expect(stdout).toMatch(/tests\/moved.lox:22\n +Input: \/\/ expect runtime error: a\n/);
  expect(stdout).toMatch(/tests\/wrong.lox:21\n +Input: print "2" \/\/ expect: 3\n/);
  expect(stdout).not.toContain("delimiter");
  expect(stdout).toContain("regtest --shrink tests/exits.lox:1\n");
  expect(await run(["--shrink", "tests/exits.lox:1"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^fail "a?"\n?$/),
  });
});

const LLVM = "/usr/lib/llvm-14";
const LIT_TESTS = {
  "pass-check": "RUN: echo one | FileCheck %s\nCHECK: {{o.e}}",
  "pass-files":
    "RUN: echo 100%% \\\nRUN:   > %t\nRUN: grep -x '100.' %t && test -f %S/pass-files.test",
  "pass-known": "XFAIL: *\nRUN: false",
  "fail-check": "RUN: echo two | FileCheck %s\nCHECK: three",
  "fail-first": "RUN: false\nRUN: true",
  "fail-pipe": "RUN: false | cat",
  "fail-fixed": "XFAIL: *\nRUN: true",
  "fail-empty": "nothing",
};

test("RUN: lines, with lit's verdicts where it is installed", async () => {
  const hasLlvm = fs.existsSync(`${LLVM}/bin/FileCheck`);
  const tests = Object.entries(LIT_TESTS).filter(
    ([, text]) => hasLlvm || !text.includes("FileCheck"),
  );
  const files = Object.fromEntries(tests.map(([name, text]) => [`test/${name}.test`, `${text}\n`]));
  const { json, home, path } = recipe("`RUN:` lines with FileCheck", files);
  const env = { PATH: `${LLVM}/bin:${process.env.PATH}` };
  const expected = Object.keys(files)
    .filter((name) => name.includes("fail-"))
    .sort();
  expect(failing(await json([], { env }))).toEqual(expected);
  if (!hasLlvm) return;

  // lit does not quote paths, so it gets a plain one.
  fs.cpSync(path("test"), join(home, "test"), { recursive: true });
  fs.writeFileSync(
    join(home, "test/lit.cfg"),
    'import lit.formats\nconfig.name = "t"\nconfig.suffixes = [".test"]\nconfig.test_format = lit.formats.ShTest(True)',
  );
  const { stdout } = spawnSync("python3", [`${LLVM}/build/utils/lit/lit.py`, join(home, "test")], {
    env,
    encoding: "utf8",
  });
  expect(
    String(stdout)
      .match(/(?<=^(FAIL|XPASS|UNRESOLVED): t :: )\S+/gm)
      .map((name) => `test/${name}`)
      .sort(),
  ).toEqual(expected);
});

test("cram", async () => {
  const { json, path } = recipe("cram", {
    "bin/tool": "#!/bin/sh\necho tool 1.2",
    "tests/a.t": "  $ tool\n  tool * (glob)\n",
    "tests/deep/b.t": "  $ tool\n",
  });
  fs.chmodSync(path("bin/tool"), 0o755);
  expect(failing(await json())).toEqual(["tests/deep/b.t"]);
});

test("a tree-sitter corpus is read from every folder", async () => {
  const { json } = recipe("A tree-sitter corpus", {
    "node_modules/web-tree-sitter/index.js":
      "exports.Language = { load() {} }; exports.Parser = class { static init() {} setLanguage() {} parse = (rootNode) => ({ rootNode }) };",
    "test/corpus/a.txt": "===\na\n===\n(a)\n---\n(a)\n",
    "test/corpus/deep/b": "===\nb\n===\n(b)\n---\n(a)\n",
  });
  expect(failing(await json())).toEqual(["test/corpus/deep/b"]);
});

test.runIf(isInstalled("bc") && isInstalled("python3"))(
  "an interpreter with a prompt",
  async () => {
    const { run, read } = recipe("An interpreter with a prompt", {
      "bc.dat": "x=5\nx*2",
      "python.dat": "x=5\nx*2",
    });
    await run(["-u"]);
    expect([read("bc.txt"), read("python.txt")]).toEqual(
      Array(2).fill("\nInput: x=5\n\nInput: x*2\n10\n"),
    );
  },
);

test("coming from turnt", async () => {
  const { json } = recipe("Coming from turnt", {
    "tests/a.t": "1\nARGS: -r\n",
    "tests/a.out": "ARGS: -r\n1\n",
    "tests/b.t": "RETURN: 1\nARGS: -c\n",
    "tests/b.out": "",
    "tests/c.t": "RETURN: 1\n",
    "tests/c.out": "RETURN: 1\n",
  });
  expect(failing(await json())).toEqual(["tests/c.t"]);
});

test("coming from Vitest snapshots", async () => {
  const { run } = recipe("Coming from Vitest snapshots", {
    "src/compile.ts": "export const compile = (source: string) => source.toUpperCase();",
    "test/fixtures/a.src": "a",
    "test/__snapshots__/a.txt": "A",
  });
  expect((await run()).status).toBe(0);
});

test("--diff in a pull request", () => {
  const folder = project({ "a.snap": "size: 1\n", other: "a" });
  const commit = "git add -A; git -c user.name=t -c user.email=t@example.com commit -qm step";
  shell(
    folder,
    `git init -q; ${commit}; git update-ref refs/remotes/origin/main HEAD; echo 'size: 2' > a.snap; echo b > other; ${commit}`,
  );
  const [line] = /npx regtest.*/.exec(codeOf("`--diff` in a pull request"));
  const statusFrom = (base) =>
    shell(folder, line, { GITHUB_BASE_REF: base, GITHUB_STEP_SUMMARY: "summary.md" }).status;
  expect([statusFrom("main"), statusFrom("nowhere")]).toEqual([0, 1]);
  expect(folder.read("summary.md")).toMatch(/1 file differs.*^- size: 1$.*^\+ size: 2$/ms);
});
