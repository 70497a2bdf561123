// What an update writes where there is no golden yet.

import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";
import { project, upper } from "../support/project.js";

const run = (input) => input.toUpperCase();

test.each([
  ["a todo", [], "a\n# regtest: todo\nb"],
  ["a case that is not selected", ["s.dat:1"], "a\nb"],
])("a session's new golden leaves out %s", async (_, args, dat) => {
  const suite = withStage({ open: () => ({ run }) }, { "s.dat": dat });
  expect([(await suite.run(["-u", ...args])).status, suite.read("s.txt")]).toEqual([0, upper("a")]);
});

test.each([
  ["under a filter", ["s.dat:1"], "a\nb"],
  ["beside a mark", [], "a\n# regtest: skip\nb"],
])("a new golden has its footer once, %s", async (_, args, dat) => {
  const suite = withStage({ run, footer: "end" }, { "s.dat": dat });
  await suite.run(["-u", ...args]);
  expect(suite.read("s.txt")).toBe(`${upper("a")}end\n`);
});

test("what a session closes with is in its second view, and in a file's golden", async () => {
  const open = () => ({ run, close: () => ({ text: "one", out: () => "two" }) });
  const views = withStage({ open, secondView: true }, { "s.dat": "a" });
  await views.run(["-u"]);
  expect(views.read("s.out")).toBe(`${upper("a")}two\n`);
  const file = withStage({ open, files: "*.in" }, { "a.in": "a" });
  await file.run(["-u"]);
  expect(file.read("a.in.s.txt")).toBe("A\none");
});

test("a string is replaced everywhere, and an echo has the golden's line endings", async () => {
  const suite = withStage(
    { run: () => ({ text: "x x", echo: "a\r\nb" }), replace: [["x", "y"]] },
    { "s.dat": "a" },
  );
  await suite.run(["-u"]);
  expect(suite.read("s.txt")).toMatch(/^\nInput: a\n.*b\ny y\n$/);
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
