// A test file that holds several files.

import { expect, test } from "vitest";
import { partsOf } from "../../src/files/parts.js";
import { withStage } from "../support/in-process.js";
import { page } from "../support/manual.js";
import { outcomeOf } from "../support/project.js";

const split = /^-- (.+) --$/m;
const TEXT = "no part\n-- main.src --\nimport two\n-- lib/two.src --\nexport 2\n";
const splitting = (stage, files = { "a.txtar": TEXT }) =>
  withStage({ files: "*.txtar", split, ...stage }, files);

test.each([
  ["no separator", "a\n", {}],
  ["an empty part", "-- a --\n-- b --", { a: "", b: "" }],
  ["no final newline", "-- a --\n\nx", { a: "\nx" }],
  ["CRLF", "-- a --\r\nx\r\n-- b --\r\n", { a: "x\r\n", b: "" }],
  ["a BOM", "\ufeff-- a --\nx\n", { a: "x\n" }],
  ["a separator within a line", "-- a --\nx -- b --\n", { a: "x -- b --\n" }],
  ["a name to tidy", "--  ./a//b  --\n", { "a/b": "" }],
  ["the name __proto__", "-- __proto__ --\nx", { ["__proto__"]: "x" }],
])("a text with %s is cut into its parts", (_, text, parts) => {
  expect(partsOf(text, split)).toEqual(parts);
  expect(partsOf(text, /^-- (.+) --$/g)).toEqual(parts);
});

test.each([
  [
    "txtar",
    "note\n-- a.go --\none\n-- b/c.go --\n--- two\n",
    { "a.go": "one\n", "b/c.go": "--- two\n" },
  ],
  [
    "split-file",
    "; RUN: x\n;--- a.ll\none\n//--- b.c\n// --- two\n#--- c.s\n",
    { "a.ll": "one\n", "b.c": "// --- two\n", "c.s": "" },
  ],
  [
    "TypeScript",
    "// @strict: true\n// @filename: a.ts\none\n//@Filename:b/c.ts \r\ntwo\r\n",
    { "a.ts": "one\n", "b/c.ts": "two\r\n" },
  ],
])("the manual's pattern for %s cuts such a file", (name, text, parts) => {
  const row = new RegExp(`^\\|.*${name}.* \\| \`/(.+)/(\\w+)\` \\|$`, "m");
  const [, source, flags] = row.exec(page("docs/outputs.md"));
  // In a table, Markdown needs a backslash before a bar.
  expect(partsOf(text, new RegExp(source.replaceAll("\\|", "|"), flags))).toEqual(parts);
});

test("a function gets the whole text, and the parts in its context", async () => {
  const { run } = splitting({ run: (input, { parts }) => JSON.stringify([input, parts]) });
  expect(JSON.parse((await run(["-t", "a.txtar"])).stdout)).toEqual([
    TEXT,
    { "main.src": "import two\n", "lib/two.src": "export 2\n" },
  ]);
});

test("a command finds its own test's parts in {tmp}, byte for byte", async () => {
  const { run, bytes } = splitting(
    { command: ["sh", "-c", "find . -type f | sort; cat main.src"], cwd: "{tmp}" },
    { "a.txtar": TEXT, "b.txtar": Buffer.from("-- main.src --\ncaf\xe9\n", "latin1") },
  );
  await run(["-u"]);
  expect(["a", "b"].map((name) => bytes(`${name}.txtar.s.txt`).toString("latin1"))).toEqual([
    "./lib/two.src\n./main.src\nimport two\n",
    "./main.src\ncaf\xe9\n",
  ]);
});

test("the functions for command and todo get the parts too", async () => {
  const stage = {
    command: (_, { parts }) => ["echo", ...Object.keys(parts)],
    todo: (_, { parts }) => "broken" in parts,
  };
  const suite = splitting(stage, { "a.txtar": TEXT, "b.txtar": "-- broken --\n" });
  expect((await suite.json(["-u"])).summary).toMatchObject({ failed: 0, todo: 1 });
  expect(suite.read("a.txtar.s.txt")).toBe("main.src lib/two.src\n");
});

test.each([
  ["a", "is used twice"],
  ["./a", "is used twice"],
  ["a/b", "needs one name to be both a file and a folder"],
  ["../b", "would leave its folder"],
  [" ", "is not the name of a file"],
])("a second part named %j is an error with its line", async (name, problem) => {
  for (const stage of [{ run: () => "" }, { command: "true" }]) {
    const { run, has } = splitting(stage, {
      "a.txtar": `-- a --\nx\n-- ${name} --\n`,
      "b.txtar": "",
    });
    const { status, stdout } = await run(["-u"]);
    expect(stdout).toContain(`a.txtar:3: the name of the part "${name.trim()}" ${problem}`);
    expect([status, has("a.txtar.s.txt"), has("b.txtar.s.txt")]).toEqual([1, false, true]);
  }
});

test("each case of an inline file has its own parts", async () => {
  const corpus = (one, two) =>
    `run\n-- a --\none\n----\n${one}\n\nrun\n-- b --\ntwo\n----\n${two}\n`;
  const { run, read } = splitting(
    { format: "datadriven", run: (_, { parts }) => Object.keys(parts).join() },
    { "a.txtar": corpus("old", "old") },
  );
  await run(["-u"]);
  expect(read("a.txtar")).toBe(corpus("a", "b"));
});

test("a part that a command has rewritten may be an output", async () => {
  const suite = splitting(
    { command: "sort -o {tmp}/list {tmp}/list", golden: { list: "{name}.sorted" } },
    { "a.txtar": "-- list --\nb\na\n", "a.sorted": "a\nb\n" },
  );
  expect(await outcomeOf(suite)).toEqual([0]);
});

test.each([
  ["a function", { run: (_, { parts }) => (parts.b?.includes("boom") ? parts.no.such : "") }],
  ["a command", { command: ["sh", "-c", "! grep -qs boom b"], cwd: "{tmp}", exit: 0 }],
])("--shrink keeps the separator that %s needs", async (_, stage) => {
  const { run } = splitting(stage, { "a.txtar": "-- a --\nboom\n-- b --\nx\nboom\n-- c --\ny\n" });
  expect(await run(["--shrink", "a.txtar"])).toMatchObject({ status: 0, stdout: "-- b --\nboom" });
});
