// The record of the last run decides the order in which files start, and nothing else.

import fs from "node:fs";
import { expect, test } from "vitest";
import { withStage } from "../support/in-process.js";
import { project } from "../support/project.js";

const NAMES = [..."abcde"];

/** A project of five tests, in which `d` fails. It has run once, so it has a record. */
async function recorded() {
  const started = [];
  const run = (name) => {
    started.push(name);
    return name === "d" ? "wrong" : name;
  };
  const files = NAMES.flatMap((name) => [
    [`${name}.in`, name],
    [`${name}.in.s.txt`, name],
  ]);
  const suite = withStage({ files: "*.in", run }, Object.fromEntries(files));
  const { stdout: first } = await suite.run(["--reporter", "json"]);
  const folder = `${suite.home}/cache/regtest/regtest-runs`;
  const record = `${folder}/${fs.readdirSync(folder)[0]}`;
  /** Runs with this text as the record, or with the one that the last run left. */
  const again = async (text, args = []) => {
    if (text !== undefined) fs.writeFileSync(record, text);
    started.length = 0;
    const result = await suite.run([...args, "--reporter", "json"]);
    return { ...result, order: started.join("") };
  };
  return { ...suite, first, record, again };
}

const RECORD = JSON.stringify({
  "s b.in": { milliseconds: 40, hasFailed: false },
  "s c.in": { milliseconds: 0, hasFailed: true },
  "s d.in": { milliseconds: 50, hasFailed: true },
  "s e.in": { milliseconds: 900, hasFailed: false },
  "s gone.in": { milliseconds: 5000, hasFailed: true },
});

test("a file that failed starts first in the next run", async () => {
  const { again } = await recorded();
  expect((await again()).order).toMatch(/^d[abce]{4}$/);
});

test("the failed files start first and then the slowest, and the report is the same", async () => {
  const { again, first } = await recorded();
  expect(await again(RECORD)).toMatchObject({ order: "dceba", status: 1, stdout: first });
});

test.each([
  [["--shard", "1/2"], "cea"],
  [["--shard", "2/2"], "db"],
  [["--bail"], "abcd"],
])("the record does not change which files %j runs", async (args, order) => {
  const { again } = await recorded();
  const { stdout } = await again("{}", args);
  expect(await again(RECORD, args)).toMatchObject({ order, stdout });
});

test.each([
  "",
  '{"s e.in": {"milli',
  "null",
  '"text"',
  "[1, 2]",
  "\0\0\0",
  '{"s e.in": null, "s d.in": 7, "s c.in": []}',
  '{"s e.in": {"milliseconds": "900", "hasFailed": "yes"}}',
])("the damaged record %j is ignored, and then replaced", async (text) => {
  const { again, first } = await recorded();
  expect(await again(text)).toEqual({ order: "abcde", status: 1, stdout: first, stderr: "" });
  expect((await again(undefined, ["--failed"])).order).toBe("d");
});

test("a record that can be neither read nor written changes no verdict", async () => {
  const { again, first, record } = await recorded();
  fs.rmSync(record);
  fs.mkdirSync(record);
  expect(await again()).toMatchObject({ order: "abcde", status: 1, stdout: first });
});

test("a slow file is named under --full, and starts first in the next run", async () => {
  const { run, read } = project({
    "regtest.config.mjs":
      'export default { stages: { s: { files: "*.in", golden: false, command: "sh {file}" } } };',
    "a.in": "echo a >> log",
    "z.in": "echo z >> log; sleep 1",
  });
  expect((await run(["--full", "-j", "1"])).stdout).toMatch(/^Slowest: z\.in \(s\) \d+\.\d s/m);
  expect((await run(["-j", "1"])).stdout).not.toContain("Slowest");
  expect(read("log")).toBe("a\nz\nz\na\n");
});
