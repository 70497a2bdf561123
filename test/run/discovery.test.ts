import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { project, UP, upProject, upper } from "../support/project.js";

const files = ({ results }) => results.map(({ file }) => file);

test("suites are found by prefix in any letter case, in natural order", async () => {
  const names = ["parser10.dat", "parser2.dat", "PARSER3.DAT", "sub/Parser1.dat"];
  const skipped = [
    "node_modules/parser4.dat",
    ".hidden/parser5.dat",
    "own/parser6.dat",
    "notes.dat",
  ];
  const { json } = project({
    ...Object.fromEntries([...names, ...skipped].map((name) => [name, "a\n"])),
    "own/regtest.config.mjs": UP,
  });
  const report = await json();
  expect(files(report)).toEqual(["parser2.dat", "PARSER3.DAT", "parser10.dat", "sub/Parser1.dat"]);
  expect(report.stderr).toBe("note: notes.dat matches no stage, so it is not checked\n");
});

test("the longest stage name wins, and exclude is relative to the config", async () => {
  const { json } = project({
    "regtest.config.mjs":
      'const run = () => ""; export default { stages: { a: { run }, ab: { run } }, exclude: ["t/drafts/**", "**/*_old.dat"] };',
    "t/ab1.dat": "x",
    "t/ac.dat": "x",
    "t/a_old.dat": "x",
    "t/drafts/a2.dat": "x",
  });
  expect((await json([], { cwd: "t" })).results.map(({ stage }) => stage)).toEqual(["ab", "a"]);
});

test("a golden is beside its file, or else in the nearest expected folder within the project", async () => {
  const { json } = project({
    "a/parser1.dat": "x",
    "a/parser1.txt": "",
    "a/parser2.dat": "x",
    "b/c/parser3.dat": "x",
    "b/expected/": "",
    "d/package.json": "{}",
    "d/parser4.dat": "x",
    "expected/": "",
  });
  expect((await json()).results.map(({ golden, status }) => [golden, status])).toEqual([
    ["a/parser1.txt", "fail"],
    ["expected/parser2.txt", "missing"],
    ["b/expected/parser3.txt", "missing"],
    ["d/parser4.txt", "missing"],
  ]);
});

test("each path has its own config", async () => {
  const { json } = project({ "a/regtest.config.mjs": UP, "a/up.dat": "x", "b/parser.dat": "x" });
  expect((await json(["b", "a"])).results.map(({ stage }) => stage)).toEqual(["up", "parser"]);
});

test("two files that would share a golden are an error, even if only one is selected", async () => {
  const { json, read } = upProject({
    "a/up1.dat": "a",
    "b/UP1.dat": "b",
    "expected/up1.txt": upper("a"),
  });
  const { status, results } = await json(["-u", "b"]);
  expect([status, results[0].status]).toEqual([1, "error"]);
  expect(results[0].error).toContain(
    "a/up1.dat and b/UP1.dat would share the golden expected/up1.txt",
  );
  expect(read("expected/up1.txt")).toBe(upper("a"));
});

test("links are followed, loops are not, and a broken one is an error", async () => {
  const { json, path } = upProject({ "s/up1.dat": "a", "else/x": "b", "far/up3.dat": "c" });
  symlinkSync("../else/x", path("s/up2.dat"));
  symlinkSync("../far", path("s/z"));
  symlinkSync("nowhere", path("s/up4.dat"));
  for (const [target, name] of [
    [".", "s/self"],
    ["..", "s/parent"],
    ["../s", "far/back"],
    ["knot", "s/knot"],
  ])
    symlinkSync(target, path(name));
  expect((await json(["s"])).results.map(({ file, status }) => [file, status])).toEqual([
    ["s/up1.dat", "missing"],
    ["s/up2.dat", "missing"],
    ["s/up4.dat", "error"],
    ["s/z/up3.dat", "missing"],
  ]);
});

test("an orphan fails a run without a filter, and only --prune deletes it", async () => {
  const { json, run, has } = upProject({
    "up1.dat": "a",
    ".parked/up2.dat": "a",
    "expected/up1.txt": upper("a"),
    "expected/up2.txt": "",
    "expected/up9.txt": "",
    "expected/up9.out": "",
    "expected/notes.txt": "",
  });
  expect(await json(["-u"])).toMatchObject({
    status: 1,
    ok: false,
    orphans: ["expected/up9.out", "expected/up9.txt"],
  });
  expect((await run(["--grep", "a"])).status).toBe(0);
  expect((await run(["up1.dat"])).status).toBe(0);
  expect((await run(["--prune"])).status).toBe(0);
  expect(
    ["up1.txt", "up2.txt", "notes.txt", "up9.txt", "up9.out"].map((name) =>
      has(`expected/${name}`),
    ),
  ).toEqual([true, true, true, false, false]);
});
