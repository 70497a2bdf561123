// What `-t`, `-to` and `--reporter` print, and where they will not.

import fs from "node:fs";
import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";
import { transcript } from "../support/project.js";

const run = (input) => input.toUpperCase();

test("-t takes no line, and -to prints the second view", async () => {
  const suite = withStage(
    { run: () => ({ text: "one", out: () => "two" }), secondView: true },
    { "s.dat": "a" },
  );
  expect(await suite.run(["-t", "s.dat:1"])).toMatchObject({ status: 2, stdout: "" });
  expect((await suite.run(["-to", "s.dat"])).stdout).toBe(transcript(["a", "two"]));
});

test.each([
  ["the config", "regtest.config.mjs"],
  ["a golden that is yet to be made", "a.in.s.txt"],
  ["a suite file that no stage takes", "other.dat"],
  ["a place for a golden", "expected/new.txt"],
  ["a link to one", "link"],
])("a report is not written over %s", async (_, name) => {
  const suite = withStage(
    { files: "*.in", run },
    { "a.in": "a", "other.dat": "kept", "expected/": "" },
  );
  fs.symlinkSync("expected/new.txt", suite.path("link"));
  const textOf = () => suite.has(name) && suite.read(name);
  const before = textOf();
  const { status } = await suite.run(["a.in", "--reporter", `json=${name}`]);
  expect([status, textOf()]).toEqual([2, before]);
});

test("a report is not written over a file that a .dat includes", async () => {
  const suite = withStage({ run }, { "s.dat": "%include more.inc", "more.inc": "a" });
  const { status } = await suite.run(["--reporter", "tap=more.inc"]);
  expect([status, suite.read("more.inc")]).toEqual([2, "a"]);
});
