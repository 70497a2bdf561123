// A golden that several stages share is written only if all of them would pass with it.

import { symlinkSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { inProcess } from "../support/in-process.js";

const throwing = () => {
  throw new Error("no");
};

test.each([[[]], [["--stage", "good"]]])(
  "it is kept if the other stage throws: %j",
  async (args) => {
    const stage = { files: "*.in", golden: "{name}.out" };
    const { json, read } = inProcess(
      { "a.in": "x", "a.out": "old\n" },
      { stages: { good: { ...stage, run: () => "new" }, bad: { ...stage, run: throwing } } },
    );
    const { status, failures } = await json(["-u", ...args]);
    expect([status, read("a.out"), failures[0].message]).toEqual([
      1,
      "old\n",
      "not written, because the stage bad shares this golden and has failed",
    ]);
  },
);

test("it is kept if the new text would change the other stage's cases", async () => {
  const marked = (sign) => ({
    read: (text) =>
      Array.from(text.matchAll(new RegExp(`(\\w+)${sign}(.*)`, "dg")), (match) => ({
        line: 1,
        input: match[1],
        expected: match[2],
        span: match.indices[2],
      })),
  });
  const text = "a=old\nb:kept\n";
  const { json, read } = inProcess(
    { "a.in": text },
    {
      stages: {
        equals: { files: "*.in", format: marked("="), run: () => "c:d" },
        colon: { files: "*.in", format: marked(":"), run: () => "kept" },
      },
    },
  );
  const { status, results } = await json(["-u"]);
  expect([status, read("a.in"), results[0].error]).toEqual([
    1,
    text,
    "cannot write a.in: that would change the cases of the stage colon, which reads the same file; edit it by hand",
  ]);
});

test.each([
  ["old", "old\n"],
  ["new", "new\n"],
])("a stage whose golden is a link to it has its say: it prints %s", async (output, after) => {
  const stage = (text) => ({ files: "*.in", golden: "{name}.{stage}", run: () => `${text}\n` });
  const { run, read, path } = inProcess(
    { "x.in": "x", "x.a": "old\n" },
    { stages: { a: stage("new"), b: stage(output) } },
  );
  symlinkSync("x.a", path("x.b"));
  await run(["-u", "--stage", "a"]);
  expect([read("x.a"), (await run(["--stage", "b"])).status]).toEqual([after, 0]);
});

test.each([[["--stage", "a"]], [["a.t"]], [["a.t:1"]], [[]]])(
  "so has a test file that is a link to it: %j",
  async (args) => {
    const text = "  $ echo $TESTFILE\n  b.t\n";
    const { run, read, path } = inProcess(
      { "a.t": text },
      { stages: { a: { files: "a.t", format: "cram" }, b: { files: "b.t", format: "cram" } } },
    );
    symlinkSync("a.t", path("b.t"));
    const { status, stdout } = await run(["-u", ...args]);
    expect([status, read("a.t")]).toEqual([1, text]);
    expect(stdout).toContain("the stages differ");
  },
);

test("a link of the same stage that agrees does not stop an update", async () => {
  const { run, read, path } = inProcess(
    { "a.t": "  $ echo new\n  old\n" },
    { stages: { s: { files: "*.t", format: "cram" } } },
  );
  symlinkSync("a.t", path("b.t"));
  expect([(await run(["-u", "a.t"])).status, read("b.t")]).toEqual([0, "  $ echo new\n  new\n"]);
});

const layered = (files, a, b, more = {}) =>
  inProcess(
    { "x.in": "x", "x.base": "base\n", ...files },
    {
      stages: {
        a: { files: "*.in", golden: "{name}.out", run: () => a, ...more },
        b: { files: "*.in", golden: ["{name}.out", "{name}.base"], run: () => b, ...more },
      },
    },
  );

test.each([
  ["new", [], false],
  ["new", ["--stage", "a"], false],
  ["base", ["--stage", "a"], true],
])(
  "a new golden may hide another's only if that still passes: %s %j",
  async (text, args, isMade) => {
    const { run, has } = layered({}, text, "base");
    const { status } = await run(["-u", ...args]);
    expect([status === 0, has("x.out")]).toEqual([isMade, isMade]);
    expect((await run(["--stage", "b"])).status).toBe(0);
  },
);

test("it is not removed if that would uncover another stage's later golden", async () => {
  const { run, has } = layered({ "x.out": "old\n" }, "", "", { missing: "empty" });
  const { status } = await run(["-u", "--stage", "a"]);
  expect([status, has("x.out")]).toEqual([1, true]);
});

test.each([
  ["steady", ["new\n", "new\n"], 0, "new\n"],
  ["flaky", ["new\n", "other\n"], 1, "old\n"],
])(
  "--repeat repeats the stage that is not selected: %s",
  async (_, [first, later], status, golden) => {
    const shared = { files: "*.in", golden: "{name}.out" };
    const b = vi.fn(() => later).mockReturnValueOnce(first);
    const { run, read } = inProcess(
      {
        "x.in": "x",
        "x.out": "old\n",
      },
      { stages: { a: { ...shared, run: () => "new\n" }, b: { ...shared, run: b } } },
    );
    const result = await run(["-u", "--repeat", "2", "--stage", "a"]);
    expect([result.status, read("x.out")]).toEqual([status, golden]);
  },
);

test("under -w, a golden is written if each stage would pass with it under -w", async () => {
  const printing = (text) => ({ files: "*.in", golden: "{file}.out", run: () => text });
  const { run, read } = inProcess(
    { "a.in": "", "a.in.out": "x = 1\n" },
    { stages: { wide: printing("x = 2\n"), tight: printing("x=2\n") } },
  );
  expect([(await run(["-w", "-u"])).status, read("a.in.out")]).toEqual([0, "x = 2\n"]);
});

test("a golden that another stage needs is not removed for being empty", async () => {
  const stage = { files: "*.in", golden: "{name}.out", run: () => "" };
  const { run, has } = inProcess(
    { "a.in": "a", "a.out": "old\n" },
    { stages: { lax: { ...stage, missing: "empty" }, strict: stage } },
  );
  await run(["-u", "--stage", "lax"]);
  expect(has("a.out")).toBe(true);
});

test("a stage in which the case is a todo has no say in a shared golden", async () => {
  const stage = { files: "*.in", golden: "{name}.out" };
  const { run, read } = inProcess(
    { "a.in": "a", "a.out": "old\n" },
    {
      stages: {
        good: { ...stage, run: () => "new\n" },
        bad: { ...stage, run: () => "wrong\n", todo: () => true },
      },
    },
  );
  expect([(await run(["-u"])).status, read("a.out")]).toEqual([0, "new\n"]);
});

test("stages that share only one stream's golden must agree on it", async () => {
  const stage = (word) => ({
    files: "*.in",
    command: ["echo", word],
    golden: { stdout: "{name}.out", stderr: `{name}.${word}` },
  });
  const { run, read } = inProcess(
    { "a.in": "", "a.out": "old\n", "a.one": "", "a.two": "" },
    { stages: { one: stage("one"), two: stage("two") } },
  );
  expect([(await run(["-u", "--stage", "one"])).status, read("a.out")]).toEqual([1, "old\n"]);
});

test("a stage that --bail has not reached still has its say", async () => {
  const stage = { files: "*.in", golden: "{name}.out" };
  const { run, read } = inProcess(
    { "a.in": "", "a.out": "old\n" },
    {
      stages: {
        first: { ...stage, run: () => "new\n" },
        broken: { files: "*.in", run: () => undefined },
        last: { ...stage, run: () => "old\n" },
      },
    },
  );
  expect([(await run(["-u", "--bail", "-j", "1"])).status, read("a.out")]).toEqual([1, "old\n"]);
});
