// The end of the report for people: its list of goldens, its summary, and its advice.

import { expect, test } from "vitest";
import { upInProcess, withStage } from "../support/in-process.js";
import { transcript, upper } from "../support/project.js";

const range = (count) => Array.from({ length: count }, (_, n) => n);

test("the summary counts the .dat files that match no stage", async () => {
  const { json } = upInProcess({ "up.dat": "a", "up.txt": upper("a"), "other.dat": "a" });
  expect(await json()).toMatchObject({ status: 1, summary: { failed: 1, filesWithoutStage: 1 } });
});

test("skipped tests are not called passed", async () => {
  const names = range(60).flatMap((n) => [`a${n}.in`, `a${n}.in.s.txt`, `b${n}.in`]);
  const { run } = withStage(
    { files: "*.in", run: (source) => source, skip: ["b*.in"] },
    Object.fromEntries(names.map((name) => [name, "x\n"])),
  );
  expect((await run()).stdout).toBe(
    "s  60 cases passed, 60 skipped\n" +
      "60 goldens and 60 tests without one: 60 passed, 60 skipped (120 cases in 120 files, 60 skipped)\n",
  );
});

test("a failing run lists the goldens that passed only with --full", async () => {
  const { run } = upInProcess({ "up1.dat": "a", "up1.txt": upper("a"), "up2.dat": "b" });
  expect((await run()).stdout).not.toContain("up1.txt");
  expect((await run(["--full"])).stdout).toContain("up1.txt");
});

test.each([
  ["added cases", range(30).map((n) => `n${n}`), []],
  ["removed cases", [], range(30).map((n) => `n${n}`)],
])("a run does not suggest accepting %s by their id", async (_, added, removed) => {
  const { run } = upInProcess({
    "up.dat": ["?", ...added].join("\n"),
    "up.txt": transcript(["?", "wrong"]) + upper(...removed),
  });
  const { stdout } = await run();
  expect([stdout.includes("--update"), stdout.includes("--accept")]).toEqual([true, false]);
});
