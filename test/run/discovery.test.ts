import { linkSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { inProcess, upInProcess } from "../support/in-process.js";
import { project, UP, upper } from "../support/project.js";

const files = ({ results }) => results.map(({ file }) => file);

test("suites are found by prefix in any letter case, in natural order", async () => {
  const names = ["parser10.dat", "parser2.dat", "PARSER3.DAT", "sub/Parser1.dat"];
  const skipped = ["node_modules/parser4.dat", ".hidden/parser5.dat", "own/parser6.dat"];
  const { json } = inProcess({
    ...Object.fromEntries([...names, ...skipped].map((name) => [name, "a\n"])),
    "own/regtest.config.mjs": UP,
  });
  const report = await json();
  expect(files(report)).toEqual(["parser2.dat", "PARSER3.DAT", "parser10.dat", "sub/Parser1.dat"]);
  expect(report.stderr).toBe(
    "note: own has a config of its own, so it is checked only if it is named\n",
  );
});

test("the longest stage name wins, and exclude is relative to the config", async () => {
  const run = () => "";
  const { json } = inProcess(
    {
      "t/ab1.dat": "x",
      "t/ac.dat": "x",
      "t/a_old.dat": "x",
      "t/drafts/a2.dat": "x",
    },
    { stages: { a: { run }, ab: { run } }, exclude: ["t/drafts/**", "**/*_old.dat"] },
  );
  expect((await json([], { cwd: "t" })).results.map(({ stage }) => stage)).toEqual(["ab", "a"]);
});

test("a golden is beside its file, or else in the nearest expected folder within the project", async () => {
  const { json } = inProcess({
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
  const { json, read } = upInProcess({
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

test("any name is found, and of two links to a folder the first in path order counts", async () => {
  const names = ["100%25 %/up1.dat", "back\\slash/up2.dat", "cr\r/up3.dat", "{a,b}/up4.dat"];
  const { json, path } = upInProcess({
    ...Object.fromEntries(names.map((name) => [name, "a"])),
    "a/": "",
    "../far/up5.dat": "a",
  });
  symlinkSync("../far", path("z"));
  symlinkSync("../../far", path("a/link"));
  expect((await json()).results.map(({ file }) => file).sort()).toEqual(
    [...names, "a/link/up5.dat"].sort(),
  );
});

test("links are followed, loops are not, and a broken one is an error", async () => {
  const { json, path } = upInProcess({ "s/up1.dat": "a", "else/x": "b", "far/up3.dat": "c" });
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
  const { json, run, has } = upInProcess({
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

test("a ! in exclude takes a file back in", async () => {
  const files = { "up1.dat": "a", "drafts/up2.dat": "a", "drafts/up3.dat": "a" };
  const { json } = upInProcess(files, { exclude: ["drafts/**", "!drafts/up3.dat"] });
  expect((await json()).results.map(({ file }) => file)).toEqual(["drafts/up3.dat", "up1.dat"]);
});

test("a golden is no orphan if any case reaches it, by whatever path", async () => {
  const { run, path, has } = upInProcess({
    "a/up1.dat": "a",
    "b/up2.dat": "b",
    "a/line\nbreak/up3.dat": "c",
    "a/up4.dat": "d",
    "a/expected/up8.txt": "",
    "a/expected/up9.txt": "",
  });
  symlinkSync("../a/expected", path("b/expected"));
  symlinkSync("up8.txt", path("a/expected/up4.txt"));
  await run(["-u"]);
  for (const args of [["a", "--prune"], ["--prune"], []]) expect((await run(args)).status).toBe(0);
  expect([1, 2, 3, 4, 8, 9].filter((n) => has(`a/expected/up${n}.txt`))).toEqual([1, 2, 3, 4, 8]);
});

test("nothing is pruned where a folder could not be searched", async () => {
  const { run, path, has } = upInProcess({
    "up1.dat": "a",
    "expected/up1.txt": upper("a"),
    "expected/up2.txt": "",
  });
  symlinkSync("not-mounted", path("more"));
  expect((await run(["--prune"])).stderr).toContain(
    "orphans are not reported or pruned, because more could not be searched",
  );
  expect(has("expected/up2.txt")).toBe(true);
});

test.each([
  ["a link to it", symlinkSync, "t/up.txt", "report"],
  ["a hard link to it", linkSync, "t/up.txt", "report"],
  ["the file that it is a link to", symlinkSync, "report", "t/up.txt"],
])("a report does not overwrite a golden through %s", async (_, link, real, other) => {
  const { run, path, read } = upInProcess({ "up1.dat": "a", "t/up.dat": "b", [real]: "precious" });
  link(path(real), path(other));
  const { status, stderr } = await run(["up1.dat", "--reporter", "json=report"]);
  expect([status, stderr, read(real)]).toEqual([
    2,
    expect.stringContaining("part of a suite"),
    "precious",
  ]);
});
