// What counts under a filter or a shard, and what does not.

import { expect, test } from "vitest";
import { upInProcess, withStage } from "../support/in-process.js";
import { outcomeOf, upper } from "../support/project.js";

const throwing = () => {
  throw new Error("no");
};
const run = (input) => (input === "throw" ? throwing() : input.toUpperCase());

test("a fault before the selected case counts in a session", async () => {
  const files = { "s.dat": "throw\nb", "s.txt": upper("throw", "b") };
  const suite = withStage({ open: () => ({ run }) }, files);
  expect(await outcomeOf(suite, ["s.dat:2"])).toEqual([1, [1, "threw"]]);
});

test("another case's fault does not count where it runs only to place the selected one", async () => {
  const suite = withStage({ run }, { "s.dat": "throw\nb", "s.txt": upper("b") });
  expect(await outcomeOf(suite, ["s.dat:2"])).toEqual([0]);
});

test("a selected case's fault stands, though it passes when all run to place it", async () => {
  let calls = 0;
  const suite = withStage(
    { run: (input) => (calls++ === 0 ? throwing() : run(input)) },
    { "s.dat": "a\nb", "s.txt": upper("b") },
  );
  expect([await outcomeOf(suite, ["s.dat:2"]), calls]).toEqual([[1, [2, "threw"]], 3]);
});

test("marks outside the selection are not counted", async () => {
  const { json } = upInProcess({ "up.dat": "a\n# regtest: skip\nb", "up.txt": upper("a") });
  expect(await json(["up.dat:1"])).toMatchObject({ status: 0, summary: { cases: 1, skipped: 0 } });
});

test("a shard of nothing cannot pass", async () => {
  expect((await upInProcess({}).run(["--shard", "1/2"])).status).toBe(2);
});

test("a shard that has failed fails again with --failed", async () => {
  const { run } = withStage(
    { files: "*.in", run: () => "a" },
    { "a.in": "", "a.in.s.txt": "a", "b.in": "" },
  );
  const statuses = [];
  for (const flags of [["2/2"], ["2/2", "--failed"], ["1/2", "--failed"]])
    statuses.push((await run(["--shard", ...flags])).status);
  expect(statuses).toEqual([1, 1, 0]);
});

test("--prune deletes an orphan under a filter too", async () => {
  const { run, has } = upInProcess({ "up.dat": "a", "up.txt": upper("a"), "expected/up9.txt": "" });
  const { status } = await run(["--prune", "-g", "a"]);
  expect([status, has("expected/up9.txt"), has("up.txt")]).toEqual([0, false, true]);
});

test.each([
  ["s.dat", "s.dat:2"],
  ["s.dat:2", "s.dat"],
  [".", "s.dat:2"],
])("the paths %s and %s check the whole file", async (...paths) => {
  const suite = withStage({ run }, { "s.dat": "a\nb", "s.txt": upper("a", "b").replace("A", "X") });
  expect(await outcomeOf(suite, paths)).toEqual([1, [1, "changed"]]);
});
