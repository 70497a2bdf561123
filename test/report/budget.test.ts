// The default report stops sorting changes into kinds when little repeats.

import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";

const CASES = 120;
/** Each case has 100 edits, so a round of sorting takes fewer cases than there are. */
const LINES = 100;

const word = (n) => `w${String(n).replace(/\d/g, (digit) => "abcdefghij"[digit])}`;
const original = (n, line) => `load ${word(n * LINES + line)}, here`;
const scrambled = (n, line) => `load ${word(n * LINES + line + 50_000)}, here`;
const renamed = (n, line) => original(n, line).replace("load", "ld");

/** Records the original outputs, and then has the stage print `lineOf(case, line)`. */
async function changedTo(lineOf) {
  let current = original;
  const run = (input) => Array.from({ length: LINES }, (_, n) => current(+input, n)).join("\n");
  const inputs = Array.from({ length: CASES }, (_, n) => `${n}\n`).join("");
  const project = withStage({ run }, { "s.dat": inputs });
  await project.run(["-u"]);
  current = lineOf;
  return async (...args) => (await project.run(args)).stdout;
}

test("where little repeats, the report has plain diffs and counts what it has not sorted", async () => {
  const stdout = await (await changedTo(scrambled))();
  expect(stdout).toMatch(/^The changes, in 120 cases:\n {2}s\.dat:1 /);
  expect(stdout).toContain("+ load wfaaaa, here");
  expect(stdout).toMatch(/stopped after 4\d cases, with 7\d not sorted\. --full sorts them all/);
  expect(stdout).toContain("1 golden: 1 failed");
});

test("a debug trace that swamps each output is not sorted to its end", async () => {
  const traced = (n, line) =>
    `[debug] visiting the node at offset ${n * LINES + line} of the current unit\n${original(n, line)}`;
  expect(await (await changedTo(traced))()).toContain("not sorted");
});

test("--full and the JSON report sort every case", async () => {
  const report = await changedTo(scrambled);
  expect(await report("--full")).toMatch(/^\d[\d,]* kinds? of change/);
  const { results } = JSON.parse(await report("--reporter", "json"));
  expect(results[0].failures.filter(({ changes }) => changes)).toHaveLength(CASES);
});

test.each([
  ["an exact edit", renamed],
  ["a new number", (n, line) => `${original(n, line)} ${n * LINES + line}`],
])("a sweep of %s is sorted to its last case", async (_, sweep) => {
  const withBug = (n, line) =>
    n === CASES - 1 && line === 7 ? sweep(n, line).replace("here", "there") : sweep(n, line);
  const stdout = await (await changedTo(withBug))();
  expect(stdout).toMatch(/here → there.* s\.dat:120 {2}◀ unlike the rest/);
  expect(stdout).not.toContain("not sorted");
});

test("one huge case does not stop the sorting of a sweep after it", async () => {
  const rewritten = (n, line) => `${word(line + 70_000)} `.repeat(3000) + word(n);
  const lineOf = (n, line) => (n === 0 ? rewritten(n, line) : renamed(n, line));
  const stdout = await (await changedTo(lineOf))();
  expect([stdout.includes("load → ld"), stdout.includes("not sorted")]).toEqual([true, false]);
});
