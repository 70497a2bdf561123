// Nothing passes unseen, and what is printed is true.

import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";
import { inProcess } from "../support/in-process.js";

const staged = (stage, files = { "a.in": "a" }) =>
  inProcess(files, { stages: { s: { files: "*.in", ...stage } } });

class Hidden {
  #size = 1;
  get size() {
    return this.#size;
  }
}

test.each([
  ["Promise", Promise.resolve(1)],
  ["Array Iterator", [1].values()],
  ["Generator", (function* () {})()],
  ["WeakMap", new WeakMap()],
  ["Hidden", new Hidden()],
  ["Object", Object.create({ inherited: 1 })],
])("a %s is not recorded as {}", async (type, value) => {
  const { failures } = await staged({ normalize: "json", run: () => ({ list: [value] }) }).json([
    "-u",
  ]);
  expect(failures[0].message).toContain(`$.list[0] is of type ${type}`);
});

test("a DataView and an error's cause are recorded", async () => {
  const run = () => [new DataView(Uint8Array.of(1, 2).buffer, 1), new Error("a", { cause: 3 })];
  const { stdout } = await staged({ normalize: "json", run }).run(["-t", "a.in"]);
  expect(JSON.parse(stdout)).toEqual([[2], { name: "Error", message: "a", cause: 3 }]);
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

test("a shard that has failed fails again with --failed", async () => {
  const { run } = staged({ run: () => "a" }, { "a.in": "", "a.in.s.txt": "a", "b.in": "" });
  const statuses = [];
  for (const flags of [["2/2"], ["2/2", "--failed"], ["1/2", "--failed"]])
    statuses.push((await run(["--shard", ...flags])).status);
  expect(statuses).toEqual([1, 1, 0]);
});

test.each(["\\n", "\\u001b[1m", "\\x00", "%20", "-I"])("{root} is found after %s", async (lead) => {
  const { stdout } = await staged({ run: (_, { file }) => `x${lead}${file}` }).run(["-t", "a.in"]);
  expect(stdout).toBe(`x${lead}{root}/a.in`);
});

test("--shrink gives a stage that reads the context's file each try, and never prints what does not fail", async () => {
  const files = { "a.in": "a\nb boom c\nd\n" };
  const reading = staged(
    { exit: 0, command: (_, { file }) => ["sh", "-c", '! grep -q boom "$0"', file] },
    files,
  );
  expect((await reading.run(["--shrink", "a.in"])).stdout).toBe("boom");
  const fixed = staged({ exit: 1, command: "grep -q boom a.in" }, files);
  expect(await fixed.run(["--shrink", "a.in"])).toMatchObject({ status: 2, stdout: "" });
});

test("no update is suggested where none can be made", async () => {
  const format = { read: () => [{ line: 1, input: "a", expected: "b" }] };
  expect((await staged({ format, run: (input) => input }).run()).stdout).not.toContain("--update");
});

test("a file of 20 MB is one case, and one over 64 MiB is refused", { tags: "huge" }, async () => {
  const big = "a line of a rather large amalgamated source\n".repeat(460_000);
  const { json, run, write } = staged(
    { run: (input) => input },
    { "a.in": big, "a.in.s.txt": `${big}x 1\n`, "b.in": Buffer.alloc(2 ** 26 + 1) },
  );
  write("a.in", `${big}x 2\n`);
  expect((await run()).stdout).toMatch(/x \+1.*- x 1.*b\.in: it is over the limit of 64 MiB/s);
  expect((await json(["-u", "a.in"])).status).toBe(0);
  expect(editsBetween("a ".repeat(5e6), "b ".repeat(5e6))).toMatchObject([
    { ladder: { value: "any text" } },
  ]);
});

test("a new case's output is taken on trust, and said to be", async () => {
  const { json, run } = inProcess(
    { "s.dat": "a\nb\nc\n", "s.txt": "\nInput: a\na\n" },
    { stages: { s: { run: (input) => input } } },
  );
  const { changes } = await json();
  expect(changes).toMatchObject([{ id: "q4leqyj", cases: 2, unchecked: true, rarest: ["b", "c"] }]);
  expect((await run(["--accept", "q4leqyj"])).stderr).toContain("took 2 values on trust");
});
