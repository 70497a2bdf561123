// A protected stage's expected texts change only in a run whose `--stage` names it.

import { describe, expect, test } from "vitest";
import { inProcess, withStage } from "../support/in-process.js";
import { transcript, upper, want } from "../support/project.js";

const run = (input) => input.toUpperCase();
function guarded(files, keys = {}) {
  const isCommand = keys.command || keys.format === "cram";
  return withStage({ protected: true, ...(!isCommand && { run }), ...keys }, files);
}

describe.each([
  ["a .dat", {}, { "s.dat": "a\n" }, "s.txt", (text) => transcript(["a", text])],
  ["a file", { files: "*.in" }, { "a.in": "a\n" }, "a.in.s.txt", (text) => `${text}\n`],
  [
    "an inline file",
    { files: "*.dd", format: "datadriven" },
    { "a.dd": "say\na\n----\n" },
    "a.dd",
    (text) => `say\na\n----\n${text}\n`,
  ],
  [
    "cram",
    { files: "*.t", format: "cram" },
    { "a.t": "  $ echo A\n" },
    "a.t",
    (text) => `  $ echo A\n  ${text}\n`,
  ],
])("in %s", (_, keys, tests, golden, holding) => {
  const recorded = () => guarded({ ...tests, [golden]: holding("right") }, keys);

  test("--update and --accept leave a text, and say how to change it", async () => {
    const { json, read } = recorded();
    const { changes, failures } = await json();
    expect(failures).toMatchObject([
      { readOnly: true, message: expect.stringContaining("--stage s") },
    ]);
    for (const args of [["-u"], ["-u", Object.keys(tests)[0]], ["--accept", changes[0].id]])
      expect([(await json(args)).status, read(golden)]).toEqual([1, holding("right")]);
  });

  test("--review leaves a text", async () => {
    const { run, read } = recorded();
    await run(["--review"], { isTerminal: true, input: "aaq" });
    expect(read(golden)).toBe(holding("right"));
  });

  test.each(["-u", "--accept"])("%s changes a text if --stage names the stage", async (flag) => {
    const { json, read } = recorded();
    const ids = flag === "-u" ? [] : [(await json()).changes[0].id];
    expect([(await json([flag, ...ids, "--stage", "s"])).status, read(golden)]).toEqual([
      0,
      holding("A"),
    ]);
  });

  test("a new case is recorded", async () => {
    const { run, read } = guarded(tests, keys);
    expect([(await run(["-u"])).status, read(golden)]).toEqual([0, holding("A")]);
  });
});

test("in one .dat, a new case is recorded, and a changed and a removed entry stay", async () => {
  const golden = transcript(["a", "right"]) + upper("long gone");
  const { run, read } = guarded({ "s.dat": "a\n+\n", "s.txt": golden });
  expect([(await run(["-u"])).status, read("s.txt")]).toEqual([1, golden + upper("+")]);
});

test("the text after the last case is protected, and so is the second view", async () => {
  const files = {
    "s.dat": "a\n",
    "s.txt": `${upper("a")}right\n`,
    "s.out": `${transcript(["a", "right"])}end\n`,
  };
  const { run, read } = guarded(files, { footer: "end", secondView: true });
  expect([(await run(["-u"])).status, ...Object.keys(files).map(read)]).toEqual([
    1,
    ...Object.values(files),
  ]);
});

test('under missing: "empty", the empty text is protected', async () => {
  const { run, has } = guarded({ "a.in": "a" }, { files: "*.in", missing: "empty" });
  expect([(await run(["-u"])).status, has("a.in.s.txt")]).toEqual([1, false]);
});

test.each([
  ["reworded", {}, { "s.dat": "say one two\n", "s.txt": transcript(["print one two", "right"]) }],
  ["in a renamed .dat", {}, { "s2.dat": "a\n", "s1.txt": transcript(["a", "right"]) }],
  ["in a moved file", { files: "**/*.in" }, { "new/a.in": "a", "old/a.in.s.txt": "right\n" }],
  [
    "reworded, beside a todo whose text moves to want lines",
    {},
    {
      "s.dat": "say one two\n# regtest: todo\nbug\n",
      "s.txt": transcript(["print one two", "right"], ["bug", "fixed"]),
    },
  ],
])("a case that is %s does not get a new output", async (_, keys, files) => {
  const { json } = guarded(files, keys);
  await json(["-u", "--prune"]);
  expect(await json()).toMatchObject({
    status: 1,
    failures: [{ kind: "changed", expected: "right\n" }],
  });
});

test("a moved file with the same output gets its new golden", async () => {
  const { run, read } = guarded({ "new/a.in": "a", "old/a.in.s.txt": "A" }, { files: "**/*.in" });
  expect([(await run(["-u", "--prune"])).status, read("new/a.in.s.txt")]).toEqual([0, "A"]);
});

test("a marked case's text moves to want lines, since that does not change it", async () => {
  const { run, read } = guarded({
    "s.dat": "# regtest: todo\na\n",
    "s.txt": transcript(["a", "right"]),
  });
  expect([(await run(["-u"])).status, read("s.dat")]).toEqual([
    0,
    `# regtest: todo\n${want("right")}a\n`,
  ]);
});

test("naming one stage does not unlock another, and a stage that is not protected is updated", async () => {
  const old = transcript(["x", "old"]);
  const stages = { a: { run, protected: true }, b: { run, protected: true }, c: { run } };
  const files = Object.keys(stages).flatMap((name) => [
    [`${name}.dat`, "x"],
    [`${name}.txt`, old],
  ]);
  const suite = inProcess(Object.fromEntries(files), { stages });
  await suite.run(["-u"]);
  await suite.run(["-u", "--stage", "b"]);
  expect(["a.txt", "b.txt", "c.txt"].map(suite.read)).toEqual([old, upper("x"), upper("x")]);
});

test.each([
  ["a file", { files: "*.in", golden: "{name}.out" }, { "a.in": "a", "a.out": "right" }, "a.out"],
  [
    "an inline file",
    { files: "*.dd", format: "datadriven" },
    { "a.dd": "say\na\n----\nright\n" },
    "a.dd",
  ],
])(
  "in %s, another stage cannot change a golden that it shares with a protected one",
  async (_, keys, files, golden) => {
    const suite = inProcess(files, {
      stages: { spec: { ...keys, run, protected: true }, free: { ...keys, run } },
    });
    for (const args of [[], ["--stage", "free"]])
      expect([(await suite.run(["-u", ...args])).status, suite.read(golden)]).toEqual([
        1,
        files[golden],
      ]);
    expect((await suite.run(["-u", "--stage", "free", "--stage", "spec"])).status).toBe(0);
    expect(suite.read(golden)).toContain("A");
  },
);

test("a new exit status needs both --stage and --accept", async () => {
  const { json, read } = guarded(
    { "a.sh": "exit 1", "a.sh.s.txt": "" },
    { files: "*.sh", command: "sh" },
  );
  const accept = ["--accept", (await json()).changes[0].id];
  for (const args of [accept, ["-u", "--stage", "s"]])
    expect([(await json(args)).status, read("a.sh.s.txt")]).toEqual([1, ""]);
  expect([(await json([...accept, "--stage", "s"])).status, read("a.sh.s.txt")]).toEqual([
    0,
    "[exit 1]\n",
  ]);
});
