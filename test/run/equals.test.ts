// A stage's `equals` decides whether a text that differs still passes.

import { expect, test, vi } from "vitest";
import { inProcess, withStage } from "../support/in-process.js";
import { contentsOf, outcomeOf, transcript, want } from "../support/project.js";

const equals = (expected, actual) => Math.abs(expected - actual) < 1;
const echo = (input) => input;
const oneFile = (stage, input, golden) =>
  withStage(
    { files: "*.in", run: echo, equals, ...stage },
    { "a.in": input, "a.in.s.txt": golden },
  );

test.each([
  ["a .dat", {}, { "s.dat": "1\n2" }, "s.txt", (a, b) => transcript(["1", a], ["2", b])],
  [
    "an inline file",
    { files: "*.dd", format: "datadriven" },
    {},
    "a.dd",
    (a, b) => `run\n1\n----\n${a}\n\nrun\n2\n----\n${b}\n`,
  ],
])(
  "in %s, an update rewrites only the text that is not equal",
  async (_, stage, files, name, text) => {
    const suite = withStage(
      { run: echo, equals, ...stage },
      { ...files, [name]: text("1.5", "9") },
    );
    expect((await suite.json()).failures).toMatchObject([{ expected: "9\n", actual: "2\n" }]);
    expect([await outcomeOf(suite, ["-u"]), suite.read(name)]).toEqual([[0], text("1.5", "2")]);
  },
);

test("each of several outputs is judged alone, and bytes are never asked about", async () => {
  const run = () => ({ near: "1", far: "1", bin: Buffer.from("1"), gen: { near: "1" } });
  const golden = { near: "o/near", far: "o/far", bin: "o/bin", gen: "o/gen/" };
  const suite = withStage(
    { files: "*.in", golden, run, equals },
    { "a.in": "", "o/near": "1.5", "o/far": "9", "o/bin": "1.5", "o/gen/near": "1.5" },
  );
  await suite.run(["-u"]);
  expect(contentsOf(suite.path("o"))).toEqual({
    near: "1.5",
    far: "1",
    bin: "1",
    "gen/near": "1.5",
  });
});

test("it gets the golden and then the output, after normalize, and only if they differ", async () => {
  const asked = vi.fn(async () => true);
  const suite = withStage(
    { run: echo, equals: asked, normalize: (text) => text.toLowerCase() },
    { "s.dat": "Same\nOutput", "s.txt": transcript(["Same", "SAME"], ["Output", "Golden"]) },
  );
  expect([await outcomeOf(suite), asked.mock.calls]).toEqual([[0], [["golden\n", "output\n"]]]);
});

test.each([
  ["returns a list", () => [], "equals: it must return true or false, but returned object"],
  ["returns nothing", () => {}, "equals: it must return true or false, but returned undefined"],
  ["throws", () => JSON.parse("{"), "equals: SyntaxError"],
])("one that %s fails the case, and an update leaves the golden", async (_, equals, message) => {
  const { json, read } = oneFile({ equals }, "1", "2");
  expect([(await json(["-u"])).failures, read("a.in.s.txt")]).toMatchObject([
    [{ kind: "threw", message: expect.stringContaining(message) }],
    "2",
  ]);
});

test.each([
  ["a missing golden", { files: "*.in", run: echo }, { "a.in": "1" }],
  ["a new case", { run: echo }, { "s.dat": "1\n2", "s.txt": transcript(["1", "1"]) }],
  [
    "a case that is gone",
    { run: echo },
    { "s.dat": "1", "s.txt": transcript(["1", "1"], ["2", "2"]) },
  ],
  ["a throw", { files: "*.in", run: JSON.parse }, { "a.in": "{", "a.in.s.txt": "1" }],
  ["a wrong exit", { files: "*.in", command: "false", exit: 0 }, { "a.in": "", "a.in.s.txt": "1" }],
  [
    "an output that is gone",
    { files: "*.in", golden: { out: "a.out" }, run: () => ({}) },
    { "a.in": "", "a.out": "1" },
  ],
])("it cannot excuse %s", async (_, stage, files) => {
  expect((await withStage({ ...stage, equals: () => true }, files).run()).status).toBe(1);
});

test("it is asked about want lines, and a todo that it passes is fixed", async () => {
  const dat = `${want("1.5")}1\n${want("9")}2\n# regtest: todo\n${want("3.5")}3\n`;
  const suite = withStage({ run: echo, equals }, { "s.dat": dat, "s.txt": "" });
  expect(await outcomeOf(suite)).toEqual([1, [4, "changed"], [7, "fixed"]]);
});

test.each([
  ["1.5", [0]],
  ["9", [1, [1, "flaky"]]],
])("it decides whether a second run that gives %s is flaky", async (second, outcome) => {
  let runs = 0;
  const suite = oneFile({ run: () => (runs++ % 2 ? second : "1") }, "", "1");
  expect(await outcomeOf(suite, ["--repeat", "2"])).toEqual(outcome);
});

test("a shared golden is written if each stage passes with it by its own rule", async () => {
  const stage = (output, more) => ({ files: "*.in", golden: "a.out", run: () => output, ...more });
  const { run, read } = inProcess(
    { "a.in": "", "a.out": "9" },
    { stages: { exact: stage("1"), fast: stage("1.5", { equals }) } },
  );
  expect([(await run(["-u", "--stage", "exact"])).status, read("a.out")]).toEqual([0, "1"]);
  expect((await run()).status).toBe(0);
});
