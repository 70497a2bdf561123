// One file under two spellings, as macOS allows.

import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { Dependencies } from "../../src/cli/watch/dependencies.js";
import { hiding } from "../../src/files/placeholders.js";
import { Pathspecs } from "../../src/git/pathspecs.js";
import { inProcess, upInProcess } from "../support/in-process.js";
import { project, upper } from "../support/project.js";

const [NFC, NFD] = ["caf\u00e9", "cafe\u0301"];
const run = (input) => input.toUpperCase();
const staged = (files, stage) => inProcess(files, { stages: { s: { run, ...stage } } });
const verdicts = ({ results }) => results.map(({ file, status }) => `${file} ${status}`);

test("a golden with its accent in the other form is checked, updated in place, and not pruned", async () => {
  const { json, read, path } = staged(
    { [`t/${NFC}.in`]: "new\n", [`t/${NFD}.in.out`]: "OLD\n" },
    { files: "t/*", golden: "{file}.out", orphans: "t/*.out" },
  );
  const report = await json();
  expect([verdicts(report), report.orphans, report.stderr]).toEqual([[`t/${NFC}.in fail`], [], ""]);
  expect((await json(["-u", "--prune"])).status).toBe(0);
  expect([readdirSync(path("t")).length, read(`t/${NFD}.in.out`)]).toEqual([2, "NEW\n"]);
});

test("so is the golden of a .dat", async () => {
  const { json, has } = upInProcess({
    [`up-${NFD}.dat`]: "a",
    [`expected/up-${NFC}.txt`]: upper("a"),
  });
  expect(verdicts(await json(["--prune"]))).toEqual([`up-${NFD}.dat pass`]);
  expect(has(`expected/up-${NFC}.txt`)).toBe(true);
});

test.each([
  [NFC, NFD],
  ["οδος", "οδοσ"],
])("%s and %s may not share a folder of goldens", async (one, other) => {
  const { json, read } = upInProcess({
    [`a/up-${one}.dat`]: "a",
    [`b/up-${other}.dat`]: "b",
    [`expected/up-${one}.txt`]: upper("a"),
  });
  expect((await json(["-u", "b"])).results[0].error).toContain("would share the golden");
  expect(read(`expected/up-${one}.txt`)).toBe(upper("a"));
});

test("an input is not written over as the golden of its name in the other form", async () => {
  const { json, read } = staged(
    { [`${NFC}.c`]: "c", [`${NFD}.s`]: "by hand" },
    { files: "*.{c,s}", golden: "{name}.s" },
  );
  expect(verdicts(await json(["-u"]))).toEqual([`${NFD}.s error`, `${NFC}.c error`]);
  expect(read(`${NFD}.s`)).toBe("by hand");
});

test.runIf(process.platform === "linux")("a folder with both forms keeps them apart", async () => {
  const { json, read } = staged({ [`${NFC}.in`]: "one", [`${NFD}.in`]: "two" }, { files: "*.in" });
  await json(["-u"]);
  expect((await json()).status).toBe(0);
  expect([NFC, NFD].map((name) => read(`${name}.in.s.txt`).trim())).toEqual(["ONE", "TWO"]);
});

test.each([
  [NFC, NFD],
  [NFD, NFC],
])("globs in one form match names in the other (%#)", async (typed, made) => {
  const names = [`${made}/a.in`, `t/${made}1.in`, `t/${made}2.in`, `t/${made}3.in`];
  const { json } = staged(Object.fromEntries(names.map((name) => [name, "a"])), {
    files: [`${typed}/*.in`, `t/${typed}*.in`, `!*/${typed}2.in`],
    skip: [`**/${typed}3.in`],
  });
  const { results, summary } = await json();
  expect([results.map(({ file }) => file), summary.skipped]).toEqual([
    [names[0], names[1], names[3]],
    1,
  ]);
  expect(verdicts(await json([made]))).toEqual([`${made}/a.in missing`]);
});

test("where Tests opens tests, a glob that names the first finds cases in the second", async () => {
  const preload = `
    const fs = require("node:fs");
    for (const name of ["existsSync", "readdirSync", "openSync"]) {
      const real = fs[name];
      fs[name] = (path, ...rest) =>
        real(typeof path === "string" ? path.replace("/Tests", "/tests") : path, ...rest);
    }
    require("node:module").syncBuiltinESMExports();`;
  const { json } = project({
    "regtest.config.mjs": `export default { stages: {
      a: { files: "Tests/*.a", run: String }, b: { files: "tests/*.b", run: String } } };`,
    "tests/1.a": "",
    "tests/1.b": "",
  });
  expect(verdicts(await json(["tests"], { preload }))).toEqual([
    "tests/1.a missing",
    "tests/1.b missing",
  ]);
});

test("--watch minds a file under the name that the disk has for it", () => {
  const dependencies = new Dependencies([], [], []);
  dependencies.addFiles([`/p/Build/${NFC}`]);
  expect([`/p/build/${NFD}`, "/p/build/cafe"].map((path) => dependencies.has(path))).toEqual([
    true,
    false,
  ]);
});

test("a folder is hidden in output in either form", () => {
  expect(hiding(`/p/${NFD}`, "$DIR")(`/p/${NFC}/a /p/${NFD}/b`)).toBe("$DIR/a $DIR/b");
});

test("a pathspec reaches into a submodule in either form", () => {
  const pathspecs = new Pathspecs(process.cwd(), [`${NFD}/*.snap`]);
  expect([pathspecs.mayMatchBelow(NFC), pathspecs.matches(`${NFC}/a.snap`)]).toEqual([true, true]);
});

test("a .dat begins with its stage's name in either form", async () => {
  const { json } = inProcess({ [`${NFD}1.dat`]: "a" }, { stages: { [NFC]: { run } } });
  expect(verdicts(await json())).toEqual([`${NFD}1.dat missing`]);
});
