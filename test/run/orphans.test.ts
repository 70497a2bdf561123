// Goldens that no case uses: which files count as such, and which of them `--prune` may delete.

import { describe, expect, test } from "vitest";
import { inProcess, upInProcess, withStage } from "../support/in-process.js";
import { transcript, upper, want } from "../support/project.js";

const run = (input) => (input.includes("throw") ? JSON.parse("") : input.toUpperCase());
const DAT = { "t/s1.dat": "a\n", "t/s1.txt": upper("a") };
const FILES = { "t/a.in": "a", "t/a.in.s.txt": "A" };
const TEMPLATED = { "t/a.in": "a", "t/a.json": "A" };
const BY_DEFAULT = { files: "t/**/*.in" };
const BY_TEMPLATE = { files: "t/**/*.in", golden: "{dir}/{name}.json" };

const SURE = [
  ["a transcript beside the .dat files", {}, DAT, "t/s2.txt", upper("b")],
  ["a transcript that is named for no stage", {}, DAT, "t/former.txt", upper("b")],
  ["a transcript with CRLF", {}, DAT, "t/former.txt", "\r\nInput: b\r\nB\r\n"],
  [
    "a transcript in UTF-16",
    {},
    DAT,
    "t/former.txt",
    Buffer.from(`\ufeff${upper("b")}`, "utf16le"),
  ],
  ["a second view", { secondView: true }, DAT, "t/s2.out", upper("b")],
  ["a transcript in a folder whose .dat files are all gone", {}, DAT, "u/s2.txt", upper("b")],
  ["a transcript in expected/", {}, DAT, "expected/former.txt", upper("b")],
  ["a default name", BY_DEFAULT, FILES, "t/b.in.s.txt", "B"],
  ["a default name far from the tests", BY_DEFAULT, FILES, "old/deep/b.in.s.txt", "B"],
  ["a default name whose test has another ending", BY_DEFAULT, FILES, "t/b.src.s.txt", "B"],
  ["a default name, though the stage has a template", BY_TEMPLATE, TEMPLATED, "t/b.in.s.txt", "B"],
  [
    "a file that orphans names",
    { ...BY_TEMPLATE, orphans: "t/*.json" },
    TEMPLATED,
    "t/b.json",
    "B",
  ],
  ["a file that a .dat stage's orphans names", { orphans: "t/*.log" }, DAT, "t/b.log", "B"],
];

test.each(SURE)("%s fails the run, and is pruned", async (_, keys, files, orphan, text) => {
  const { json, run: regtest, has } = withStage({ ...keys, run }, { ...files, [orphan]: text });
  expect(await json(["-u"])).toMatchObject({ status: 1, ok: false, orphans: [orphan] });
  expect((await regtest()).stdout).toContain("regtest --prune");
  expect(await json(["--prune"])).toMatchObject({ status: 0, orphans: [] });
  expect([orphan, ...Object.keys(files)].filter(has)).toEqual(Object.keys(files));
});

test.each([
  ["beside the tests", BY_TEMPLATE, TEMPLATED, "t/b.json"],
  ["in a folder whose tests are all gone", BY_TEMPLATE, TEMPLATED, "t/sub/b.json"],
  [
    "in the template's own folder",
    { ...BY_DEFAULT, golden: "snaps/{file}.snap" },
    { "t/a.in": "a", "snaps/t/a.in.snap": "A" },
    "snaps/t/b.in.snap",
  ],
  [
    "as the second of a list",
    { ...BY_DEFAULT, golden: ["{dir}/{name}.json", "{dir}/{name}.error"] },
    TEMPLATED,
    "t/b.error",
  ],
])(
  "a file that fits a template %s fails the run, but is not pruned",
  async (_, keys, files, orphan) => {
    const { json, run: regtest, has } = withStage({ ...keys, run }, { ...files, [orphan]: "B" });
    expect(await json(["--prune"])).toMatchObject({ status: 1, orphans: [orphan] });
    expect(has(orphan)).toBe(true);
    const { stdout } = await regtest();
    expect(stdout).toMatch(/delete it.*exclude/);
    expect(stdout).not.toContain("regtest --prune");
  },
);

test("the golden of either stream can be an orphan", async () => {
  const { json } = withStage(
    { files: "*.sh", command: "sh {file}", golden: { stdout: "{name}.out", stderr: "{name}.err" } },
    { "a.sh": "", "a.out": "", "a.err": "", "b.out": "", "c.err": "" },
  );
  expect(await json()).toMatchObject({ status: 1, orphans: ["b.out", "c.err"] });
});

test.each([
  [
    "prose beside the .dat files",
    {},
    { ...DAT, "t/notes.txt": "Input: is a word\n", "t/s-plan.txt": "x" },
  ],
  ["a transcript among the documents", {}, { ...DAT, "docs/example.txt": upper("b") }],
  [
    "the golden of an excluded .dat",
    {},
    { ...DAT, "t/s-draft.dat": "b", "t/s-draft.txt": upper("b") },
  ],
  [
    "that golden in expected/",
    {},
    { ...DAT, "t/s-draft.dat": "b", "expected/s-draft.txt": upper("b") },
  ],
  ["a transcript that is excluded", {}, { ...DAT, "t/kept/s2.txt": upper("b") }],
  ["a transcript, under orphans: []", { orphans: [] }, { ...DAT, "t/s2.txt": upper("b") }],
  [
    "a default name, under orphans: []",
    { ...BY_DEFAULT, orphans: [] },
    { ...FILES, "t/b.in.s.txt": "" },
  ],
  [
    "a default name that orphans leaves out",
    { ...BY_DEFAULT, orphans: "u/*.txt" },
    { ...FILES, "t/b.in.s.txt": "" },
  ],
  [
    "the golden of an excluded test",
    BY_DEFAULT,
    { ...FILES, "t/b-draft.in": "", "t/b-draft.in.s.txt": "" },
  ],
  [
    "the golden of a test that ! leaves out",
    { ...BY_TEMPLATE, files: ["t/*.in", "!t/slow*"] },
    { ...TEMPLATED, "t/slow.in": "", "t/slow.json": "" },
  ],
  [
    "the golden of a skipped test",
    BY_DEFAULT,
    { ...FILES, "t/b.in": "regtest: skip", "t/b.in.s.txt": "" },
  ],
  [
    "a project's own file",
    { ...BY_TEMPLATE, files: "**/*.in" },
    { ...TEMPLATED, "tsconfig.json": "{}", "package-lock.json": "{}", "t/package.json": "{}" },
  ],
  [
    "a file that fits where the stage does not search",
    BY_TEMPLATE,
    { ...TEMPLATED, "src/b.json": "" },
  ],
  ["a file under node_modules", BY_DEFAULT, { ...FILES, "node_modules/x/b.in.s.txt": "" }],
  [
    "a golden under another config",
    BY_DEFAULT,
    { ...FILES, "other/regtest.config.mjs": "", "other/b.in.s.txt": "" },
  ],
])("%s is no orphan", async (_, keys, files) => {
  const config = { stages: { s: { ...keys, run } }, exclude: ["t/*-draft.{dat,in}", "t/kept"] };
  const { json, has } = inProcess(files, config);
  expect(await json()).toMatchObject({ status: 0, orphans: [] });
  await json(["--prune"]);
  expect(Object.keys(files).filter(has)).toEqual(Object.keys(files));
});

test("another stage's test or golden is no orphan, though it fits a template", async () => {
  const stages = {
    s: { ...BY_TEMPLATE, run },
    load: { files: "t/*.case.json", golden: "{dir}/{name}.result.json", run },
  };
  const files = { ...TEMPLATED, "t/x.case.json": "x", "t/x.case.result.json": "X" };
  expect(await inProcess(files, { stages }).json()).toMatchObject({ status: 0, orphans: [] });
});

test("tests that move out of their stage's reach leave orphans, even with their goldens beside them", async () => {
  const { json } = withStage(
    { ...BY_DEFAULT, run },
    { ...FILES, "moved/b.in": "b", "moved/b.in.s.txt": "B" },
  );
  expect(await json()).toMatchObject({ status: 1, orphans: ["moved/b.in.s.txt"] });
});

test.each([
  [[], 1],
  [["t"], 1],
  [["--shard", "1/2"], 1],
  [["--shard", "2/2"], 0],
  [["--grep", "a"], 0],
  [["--stage", "s"], 0],
  [["t/s1.dat"], 0],
])("with an orphan, %j exits with %i", async (args, status) => {
  const { json } = withStage({ run }, { ...DAT, "t/s2.txt": upper("b") });
  expect((await json(args)).status).toBe(status);
});

describe.each([
  ["a .dat", {}, DAT, ["t/s2.dat", "twice b\n"], ["t/s9.txt", transcript(["twice b", "right"])]],
  ["a file", BY_DEFAULT, FILES, ["t/new/b.in", "b"], ["t/old/b.in.s.txt", "right"]],
])("after %s has moved", (_, keys, files, [moved, text], [orphan, right]) => {
  const after = (edit = String) =>
    withStage({ ...keys, run }, { ...files, [moved]: edit(text), [orphan]: right });

  test("its old golden is kept, and --prune is not offered, until the new one is written", async () => {
    const { json, run: regtest, has } = after();
    expect((await regtest()).stdout).not.toContain("regtest --prune");
    expect([(await json(["--prune"])).status, has(orphan)]).toEqual([1, true]);
    expect((await regtest(["-u"])).stdout).toContain("--prune");
    expect([(await json(["--prune"])).status, has(orphan)]).toEqual([0, false]);
  });

  test("one run can write the new golden and prune the old", async () => {
    const { json, has } = after();
    expect([(await json(["-u", "--prune"])).status, has(orphan)]).toEqual([0, false]);
  });

  test.each([
    ["--grep", "^a"],
    ["--shard", "1/2"],
    ["--shard", "2/2"],
    ["--bail"],
    [orphan.replace(/\/[^/]*$/, "")],
  ])("a --prune with %s %s keeps its old golden", async (...args) => {
    const { run: regtest, has } = after();
    await regtest(["--prune", ...args]);
    expect(has(orphan)).toBe(true);
  });

  test.each([
    ["throws", (text) => `throw ${text}`],
    ["is a todo that is worded anew", () => "# regtest: todo\nsomething else\n"],
    ["is skipped, and worded anew", () => "# regtest: skip\nsomething else\n"],
    ["has a mistyped mark", (text) => `# regtest: tood\n${text}`],
  ])("its old golden is kept if it %s", async (_, edit) => {
    const { run: regtest, has } = after(edit);
    expect([(await regtest(["-u", "--prune"])).status, has(orphan)]).toEqual([1, true]);
    expect((await regtest()).stdout).not.toContain("regtest --prune");
  });
});

test("an orphan is kept while its moved case has a new exit status", async () => {
  const { run, has } = withStage(
    { files: "**/*.sh", command: "sh {file}" },
    { "new/a.sh": "echo ok; exit 1", "old/a.sh.s.txt": "ok\n" },
  );
  expect((await run(["-u", "--prune"])).status).toBe(1);
  expect([has("old/a.sh.s.txt"), has("new/a.sh.s.txt")]).toEqual([true, false]);
});

test("an orphan is kept while a .dat that no stage takes may be its test", async () => {
  const { run, has } = upInProcess({
    "up1.dat": "a\n",
    "expected/up1.txt": upper("a"),
    "misnamed.dat": "# regtest: todo\nx\n",
    "expected/up2.txt": transcript(["x", "by hand"]),
  });
  expect([(await run(["--prune"])).status, has("expected/up2.txt")]).toEqual([1, true]);
});

test("a marked case that has want lines, or is in another stage, keeps no orphan", async () => {
  const { json, has } = inProcess(
    {
      ...DAT,
      "t/s2.dat": `# regtest: todo\n${want("right")}b\n`,
      "t/s9.txt": upper("long gone"),
      "t/bare.in": "regtest: todo",
    },
    { stages: { s: { run }, other: { files: "t/*.in", run } } },
  );
  expect([(await json(["--prune"])).status, has("t/s9.txt")]).toEqual([0, false]);
});

test("an orphan is kept while its test is beside it, outside the stage's globs", async () => {
  const { run, has } = withStage(
    { files: "t/*.c", run: String },
    { "t/a.c": "a", "t/a.c.s.txt": "a", "u/b.c": "b", "u/b.c.s.txt": "by hand" },
  );
  const { status, stdout } = await run(["--prune"]);
  expect([status, has("u/b.c.s.txt")]).toEqual([1, true]);
  expect(stdout).toContain("its test u/b.c is there, but stages.s.files does not match it");
});
