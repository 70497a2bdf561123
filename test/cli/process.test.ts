// Verdicts that only a process of its own can get wrong.

import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { shell } from "../support/manual.js";
import { linesAndKinds, project, transcript, upProject, upper } from "../support/project.js";

const passing = () => upProject({ "up.dat": "a", "up.txt": upper("a") });

test("a reader that leaves early changes no verdict", async () => {
  const { child, done } = passing().start([]);
  child.stdout.destroy();
  expect(await done).toMatchObject({ status: 0, stderr: "" });
});

test.runIf(fs.existsSync("/dev/full"))("a report that cannot be printed gives 2", () => {
  expect(shell(passing(), "npx regtest > /dev/full")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("cannot write to stdout"),
  });
});

test("a file that the setup makes is checked", async () => {
  const { json } = project({
    "regtest.config.mjs":
      'export default { setup: "cp s1.dat s2.dat", stages: { s: { run: String } } };',
    "s1.dat": "a",
    "s1.txt": transcript(["a", "a"]),
  });
  expect(await json()).toMatchObject({ status: 1, summary: { files: 2 } });
});

test("an error from a chain of immediates fails its case", async () => {
  const { json } = project({
    "regtest.config.mjs": `
      const later = (turns) => { if (turns === 0) throw new Error("late"); setImmediate(later, turns - 1); };
      export default { stages: { s: { run: (input) => (later(5), input) } } };`,
    "s.dat": "a",
    "s.txt": transcript(["a", "a"]),
  });
  expect(linesAndKinds((await json()).failures)).toEqual([[1, "threw"]]);
});

test("a death in close() is the closing's, not the last case's", async () => {
  const { json } = project({
    "regtest.config.mjs":
      "export default { stages: { s: { open: () => ({ run: String, close: () => process.exit(1) }) } } };",
    "s.dat": "a",
    "s.txt": transcript(["a", "a"]),
  });
  expect((await json()).failures).toMatchObject([{ kind: "crashed", closing: true }]);
});

test("--prune deletes nothing while a folder cannot be searched", async () => {
  const { run, copyBuild, path, has } = project({
    "parser.dat": "a",
    "expected/parser9.txt": "",
    "d/": "",
  });
  // Root may do anything, so the command runs as nobody.
  const options = { dist: copyBuild(), uid: process.getuid() === 0 ? 65534 : undefined };
  for (const [name, mode] of Object.entries({ "..": 0o755, expected: 0o777, d: 0 }))
    fs.chmodSync(path(name), mode);
  const { stderr } = await run(["--prune"], options);
  fs.chmodSync(path("d"), 0o755);
  expect([has("expected/parser9.txt"), stderr]).toEqual([
    true,
    expect.stringContaining("orphans are not reported or pruned"),
  ]);
});

test.each([[[]], [["--accept", "0000000"]]])(
  "Ctrl-C ends a run that is busy sorting its changes: %j",
  async (args) => {
    // Sorting never ends with this preload, since it looks for a tree's guides in each text.
    const preload = `
      const { includes } = String.prototype;
      String.prototype.includes = function (...args) {
        if (args[0] !== "─") return includes.apply(this, args);
        require("node:fs").writeSync(2, "busy");
        for (;;);
      };`;
    const { start } = upProject({ "up.dat": "a", "up.txt": transcript(["a", "B"]) });
    const { child, seen, done } = start(args, { preload });
    await vi.waitFor(() => expect(seen.stderr).toBe("busy"), 20_000);
    child.kill("SIGINT");
    expect(await done).toMatchObject({ status: 130, stdout: "" });
  },
);
