// No trouble may end with status 0.

import { expect, test, vi } from "vitest";
import { Execution } from "../../src/run/execute/execution.js";
import { inProcess, upInProcess } from "../support/in-process.js";
import { upProject, upper } from "../support/project.js";

test("-t prints what it can, and fails after a fault", async () => {
  const run = (input) => (input === "b" ? input.no.such : input.toUpperCase());
  expect(
    await inProcess({ "s.dat": "a\nb" }, { stages: { s: { run } } }).run(["-t", "s.dat"]),
  ).toMatchObject({
    status: 1,
    stdout: `${upper("a")}\nInput: b\n`,
    stderr: expect.stringMatching(/^s.dat:2: threw: TypeError/),
  });
});

test.each([[["-t", "up.dat"]], [[]]])("a file that cannot be read gives 1: %j", async (args) => {
  const { status, stdout, stderr } = await upInProcess({ "up.dat": "%%%" }).run(args);
  expect([status, stdout + stderr]).toEqual([1, expect.stringContaining("never closed")]);
});

test("an internal error gives 2", async () => {
  const { run } = upInProcess({ "up.dat": "a", "up.txt": upper("a") });
  vi.spyOn(Execution, "of").mockRejectedValue(new TypeError("a slip of ours"));
  expect(await run([], { mayBreak: true })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("internal error: TypeError: a slip of ours"),
  });
});

test("the process ends with the command's status", async () => {
  const { run } = upProject({ "up1.dat": "a", "up1.txt": upper("a"), "up2.dat": "b" });
  const runs = await Promise.all([["up1.dat"], ["up2.dat"], ["nowhere"]].map((args) => run(args)));
  expect(runs.map(({ status }) => status)).toEqual([0, 1, 2]);
});
