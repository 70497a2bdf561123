// How a command ended is never lost, and never guessed.

import { expect, test } from "vitest";
import { runSetup } from "../../src/commands/command-stage.js";
import { AmbiguousStatus } from "../../src/commands/pipeline.js";
import { parseScript } from "../../src/commands/script.js";
import { inProcess, withStage } from "../support/in-process.js";
import { linesAndKinds, project } from "../support/project.js";

const cram = (text) => withStage({ files: "*.t", format: "cram" }, { "a.t": text });

test("a command that takes the whole file has its status recorded", async () => {
  const command = ["sh", "-c", "echo; echo Input: a; exit 3", "{file}"];
  const { run, read } = withStage({ command }, { "s.dat": "a" });
  await run(["-u"]);
  expect(read("s.txt")).toBe("\nInput: a\n[exit 3]\n");
});

test.each([
  ["exits with 1", "false", "false exited with 1"],
  ["cannot start", "./nowhere", "cannot start ./nowhere: no such file or directory"],
])("a setup that %s has failed", async (_, line, problem) => {
  expect(await runSetup(parseScript(line), project().path("."))).toBe(problem);
});

test("a crash at the head of a pipeline is not recorded as a status", async () => {
  const { json, has } = withStage(
    { files: "*.in", command: "sh | cat" },
    { "a.in": "kill -SEGV $$" },
  );
  expect([(await json(["-u"])).failures, has("a.in.s.txt")]).toMatchObject([
    [{ kind: "crashed" }],
    false,
  ]);
});

test("a program that exits with 0 before its prompt has not answered", async () => {
  const { json } = withStage(
    { command: "sh", after: "echo END", prompt: "END\n" },
    { "s.dat": "exit 0", "s.txt": "\nInput: exit 0\n" },
  );
  expect(await json()).toMatchObject({ status: 1, failures: [{ kind: "crashed" }] });
});

test("only 80 skips a cram file", async () => {
  expect(await cram("  $ exit 81\n").json()).toMatchObject({ status: 1, summary: { skipped: 0 } });
});

test("the status with which cram's shell exits must be expected", async () => {
  expect((await cram("  $ echo a; exit 3\n  a\n").run()).status).toBe(1);
});

test("a cram file with output and no command is an error", async () => {
  const { status, results } = await cram("Prose.\n  trap\n").json();
  expect([status, results[0].error]).toEqual([1, expect.stringContaining("is indented")]);
});

test("a long cram output fails, though it differs too much to be aligned", async () => {
  const { json } = cram(`  $ seq 300\n${"  other\n".repeat(300)}`);
  expect(await json()).toMatchObject({ status: 1, failures: [{ kind: "changed" }] });
});

test("the commands after cram's shell has left fail, though they are to print nothing", async () => {
  const { status, failures } = await cram("  $ exit 0\n  $ true\n").json(["-u"]);
  expect([status, linesAndKinds(failures)]).toEqual([1, [[2, "crashed"]]]);
});

test("an update keeps all that cram's shell prints as it leaves, if no newline ends it", async () => {
  const { run, read } = cram("  $ trap 'printf bye' EXIT\n");
  await run(["-u"]);
  expect(read("a.t")).toBe("  $ trap 'printf bye' EXIT\n  bye (no-eol)\n");
});

test("a second run is not like the first if another program has the status", () => {
  const exit = { status: 139, program: "first", statuses: [139] };
  const first = new AmbiguousStatus("first", 139, exit);
  expect([first.isLike(exit), first.isLike({ ...exit, program: "second" })]).toEqual([true, false]);
});

test("a cram command that hangs is stopped at its timeout, and not awaited again", async () => {
  const stage = { files: "*.t", format: "cram", timeout: 3 };
  const { failures } = await withStage(stage, { "a.t": "  $ sleep 60\n" }).json();
  expect(failures).toMatchObject([{ kind: "timeout", message: "timed out after 3 s" }]);
});

test.each([
  ["sleep 2.2; kill -SEGV $$", { timeout: 20 }, "crashed"],
  ["sleep 60", { exit: 0, timeout: 5 }, "timeout"],
])("a prompt program that ends with %j fails", async (ending, stage, kind) => {
  const command = ["sh", "-c", `echo; while read x; do echo; done; ${ending}`];
  const { json } = inProcess(
    { "s.dat": "a" },
    { stages: { s: { command, prompt: "\n", ...stage } } },
  );
  expect((await json(["-u"])).failures.at(-1)).toMatchObject({ kind, closing: true });
});
