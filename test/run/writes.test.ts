// What an update writes, and what it must leave.

import fs from "node:fs";
import { expect, test } from "vitest";
import { inProcess, upInProcess } from "../support/in-process.js";
import { project, transcript, upper } from "../support/project.js";

const staged = (stage, files) => inProcess(files, { stages: { s: stage } });
const run = (input) => input.toUpperCase();

test.each([
  ["a todo", [], "a\n# regtest: todo\nb"],
  ["a case that is not selected", ["s.dat:1"], "a\nb"],
])("a session's new golden leaves out %s", async (_, args, dat) => {
  const suite = staged({ open: () => ({ run }) }, { "s.dat": dat });
  expect([(await suite.run(["-u", ...args])).status, suite.read("s.txt")]).toEqual([0, upper("a")]);
});

test.each([
  ["under a filter", ["s.dat:1"], "a\nb"],
  ["beside a mark", [], "a\n# regtest: skip\nb"],
])("a new golden has its footer once, %s", async (_, args, dat) => {
  const suite = staged({ run, footer: "end" }, { "s.dat": dat });
  await suite.run(["-u", ...args]);
  expect(suite.read("s.txt")).toBe(`${upper("a")}end\n`);
});

test("a golden with no final line ending gets one if its output ends in a blank line", async () => {
  const suite = staged({ run: () => "x\n\n" }, { "s.dat": "a", "s.txt": "\nInput: a\nold" });
  await suite.run(["-u"]);
  expect(suite.read("s.txt")).toBe("\nInput: a\nx\n\n");
});

test("a filtered update leaves text that stands before the first case", async () => {
  const { run, read } = upInProcess({
    "up.dat": "a\nb",
    "up.txt": `stray\n${upper("a")}${transcript(["b", "old"])}`,
  });
  await run(["-u", "up.dat:2"]);
  expect(read("up.txt")).toBe(`stray\n${upper("a", "b")}`);
});

test("neither view is written if one cannot be read", async () => {
  const old = transcript(["a", "old"]);
  const suite = staged({ run, secondView: true }, { "s.dat": "a", "s.txt": old, "s.out": "A\0\0" });
  expect([(await suite.run(["-u"])).status, suite.read("s.txt")]).toEqual([1, old]);
});

test("a wrong exit status is not recorded, and nor are the other cases", async () => {
  const { run, read } = staged({ command: "sh", exit: 0 }, { "s.dat": "true\nfalse", "s.txt": "" });
  expect([(await run(["-u"])).status, read("s.txt")]).toEqual([1, ""]);
});

test("what a session closes with is in its second view, and in a file's golden", async () => {
  const open = () => ({ run, close: () => ({ text: "one", out: () => "two" }) });
  const views = staged({ open, secondView: true }, { "s.dat": "a" });
  await views.run(["-u"]);
  expect(views.read("s.out")).toBe(`${upper("a")}two\n`);
  const file = staged({ open, files: "*.in" }, { "a.in": "a" });
  await file.run(["-u"]);
  expect(file.read("a.in.s.txt")).toBe("A\none");
});

test("a string is replaced everywhere, and an echo has the golden's line endings", async () => {
  const suite = staged(
    { run: () => ({ text: "x x", echo: "a\r\nb" }), replace: [["x", "y"]] },
    { "s.dat": "a" },
  );
  await suite.run(["-u"]);
  expect(suite.read("s.txt")).toMatch(/^\nInput: a\n.*b\ny y\n$/);
});

test.each([
  ["binary output over CRLF text", "old\r\n", "a\0\nb\n"],
  ["text over a binary golden", "\0\r\n\r\n", "a\nb\n"],
])("%s is written as it is", async (_, before, output) => {
  const { run, read } = staged(
    { files: "*.in", command: "cat" },
    { "a.in": output, "a.in.s.txt": before },
  );
  expect([(await run(["-u"])).status, read("a.in.s.txt")]).toEqual([0, output]);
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

test("--prune deletes an orphan under a filter too", async () => {
  const { run, has } = upInProcess({ "up.dat": "a", "up.txt": upper("a"), "expected/up9.txt": "" });
  const { status } = await run(["--prune", "-g", "a"]);
  expect([status, has("expected/up9.txt"), has("up.txt")]).toEqual([0, false, true]);
});

test.each([
  ["the config", "regtest.config.mjs"],
  ["a golden that is yet to be made", "a.in.s.txt"],
  ["a suite file that no stage takes", "other.dat"],
  ["a place for a golden", "expected/new.txt"],
  ["a link to one", "link"],
])("a report is not written over %s", async (_, name) => {
  const suite = staged(
    { files: "*.in", run },
    { "a.in": "a", "other.dat": "kept", "expected/": "" },
  );
  fs.symlinkSync("expected/new.txt", suite.path("link"));
  const textOf = () => suite.has(name) && suite.read(name);
  const before = textOf();
  const { status } = await suite.run(["a.in", "--reporter", `json=${name}`]);
  expect([status, textOf()]).toEqual([2, before]);
});

test("a kill between a new golden's views leaves the first missing, so that both are written next time", async () => {
  const { run, has } = project({ "translator.dat": "a=1" });
  const preload = `
    const fs = require("node:fs");
    const { renameSync } = fs;
    fs.renameSync = (from, to) => {
      renameSync(from, to);
      if (/translator\\.(txt|out)$/.test(to)) process.kill(process.pid, "SIGKILL");
    };`;
  expect((await run(["-u"], { preload })).signal).toBe("SIGKILL");
  expect([has("translator.txt"), has("translator.out")]).toEqual([false, true]);
});

test("a new golden that records a program as not found gets a note", async () => {
  const { run } = staged({ command: "sh" }, { "s.dat": "exit 127" });
  expect((await run(["-u"])).stderr).toContain("s.dat:1 now has [exit 127] as its right answer");
});
