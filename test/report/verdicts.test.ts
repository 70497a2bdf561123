// JUnit and TAP give each case the verdict that the run gave it.

import { expect, test } from "vitest";
import { inProcess, upInProcess } from "../support/in-process.js";
import { transcript, upper } from "../support/project.js";

const throwing = () => {
  throw new Error("no");
};
const junitOf = async ({ run }, args = []) =>
  (await run([...args, "--reporter", "junit"])).stdout
    .match(/<testcase .*\/>|<(failure|skipped|error)\b/g)
    .map((tag) => (tag.endsWith("/>") ? "passed" : tag.slice(1)));
const tapOf = async ({ run }, args = []) =>
  (await run([...args, "--reporter", "tap"])).stdout.match(/^(not )?ok/gm);

test("junit leaves out the cases that are not selected, even skipped ones", async () => {
  const suite = upInProcess({ "up.dat": "a\nb\n# regtest: skip\nc", "up.txt": upper("a", "b") });
  expect(await junitOf(suite, ["up.dat:1"])).toEqual(["passed"]);
});

test("junit has a failure for a removed case", async () => {
  const suite = upInProcess({ "up.dat": "a", "up.txt": upper("a", "gone") });
  expect(await junitOf(suite)).toEqual(["passed", "failure"]);
});

test("junit fails a file that is one case, if its session fails to close", async () => {
  const suite = inProcess(
    { "a.in": "a", "a.in.s.txt": "a" },
    { stages: { s: { files: "*.in", open: () => ({ run: String, close: throwing }) } } },
  );
  expect(await junitOf(suite)).toEqual(["failure"]);
});

test("junit passes no case of an output that cannot be divided, and differs", async () => {
  const suite = inProcess(
    { "s.dat": "a\nb\n", "s.txt": "old\n" },
    { stages: { s: { command: "cat {file}" } } },
  );
  expect(await junitOf(suite)).toEqual(["skipped", "skipped", "failure"]);
  expect(await junitOf(suite, ["-u"])).toEqual(["passed", "passed"]);
});

test("after an update of some cases, junit fails the others", async () => {
  const suite = inProcess(
    { "s.dat": "a\nb\n# regtest: skip\nc", "s.txt": transcript(["a", "old"], ["b", "(1 + 2)"]) },
    { stages: { s: { run: () => "new" } } },
  );
  const [id] = (await suite.json()).failures[0].changes;
  expect(await junitOf(suite, ["--accept", id])).toEqual(["passed", "failure", "skipped"]);
  expect(await junitOf(suite, ["-u"])).toEqual(["passed", "passed", "skipped"]);
});

test("in TAP an updated golden is ok, and a todo is not", async () => {
  const suite = upInProcess({ "up.dat": "a\n# regtest: todo\nb" });
  expect(await tapOf(suite, ["-u"])).toEqual(["ok", "not ok"]);
});

test("in TAP a golden is not ok if its only unmarked case fails", async () => {
  const suite = upInProcess({
    "up.dat": "a\n# regtest: skip\nb",
    "up.txt": transcript(["a", "old"]),
  });
  expect(await tapOf(suite)).toEqual(["not ok", "ok"]);
});

test("each junit case has its own failure, and not its neighbour's", async () => {
  const { run } = upInProcess({
    "up.dat": "a\nb",
    "up.txt": transcript(["a", "first"], ["b", "second"]),
  });
  const failures = (await run(["--reporter", "junit"])).stdout.match(/<failure.*?<\/failure>/gs);
  expect(failures.map((text) => text.match(/^- .*/gm))).toEqual([["- first"], ["- second"]]);
});
