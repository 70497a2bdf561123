// A golden that is a folder. An update adds, rewrites and deletes files in it, and nowhere else.

import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FolderSize } from "../../src/files/folder-contents.js";
import { inProcess, withStage } from "../support/in-process.js";
import { contentsOf } from "../support/project.js";
import { rounds } from "../support/seed.js";

const STAGE = { files: "t/*/input.js", golden: "{dir}/out/" };

/** A project with one test, which returns `output`. Its golden folder has the files `stored`. */
function returning(output, stored = {}, stage = {}) {
  const goldens = Object.entries(stored).map(([name, text]) => [`t/a/out/${name}`, text]);
  const suite = withStage(
    { ...STAGE, run: () => output, ...stage },
    { "t/a/input.js": "a", ...Object.fromEntries(goldens) },
  );
  return { ...suite, stored: () => contentsOf(suite.path("t/a/out")) };
}

test.each([
  ["a file is new", { a: "a", b: "" }, { a: "a" }],
  ["a file is gone", { a: "a" }, { a: "a", "deep/er/b": "" }],
  ["a hidden file is gone", { a: "a" }, { a: "a", ".babelrc": "b" }],
  ["a file is in node_modules", { "node_modules/a": "a" }, { "node_modules/a": "old" }],
  ["a file is renamed", { b: "a" }, { a: "a" }],
  ["a name changes its case", { A: "a" }, { a: "a" }],
  ["a file becomes a folder", { "a/b": "a" }, { a: "a" }],
  ["a folder becomes a file", { a: "a" }, { "a/b/c": "a" }],
  ["all files are gone", {}, { a: "a" }],
  ["a file loses its NULs", { a: "ab" }, { a: "a\0b\0" }],
])("the case fails if %s, and an update mends that", async (_, output, before) => {
  const { run, stored } = returning(output, before);
  expect([(await run()).status, stored()]).toEqual([1, before]);
  expect([(await run(["-u"])).status, stored()]).toEqual([0, output]);
  expect((await run()).status).toBe(0);
});

test("from any folder to any other, a check sees the difference and an update removes it", {
  tags: "law",
}, async () => {
  const names = fc.constantFrom("a", "b", "a/a", "a/b", "a/b/c", "b c/é", ".d/e");
  const folders = fc
    .dictionary(names, fc.constantFrom("", "one\n", "two\n", "\0\r"), { noNullPrototype: true })
    .filter((files) => {
      const all = Object.keys(files);
      return !all.some((name) => all.some((other) => other.startsWith(`${name}/`)));
    });
  const law = fc.asyncProperty(folders, folders, async (before, output) => {
    const { run, stored } = returning(output, before);
    const listing = (files) => JSON.stringify(Object.entries(files).sort());
    expect((await run()).status).toBe(listing(before) === listing(output) ? 0 : 1);
    expect([(await run(["-u"])).status, stored()]).toEqual([0, output]);
  });
  await fc.assert(law, { numRuns: rounds(200) });
});

test("an update leaves no empty folder, and does not touch a file that passes", async () => {
  const { run, path, read } = returning({ a: "a\n" }, { a: "a\r\n", "b/c/d": "d" });
  await run(["-u"]);
  expect([fs.readdirSync(path("t/a/out")), read("t/a/out/a")]).toEqual([["a"], "a\r\n"]);
});

test.each([
  ["../input.js", "would leave its folder"],
  ["x/../../escaped", "would leave its folder"],
  ["..\\escaped", "would leave its folder"],
  ["C:/escaped", "would leave its folder"],
  ["", "is not the name of a file"],
  ["x/", "is not the name of a file"],
  ["x\0", "is not the name of a file"],
  ["./a", "is used twice"],
  ["a/b", "needs one name to be both a file and a folder"],
])("the name %j fails the case, and nothing is written", async (name, problem) => {
  const { json, path } = returning({ a: "new", [name]: "new" }, { a: "old" });
  const before = contentsOf(path("."));
  expect((await json(["-u"])).failures).toMatchObject([
    { kind: "threw", message: `the name "${name}" in the returned folder ${problem}` },
  ]);
  expect(contentsOf(path("."))).toEqual(before);
});

test("an absolute name fails the case", async () => {
  const output = {};
  const { run, path, has } = returning(output);
  output[path("escaped")] = "new";
  expect([(await run(["-u"])).status, has("escaped")]).toEqual([1, false]);
});

test.each([
  ["a file", "../../../elsewhere/a", { link: "new" }],
  ["a folder", "../../../elsewhere", { "link/a": "new" }],
  ["a folder that the output does not name", "../../../elsewhere", {}],
  ["nothing", "../../../elsewhere/b", { link: "new" }],
])("a link to %s fails the case, and an update does not follow it", async (_, target, output) => {
  const { json, write, path } = returning(output, { kept: "old" });
  write("elsewhere/a", "mine");
  fs.symlinkSync(target, path("t/a/out/link"));
  expect(await json(["-u"])).toMatchObject({
    status: 1,
    results: [{ status: "error", error: expect.stringContaining("link in it is a link") }],
  });
  expect(contentsOf(path("elsewhere"))).toEqual({ a: "mine" });
});

test("a golden folder that is a link to the test's own folder is refused", async () => {
  const { run, path, read } = returning({});
  fs.symlinkSync(".", path("t/a/out"));
  expect([(await run(["-u"])).status, read("t/a/input.js")]).toEqual([1, "a"]);
});

test.each([".DS_Store", "._a", "lib/.directory", "Thumbs.db", "desktop.ini"])(
  "a desktop's %s is ignored, and kept",
  async (name) => {
    const { run, stored } = returning({ a: "new" }, { a: "old", [name]: "desktop" });
    await run(["-u"]);
    expect([stored(), (await run()).status]).toEqual([{ a: "new", [name]: "desktop" }, 0]);
  },
);

test("a file with such a name is checked if the case produces it", async () => {
  const { run } = returning({ "desktop.ini": "new" }, { "desktop.ini": "old" });
  expect((await run()).status).toBe(1);
});

const own = (golden, files = "t/*.js") => ({ files, golden, run: () => ({}) });

test.each([
  ["holds the test file or the config", { s: own("{dir}/", "t/a.js") }],
  ["holds the test file or the config", { s: own("{dir}/../", "t/a.js") }],
  ["holds the test file t/a.js", { s: own("t/", "t/a.js") }],
  ["holds the test file u/c.js", { s: own("u/", "t/a.js"), other: own(false, "u/*.js") }],
  ["holds the test file v/d.dat", { s: own("v/", "t/a.js"), d: { run: () => "" } }],
  ["holds the golden w/a.txt", { s: own("w/", "t/a.js"), other: own("w/{name}.txt", "t/a.js") }],
  ["would be shared", { s: own("w/") }],
  ["would be shared", { s: own("w/", "t/a.js"), other: own("w/", "t/a.js") }],
  ["holds a git repository", { s: own("x/", "t/a.js") }],
])("a golden folder that %s is refused, even if one test is selected", async (problem, stages) => {
  const names = ["t/a.js", "t/b.js", "u/c.js", "v/d.dat", "w/a.txt", "x/.git/HEAD"];
  const { run, path } = inProcess(Object.fromEntries(names.map((name) => [name, "x"])), { stages });
  const before = contentsOf(path("."));
  const { status, stdout, stderr } = await run(["-u", "--stage", "s", "t/a.js"]);
  expect(contentsOf(path("."))).toEqual(before);
  expect([status > 0, stdout + stderr]).toEqual([true, expect.stringContaining(problem)]);
});

test("an update does not delete another config and its tests", async () => {
  const nested = { "regtest.config.mjs": "", "b.dat": "b" };
  const { run, stored } = returning({}, nested);
  await run(["-u", "t/a/input.js"]);
  expect(stored()).toEqual(nested);
});

test("a folder may have 20,000 files and 256 MiB, and no more", () => {
  const [many, large] = [new FolderSize(), new FolderSize()];
  for (let n = 0; n < 20_000; n++) many.add(0);
  large.add(2 ** 28);
  expect(() => many.add(0)).toThrow("over the limit of 20,000 files");
  expect(() => large.add(1)).toThrow("over the limit of 256 MiB");
});

test("an output with too many files fails its case", async () => {
  const output = Object.fromEntries(Array.from({ length: 20_001 }, (_, n) => [`f${n}`, ""]));
  const { json, stored } = returning(output, { a: "old" });
  expect([(await json(["-u"])).failures[0].message, stored()]).toEqual([
    "the returned folder is too large: it is over the limit of 20,000 files",
    { a: "old" },
  ]);
});

test("a golden folder with too many bytes is refused, and not emptied", async () => {
  const { json, path, has } = returning({}, { a: "", b: "" });
  for (const name of ["a", "b"]) fs.truncateSync(path(`t/a/out/${name}`), 2 ** 27 + 1);
  expect([(await json(["-u"])).results[0].error, has("t/a/out/a")]).toEqual([
    "cannot use the folder t/a/out as a golden: it is over the limit of 256 MiB",
    true,
  ]);
});

test("a folder's files are goldens to a report, which is not written over one", async () => {
  const { run, stored } = returning({ a: "a" }, { a: "a" });
  const { status } = await run(["--reporter", "json=t/a/out/a"]);
  expect([status, stored()]).toEqual([2, { a: "a" }]);
});

test("a folder whose test is gone fails the run, and --prune leaves it", async () => {
  const { json, write, has } = returning({ a: "a" }, { a: "a" });
  write("t/gone/out/a", "a");
  expect(await json(["--prune"])).toMatchObject({ status: 1, orphans: ["t/gone/out/a"] });
  expect(has("t/gone/out/a")).toBe(true);
});

test('with missing: "empty", an empty file in a folder still counts', async () => {
  const { run, stored } = returning({ "__init__.py": "" }, {}, { missing: "empty" });
  expect((await run()).status).toBe(1);
  await run(["-u"]);
  expect(stored()).toEqual({ "__init__.py": "" });
});
