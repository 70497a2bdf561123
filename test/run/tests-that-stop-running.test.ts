// The ways in which a test could stop running, or check nothing, with no sign of it.

import { describe, expect, test } from "vitest";
import { inProcess, upInProcess, withStage } from "../support/in-process.js";
import { transcript, upper } from "../support/project.js";

const run = (input) => input.toUpperCase();
const PASSING = { "up.dat": "a\n", "up.txt": upper("a") };

describe("a .dat that no stage takes", () => {
  test.each([[[]], [["-u"]], [["sub"]], [["--prune"]]])(
    "fails %j, which offers exclude",
    async (args) => {
      const { json, has } = upInProcess({
        "sub/up.dat": "a",
        "sub/up.txt": upper("a"),
        "sub/pu.dat": "b",
      });
      const { status, results } = await json(args);
      expect([status, results.at(-1), has("sub/pu.txt")]).toMatchObject([
        1,
        { file: "sub/pu.dat", status: "error", error: expect.stringContaining("exclude") },
        false,
      ]);
    },
  );

  test.each([
    ["is excluded", { "data/x.dat": "b" }],
    ["is an editor's hidden file", { ".#up.dat": "b", ".up2.dat": "b" }],
    ["is included by a suite", { "up.dat": "%include common.dat\n", "common.dat": "a\n" }],
  ])("is no failure if it %s", async (_, files) => {
    const { run } = upInProcess({ ...PASSING, ...files }, { exclude: ["data"] });
    expect(await run()).toMatchObject({ status: 0, stderr: "" });
  });

  test("is data if no stage takes .dat files", async () => {
    const { json } = withStage(
      { files: "*.in", run },
      { "a.in": "a", "a.in.s.txt": "A", "x.dat": "" },
    );
    expect(await json()).toMatchObject({ status: 0, stderr: "", results: [{ file: "a.in" }] });
  });

  test("is no failure if a stage's files match it", async () => {
    const { run: regtest } = inProcess(
      { ...PASSING, "t/x.dat": "x", "t/x.dat.whole.txt": "X" },
      { stages: { up: { run }, whole: { files: "t/*.dat", run } } },
    );
    expect(await regtest()).toMatchObject({ status: 0, stderr: "" });
  });
});

describe.each([
  ["a file", {}, { "t/a.in": "a", "t/a.in.s.txt": "A" }],
  ["an inline file", { format: "datadriven" }, { "t/a.in": "say\na\n----\nA\n" }],
])("for %s", (_, keys, files) => {
  test.each([[[]], [["-u"]], [["--shard", "2/2"]]])(
    "each glob must match something: %j",
    async (args) => {
      const suite = withStage({ ...keys, files: ["t/*.in", "gone/*.in"], run }, files);
      expect(await suite.run(args)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/files matches no file: gone\/\*\.in\n/),
      });
    },
  );

  test("a glob may match only what is left out on purpose, and a ! may match nothing", async () => {
    const globs = ["t/*.in", "u/*.in", "!u/slow.in", "!nowhere/**"];
    const suite = withStage({ ...keys, files: globs, run }, { ...files, "u/slow.in": "" });
    expect((await suite.run()).status).toBe(0);
  });
});

test("a glob that matches only goldens matches nothing", async () => {
  const suite = withStage(
    { files: ["t/*", "u/*"], run },
    { "t/a": "a", "t/a.s.txt": "A", "u/b.s.txt": "B" },
  );
  expect((await suite.run()).stderr).toContain("matches no file: u/*");
});

describe.each([
  ["cram", "  $ echo A\n  A\n", "$ echo a\nb\n"],
  ["tree-sitter", "===\nname\n===\n(a)\n---\n(A)\n", "name\n(a)\n---\n(B)\n"],
  ["datadriven", "say\na\n----\nA\n", "# say\n# a\n# ----\n# B\n"],
])("a %s file", (format, good, bad) => {
  const beside = (text) =>
    withStage(
      { files: "*.t", format, ...(format !== "cram" && { run }) },
      { "a.t": good, "b.t": text },
    );

  test("fails if it has text but no case", async () => {
    const { json, read } = beside(bad);
    expect([await json(["-u"]), read("b.t")]).toMatchObject([
      { status: 1, results: [{ status: "pass" }, { file: "b.t", status: "error" }] },
      bad,
    ]);
  });

  test("may be empty", async () => {
    expect((await beside("\n").run()).status).toBe(0);
  });
});

test.each([
  ["a wrong case", { "up2.dat": "b", "up2.txt": transcript(["b", "wrong"]) }],
  ["a missing golden", { "up2.dat": "b" }],
  ["an orphan", { "up2.txt": upper("b") }],
  ["a .dat with no stage", { "z.dat": "b" }],
  ["a todo that passes", { "up2.dat": "# regtest: todo\nb", "up2.txt": upper("b") }],
  ["only skipped cases", { "up.dat": "# regtest: skip\na" }],
  ["a moved case", { "up.dat": "", "up2.dat": "a", "up2.txt": "" }],
])("if the whole run fails for %s, so does some shard", async (_, files) => {
  const { run } = upInProcess({ ...PASSING, ...files });
  expect((await run()).status).not.toBe(0);
  for (const parts of [1, 2, 3]) {
    const statuses = [];
    for (let part = 1; part <= parts; part++)
      statuses.push((await run(["--shard", `${part}/${parts}`])).status);
    expect(Math.max(...statuses)).toBeGreaterThan(0);
  }
});

describe("a repeated flag", () => {
  const suite = () =>
    inProcess(
      { "a.dat": "x\ny\nz", "b.dat": "x", "c.dat": "x" },
      { stages: { a: { run }, b: { run }, c: { run } } },
    );

  test("adds to the first, for --stage and --grep", async () => {
    const { results } = await suite().json(["--stage", "a", "--stage", "c"]);
    expect(results.map(({ stage }) => stage)).toEqual(["a", "c"]);
    const { failures } = await suite().json(["a.dat", "-g", "x", "--grep", "z"]);
    expect(failures.map(({ input }) => input)).toEqual(["x", "z"]);
    expect((await suite().run(["--stage", "typo", "--stage", "a"])).status).toBe(2);
  });

  test.each([
    ["--shard 1/2 --shard 2/2"],
    ["--jobs 1 -j 2"],
    ["--timeout 5 --timeout 6"],
    ["--repeat 2 --repeat 3"],
    ["--seed 1 --seed 2 --repeat 2"],
    ["--config a.mjs --config b.mjs"],
    ["--exec cat --exec sort"],
    ["--golden {file}.a --golden {file}.b --exec cat"],
    ["--console a --console b"],
    ["--shrink a.dat:1 --shrink a.dat:2"],
    ["--match x --match y --shrink a.dat:1"],
  ])("is refused in %s", async (line) => {
    const args = line.split(" ");
    expect(await suite().run(args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${args[0]} takes one value`),
    });
  });

  test("may repeat its value", async () => {
    expect((await suite().run(["-u", "-j", "1", "--jobs", "1"])).status).toBe(0);
  });
});

describe.each([
  [
    "a .dat",
    {},
    "s.txt",
    { "s.dat": "a", "s.txt": transcript(["a", "right"]) },
    transcript(["a", "wrong"]),
  ],
  ["a file", { files: "*.in" }, "a.in.s.txt", { "a.in": "a", "a.in.s.txt": "right\n" }, "wrong\n"],
  ["a file with no golden yet", { files: "*.in" }, "a.in.s.txt", { "a.in": "a" }, "wrong\n"],
  [
    "an inline file",
    { files: "*.dd", format: "datadriven" },
    "a.dd",
    { "a.dd": "say\n----\nright\n" },
    "say\n----\nwrong\n",
  ],
])("for %s, a command that writes over its own golden", (_, keys, golden, files, forged) => {
  test.each([[[]], [["-u"]]])("fails, and again on the next run: %j", async (args) => {
    const command = ["sh", "-c", `cat forged > ${golden}; echo wrong`];
    const { json } = withStage({ ...keys, command }, { ...files, forged });
    for (const _ of ["first", "next"])
      expect(await json(args)).toMatchObject({
        status: 1,
        results: [{ error: expect.stringContaining(`${golden} was written while its test ran`) }],
      });
  });
});
