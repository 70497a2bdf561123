// A golden that is missing, unreadable or right only in part does not pass.

import { expect, test } from "vitest";
import { upInProcess, withStage } from "../support/in-process.js";
import { outcomeOf, transcript, upper } from "../support/project.js";

const throwing = () => {
  throw new Error("no");
};
const run = (input) => (input === "throw" ? throwing() : input.toUpperCase());

test("a case that prints nothing can still be removed, or added", async () => {
  const suite = withStage({ run: () => "" }, { "s.dat": "a", "s.txt": "\nInput: a\n\nInput: b\n" });
  expect(await outcomeOf(suite)).toEqual([1, [1, "removed"]]);
  suite.write("s.dat", "a\nb\nc");
  expect(await outcomeOf(suite)).toEqual([1, [3, "added"]]);
});

test("a golden that cannot be read is an error", async () => {
  const { json } = withStage({ files: "*.in", run }, { "a.in": "a", "a.in.s.txt": "A\0\0" });
  expect(await json()).toMatchObject({ status: 1, results: [{ status: "error" }] });
});

test("a missing golden does not hide a fault", async () => {
  const { results, failures } = await withStage({ run }, { "s.dat": "a\nthrow" }).json();
  expect([results[0].status, failures.at(-1).kind]).toEqual(["fail", "threw"]);
});

test("a file with no case still needs a golden", async () => {
  const { status, results } = await upInProcess({
    "up1.dat": "a",
    "up1.txt": upper("a"),
    "up2.dat": "# nothing yet",
  }).json();
  expect([status, results[1].status]).toEqual([1, "missing"]);
});

test("a right first view does not pass a wrong second one", async () => {
  const { status, results } = await withStage(
    { run, secondView: true },
    { "s.dat": "a", "s.txt": upper("a"), "s.out": transcript(["a", "other"]) },
  ).json();
  expect([status, results.map(({ status }) => status)]).toEqual([1, ["pass", "fail"]]);
});

test("a golden that lacks only the footer fails", async () => {
  const { json } = withStage({ run, footer: "end" }, { "s.dat": "a", "s.txt": upper("a") });
  expect(await json()).toMatchObject({ status: 1, failures: [{ closing: true }] });
});

test("a golden that lacks only what a command prints before its first case fails", async () => {
  const command = ["sh", "-c", "echo banner; echo; echo Input: a", "{file}"];
  const { run } = withStage({ command }, { "s.dat": "a", "s.txt": "\nInput: a\n" });
  expect((await run()).status).toBe(1);
});
