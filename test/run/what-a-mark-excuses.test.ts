// A mark excuses its own case, and nothing else.

import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";
import { outcomeOf, transcript, upper } from "../support/project.js";

const throwing = () => {
  throw new Error("no");
};
const run = (input) => (input === "throw" ? throwing() : input.toUpperCase());

test.each([
  ["a todo", "# regtest: todo\nthrow", [1, [2, "removed"]]],
  ["a fault", "throw", [1, [1, "removed"], [1, "threw"]]],
])("a removed case is not hidden by %s after it", async (_, dat, outcome) => {
  const suite = withStage({ run }, { "s.dat": dat, "s.txt": upper("gone", "throw") });
  expect(await outcomeOf(suite)).toEqual(outcome);
});

test("a missing golden does not hide a todo that passes", async () => {
  const suite = withStage(
    { run: (input) => ({ text: input, quiet: input === "b" }) },
    { "s.dat": "a\n# regtest: todo\nb" },
  );
  expect(await outcomeOf(suite)).toEqual([1, [1, "added"], [3, "fixed"]]);
});

test("a todo is not fixed while it fails in one view", async () => {
  const { json } = withStage(
    { run, secondView: true },
    { "s.dat": "# regtest: todo\na", "s.txt": upper("a"), "s.out": transcript(["a", "other"]) },
  );
  expect(await json()).toMatchObject({ status: 0, summary: { todo: 1 } });
});

test("a skipped case does not run, though the stage has it as a todo", async () => {
  const ran = [];
  const { json } = withStage(
    { run: (input) => String(ran.push(input)), todo: (input) => input === "b" },
    { "s.dat": "a\n# regtest: skip\nb", "s.txt": transcript(["a", 1]) },
  );
  expect([(await json()).summary, ran]).toMatchObject([{ skipped: 1, todo: 0 }, ["a"]]);
});

test("a glob that marks an included file excuses only that file's cases", async () => {
  const suite = withStage(
    { run, todo: ["part.inc"] },
    { "s.dat": "a\n%include part.inc", "part.inc": "b", "s.txt": transcript(["a", 0], ["b", 0]) },
  );
  expect(await outcomeOf(suite)).toEqual([1, [1, "changed"]]);
});

test("a test for a mark that throws is an error, on its case's line", async () => {
  const { status, results } = await withStage(
    { run, skip: (input) => input === "b" && throwing() },
    { "s.dat": "a\nb", "s.txt": upper("a", "b") },
  ).json();
  expect([status, results[0].error]).toEqual([
    1,
    expect.stringMatching(/^s.dat:2: stages.s.skip failed/),
  ]);
});

test("a command that takes the whole file still prints its skipped cases, which are excused", async () => {
  const { json } = withStage(
    { command: ["sh", "-c", "cat printed", "{file}"] },
    { "s.dat": "# regtest: skip\na\nb", "s.txt": upper("b"), printed: upper("a", "b") },
  );
  expect(await json()).toMatchObject({ status: 0, summary: { skipped: 1 } });
});
