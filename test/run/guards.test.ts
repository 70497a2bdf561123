// What a fault, a mark or a filter may not hide.

import { expect, test } from "vitest";
import { inProcess, upInProcess } from "../support/in-process.js";
import { linesAndKinds, transcript, upper } from "../support/project.js";

const throwing = () => {
  throw new Error("no");
};
const run = (input) => (input === "throw" ? throwing() : input.toUpperCase());
const staged = (stage, files) => inProcess(files, { stages: { s: stage } });
const outcomeOf = async ({ json }, args) => {
  const { status, failures } = await json(args);
  return [status, ...linesAndKinds(failures)];
};

test("a fault before the selected case counts in a session", async () => {
  const files = { "s.dat": "throw\nb", "s.txt": upper("throw", "b") };
  const suite = staged({ open: () => ({ run }) }, files);
  expect(await outcomeOf(suite, ["s.dat:2"])).toEqual([1, [1, "threw"]]);
});

test("another case's fault does not count where it runs only to place the selected one", async () => {
  const suite = staged({ run }, { "s.dat": "throw\nb", "s.txt": upper("b") });
  expect(await outcomeOf(suite, ["s.dat:2"])).toEqual([0]);
});

test("a selected case's fault stands, though it passes when all run to place it", async () => {
  let calls = 0;
  const suite = staged(
    { run: (input) => (calls++ === 0 ? throwing() : run(input)) },
    { "s.dat": "a\nb", "s.txt": upper("b") },
  );
  expect([await outcomeOf(suite, ["s.dat:2"]), calls]).toEqual([[1, [2, "threw"]], 3]);
});

test.each([
  ["a todo", "# regtest: todo\nthrow", [1, [2, "removed"]]],
  ["a fault", "throw", [1, [1, "removed"], [1, "threw"]]],
])("a removed case is not hidden by %s after it", async (_, dat, outcome) => {
  const suite = staged({ run }, { "s.dat": dat, "s.txt": upper("gone", "throw") });
  expect(await outcomeOf(suite)).toEqual(outcome);
});

test("a case that prints nothing can still be removed, or added", async () => {
  const suite = staged({ run: () => "" }, { "s.dat": "a", "s.txt": "\nInput: a\n\nInput: b\n" });
  expect(await outcomeOf(suite)).toEqual([1, [1, "removed"]]);
  suite.write("s.dat", "a\nb\nc");
  expect(await outcomeOf(suite)).toEqual([1, [3, "added"]]);
});

test("a golden that cannot be read is an error", async () => {
  const { json } = staged({ files: "*.in", run }, { "a.in": "a", "a.in.s.txt": "A\0\0" });
  expect(await json()).toMatchObject({ status: 1, results: [{ status: "error" }] });
});

test("a missing golden does not hide a fault", async () => {
  const { results, failures } = await staged({ run }, { "s.dat": "a\nthrow" }).json();
  expect([results[0].status, failures.at(-1).kind]).toEqual(["fail", "threw"]);
});

test("a missing golden does not hide a todo that passes", async () => {
  const suite = staged(
    { run: (input) => ({ text: input, quiet: input === "b" }) },
    { "s.dat": "a\n# regtest: todo\nb" },
  );
  expect(await outcomeOf(suite)).toEqual([1, [3, "fixed"]]);
});

test("a file with no case still needs a golden", async () => {
  const { status, results } = await upInProcess({
    "up1.dat": "a",
    "up1.txt": upper("a"),
    "up2.dat": "# nothing yet",
  }).json();
  expect([status, results[1].status]).toEqual([1, "missing"]);
});

test("a todo is not fixed while it fails in one view", async () => {
  const { json } = staged(
    { run, secondView: true },
    { "s.dat": "# regtest: todo\na", "s.txt": upper("a"), "s.out": transcript(["a", "other"]) },
  );
  expect(await json()).toMatchObject({ status: 0, summary: { todo: 1 } });
});

test("a right first view does not pass a wrong second one", async () => {
  const { status, results } = await staged(
    { run, secondView: true },
    { "s.dat": "a", "s.txt": upper("a"), "s.out": transcript(["a", "other"]) },
  ).json();
  expect([status, results.map(({ status }) => status)]).toEqual([1, ["pass", "fail"]]);
});

test("a golden that lacks only the footer fails", async () => {
  const { json } = staged({ run, footer: "end" }, { "s.dat": "a", "s.txt": upper("a") });
  expect(await json()).toMatchObject({ status: 1, failures: [{ closing: true }] });
});

test("marks outside the selection are not counted", async () => {
  const { json } = upInProcess({ "up.dat": "a\n# regtest: skip\nb", "up.txt": upper("a") });
  expect(await json(["up.dat:1"])).toMatchObject({ status: 0, summary: { cases: 1, skipped: 0 } });
});

test("a skipped case does not run, though the stage has it as a todo", async () => {
  const ran = [];
  const { json } = staged(
    { run: (input) => String(ran.push(input)), todo: (input) => input === "b" },
    { "s.dat": "a\n# regtest: skip\nb", "s.txt": transcript(["a", 1]) },
  );
  expect([(await json()).summary, ran]).toMatchObject([{ skipped: 1, todo: 0 }, ["a"]]);
});

test("a glob that marks an included file excuses only that file's cases", async () => {
  const suite = staged(
    { run, todo: ["part.inc"] },
    { "s.dat": "a\n%include part.inc", "part.inc": "b", "s.txt": transcript(["a", 0], ["b", 0]) },
  );
  expect(await outcomeOf(suite)).toEqual([1, [1, "changed"]]);
});

test("a test for a mark that throws is an error, on its case's line", async () => {
  const { status, results } = await staged(
    { run, skip: (input) => input === "b" && throwing() },
    { "s.dat": "a\nb", "s.txt": upper("a", "b") },
  ).json();
  expect([status, results[0].error]).toEqual([
    1,
    expect.stringMatching(/^s.dat:2: stages.s.skip failed/),
  ]);
});

test("under normalize: json, two texts that are not JSON are compared as they are", async () => {
  const suite = staged(
    { files: "*.in", command: "cat", normalize: "json" },
    { "a.in": "new", "a.in.s.txt": "old" },
  );
  expect(await outcomeOf(suite)).toEqual([1, [1, "changed"]]);
});

test("a normalize function is asked about texts that differ only in space", async () => {
  const suite = staged(
    { run: () => "a  b", normalize: (text) => text.replace(/ +/g, " ") },
    { "s.dat": "a", "s.txt": transcript(["a", "a b"]) },
  );
  expect(await outcomeOf(suite)).toEqual([0]);
});

test.each([
  ["undefined, as JSON", { run: () => undefined, normalize: "json" }, "must return a string"],
  ["a text that is no string", { run: () => ({ text: 1 }) }, "must return a string"],
  ["too much", { run: () => "x".repeat(2 ** 24 + 1) }, "over the limit of 16 MiB"],
  ["no session", { open: () => ({}) }, "must return an object with a run function"],
])("a stage that returns %s is not recorded", async (_, stage, message) => {
  const { json, has } = staged(stage, { "s.dat": "a" });
  const { status, failures } = await json(["-u"]);
  expect([status, has("s.txt"), failures[0].message]).toEqual([
    1,
    false,
    expect.stringContaining(message),
  ]);
});

test("a shard of nothing cannot pass", async () => {
  expect((await upInProcess({}).run(["--shard", "1/2"])).status).toBe(2);
});

test("-t takes no line, and -to prints the second view", async () => {
  const suite = staged(
    { run: () => ({ text: "one", out: () => "two" }), secondView: true },
    { "s.dat": "a" },
  );
  expect(await suite.run(["-t", "s.dat:1"])).toMatchObject({ status: 2, stdout: "" });
  expect((await suite.run(["-to", "s.dat"])).stdout).toBe(transcript(["a", "two"]));
});

test("a golden that lacks only what a command prints before its first case fails", async () => {
  const command = ["sh", "-c", "echo banner; echo; echo Input: a", "{file}"];
  const { run } = staged({ command }, { "s.dat": "a", "s.txt": "\nInput: a\n" });
  expect((await run()).status).toBe(1);
});

test("a command that takes the whole file still prints its skipped cases, which are excused", async () => {
  const { json } = staged(
    { command: ["sh", "-c", "cat printed", "{file}"] },
    { "s.dat": "# regtest: skip\na\nb", "s.txt": upper("b"), printed: upper("a", "b") },
  );
  expect(await json()).toMatchObject({ status: 0, summary: { skipped: 1 } });
});

test("a pattern in a cram file is held against the escaped line", async () => {
  const text = "  $ printf 'a\\tb\\n'\n  a.b (re)\n";
  const suite = staged({ files: "*.t", format: "cram" }, { "a.t": text });
  expect(await outcomeOf(suite)).toEqual([1, [1, "changed"]]);
});
