// A case passes only if it was seen to run to its end.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { linesAndKinds } from "../support/project.js";

const throwing = () => {
  throw new Error("no");
};

test.each([
  ["a transcript", {}, { "s.dat": "a", "s.txt": "\nInput: a\n" }],
  ["a file", { files: "*.in" }, { "a.in": "a", "a.in.s.txt": "" }],
  ["a missing golden", { files: "*.in", missing: "empty" }, { "a.in": "a" }],
  ["no golden", { files: "*.in", golden: false }, { "a.in": "a" }],
  ["an inline case", { files: "*.in", format: "datadriven" }, { "a.in": "a\n----\n" }],
])("a case that throws fails, though it is to print nothing: %s", async (_, stage, files) => {
  const { json } = inProcess(files, { stages: { s: { ...stage, run: throwing } } });
  const { status, failures } = await json();
  expect([status, linesAndKinds(failures)]).toEqual([1, [[1, "threw"]]]);
});

const junitOf = async ({ run }) =>
  (await run(["--reporter", "junit"])).stdout
    .match(/<testcase .*\/>|<(failure|skipped)\b/g)
    .map((tag) => (tag.endsWith("/>") ? "passed" : tag.slice(1)));

test("where open() throws, no case has run", async () => {
  const suite = inProcess(
    { "s.dat": "a\nb\nc", "s.txt": "\nInput: a\n\nInput: b\n\nInput: c\n" },
    { stages: { s: { open: throwing } } },
  );
  expect(await junitOf(suite)).toEqual(["failure", "skipped", "skipped"]);
  expect((await suite.run()).stdout).toMatch(/3 cases: 1 threw, 2 not run.*1 file, 2 not run\)/s);
});

test("a skipped case passes in neither of its views", async () => {
  const { run, write } = inProcess(
    { "s.dat": "a" },
    { stages: { s: { run: String, secondView: true } } },
  );
  await run(["-u"]);
  write("s.dat", "a\n# regtest: skip\nb");
  expect(await junitOf({ run })).toEqual(["passed", "skipped", "passed", "skipped"]);
});

test("a fault at close() is excused only where the file is one todo case", async () => {
  const stage = { open: () => ({ run: String, close: throwing }), todo: () => true };
  const whole = inProcess(
    { "a.in": "a", "a.in.s.txt": "a" },
    { stages: { s: { ...stage, files: "*.in" } } },
  );
  expect(await whole.json()).toMatchObject({ status: 0, summary: { todo: 1 } });
  const lines = inProcess({ "s.dat": "a", "s.txt": "\nInput: a\na\n" }, { stages: { s: stage } });
  expect((await lines.json()).failures).toMatchObject([
    { kind: "threw", closing: true },
    { kind: "fixed" },
  ]);
});
