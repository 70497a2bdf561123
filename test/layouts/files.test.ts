import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { inProcess, withWorkers } from "../support/in-process.js";

const up = (input) => input.toUpperCase();
const staged = (files, stage, others = {}) =>
  inProcess(files, { stages: { s: { files: "**/*.in", run: up, ...stage }, ...others } });
const statuses = ({ results }) => results.map(({ golden, status }) => [golden, status]);

test("a file is one case, never read as a .dat, and its golden holds just the output", async () => {
  const seen = [];
  const text = "# not a comment\r\n%include none\r\n";
  const { run, read, path } = staged(
    { "t/a.b.in": text },
    { run: (...args) => (seen.push(args) ? "out" : "") },
  );
  expect([(await run()).status, (await run(["-u"])).status, read("t/a.b.in.s.txt")]).toEqual([
    1,
    0,
    "out",
  ]);
  expect(seen[0]).toEqual([
    text,
    { file: path("t/a.b.in"), line: 1, name: "a.b", golden: path("t/a.b.in.s.txt") },
  ]);
  expect((await run(["-t", "t/a.b.in"])).stdout).toBe("out");
});

test("every function gets the context, and every command the placeholders", async () => {
  const where = (_, { name, line }) => `${name}:${line}`;
  class Own {
    files = [];
    normalize = () => "broken";
    run = where;
  }
  const stages = {
    f: { run: where },
    session: { open: () => ({ run: where }) },
    own: new Own(),
    c: { command: ["sh", "-c", "test -d {tmp} && echo {name} {stage} {=name}"] },
  };
  const files = Object.keys(stages).map((name) => [`${name}.dat`, "\na"]);
  const { run } = inProcess(Object.fromEntries(files), { stages });
  const outputs = [];
  for (const [file] of files) outputs.push((await run(["-t", file])).stdout.split("\n")[2]);
  expect(outputs).toEqual(["f:2", "session:2", "own:2", "c c {name}"]);
});

test("of a list of goldens the first that exists is used, and the first is written", async () => {
  const golden = ["{dir}/{name}.{platform}.txt", "expected/{file}.{stage}"];
  const { json } = staged(
    {
      "a.in": "a",
      "expected/a.in.s": "A",
      "t/b.in": "",
      "t/c.in": "",
      [`t/c.${process.platform}.txt`]: "",
    },
    { golden },
  );
  expect(statuses(await json(["-u"]))).toEqual([
    ["expected/a.in.s", "pass"],
    [`t/b.${process.platform}.txt`, "updated"],
    [`t/c.${process.platform}.txt`, "pass"],
  ]);
});

test("a golden is no input, nor is the config, and ! leaves files out", async () => {
  const { json } = staged(
    { "a.c": "a", "a.c.s.txt": "A", "old/b.c": "b" },
    { files: ["**", "!old", "!package.json"] },
  );
  expect(statuses(await json())).toEqual([["a.c.s.txt", "pass"]]);
});

test("a file is selected by its path, any of its lines, a glob or its text", async () => {
  const { json } = staged({ "a.in": "one\ntwo", "t/b.in": "three" });
  for (const args of [["a.in"], ["a.in:2"], ["a*"], ["-g", "two"]])
    expect((await json(args)).results.map(({ file }) => file)).toEqual(["a.in"]);
});

test("files that match nothing are an error, but only in a run of the whole folder", async () => {
  const { run } = staged(
    { "t/a.in": "a", "t/a.in.s.txt": "A" },
    {},
    { idle: { files: "*.none", run: up } },
  );
  expect(await run(["-u"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("stages.idle.files matches no file"),
  });
  for (const args of [["t"], ["--stage", "s"]]) expect((await run(args)).status).toBe(0);
});

test.each([
  [{ "a.in": "", "t/a.in": "" }, "{name}.txt", "a.in and t/a.in would share the golden a.txt"],
  [{ "a.in": "precious" }, "{dir}/{name}.in", "a.in would be its own golden"],
])("a template that would lose something is an error", async (files, golden, message) => {
  const { json, read } = staged(files, { golden });
  expect((await json(["-u", "a.in"])).results[0].error).toBe(`${message}; change stages.s.golden`);
  expect(read("a.in")).toBe(files["a.in"]);
});

test("stages that share a golden write it only where they agree", async () => {
  const golden = "{name}.txt";
  const other = {
    files: "*.in",
    golden,
    run: (input) => (input === "throw" ? input.no.such : input === "same" ? "SAME" : "other"),
  };
  const { json, read, has } = staged(
    { "a.in": "same", "b.in": "differ", "c.in": "throw", "d.in": "old", "d.txt": "OLD" },
    { golden },
    { other },
  );
  const { failures, status } = await json(["-u"]);
  expect([status, read("a.txt"), has("b.txt"), has("c.txt"), read("d.txt")]).toEqual([
    1,
    "SAME",
    false,
    false,
    "OLD",
  ]);
  expect(failures[0]).toMatchObject({
    file: "b.in",
    expected: "other\n",
    actual: "DIFFER\n",
    message: expect.stringContaining("the stages differ"),
  });
});

test("a file that some case has is never an orphan, whatever orphans names", async () => {
  const files = {
    "t/a.in": "a",
    "t/a.json": "A",
    "t/draft.in": "",
    "t/draft.json": "",
    "t/gone.json": "",
    "t/a.win32.json": "",
    "t/a.linux.json": "A",
  };
  const stage = {
    files: ["t/*.in", "!t/draft.in"],
    golden: ["{dir}/{name}.{platform}.json", "{dir}/{name}.json"],
  };
  expect((await staged(files, stage).json()).orphans).toEqual(["t/gone.json"]);
  const { json, run, has } = staged(files, { ...stage, orphans: "t/*" });
  expect(await json()).toMatchObject({ status: 1, orphans: ["t/gone.json"] });
  await run(["--prune"]);
  expect(Object.keys(files).filter((name) => !has(name))).toEqual(["t/gone.json"]);
});

test("a failure shows only the start of its input, and an update keeps the golden's form", async () => {
  const input = Array.from({ length: 50 }, (_, n) => `line ${n}\n`).join("");
  const { run, bytes } = staged(
    { "a.in": input, "a.in.s.txt": Buffer.from("\ufeffold\r\n", "utf16le") },
    { run: () => "new\nlines\n" },
  );
  const { stdout } = await run();
  expect([
    stdout.includes("line 0"),
    stdout.includes("line 20"),
    stdout.includes("40 more lines"),
  ]).toEqual([true, false, true]);
  await run(["-u"]);
  expect(bytes("a.in.s.txt").toString("utf16le")).toBe("\ufeffnew\r\nlines\r\n");
});

test("--exec needs no config, and expands a glob", async () => {
  const { run, read, write } = inProcess({
    "t/a b.c": "one",
    "t/-b.c": "two",
    "cases.dat": "three",
  });
  const exec = ["--exec", "cat {file} | tr a-z A-Z"];
  expect((await run([...exec, "t/*", "cases.dat", "-u"])).status).toBe(0);
  expect(["t/a b.c.txt", "t/-b.c.txt", "cases.txt"].map(read)).toEqual(["ONE", "TWO", "THREE\n"]);
  write("t/a b.c", "new");
  expect((await run([...exec, "t/*"])).stdout).toContain("2 goldens: 1 failed, 1 passed");
  await run([...exec, "t/a b.c", "--golden", "out/{name}", "-u"]);
  expect(read("out/a b")).toBe("NEW");
});

test("a crash and a hang are one file's, and --repeat finds a dependence on the order of files", async () => {
  const { json } = withWorkers({
    "regtest.config.mjs": `let count = 0;
      const run = (input) => { while (input === "hang"); return input === "exit" ? process.exit(1) : input === "count" ? String(count++) : input; };
      export default { stages: { s: { files: "*/*.in", run, timeout: 0.5 } } };`,
    "faults/a.in": "exit",
    "faults/b.in": "hang",
    "faults/c.in": "fine",
    "order/a.in": "count",
    "order/b.in": "count",
  });
  const outcomes = ({ results }) =>
    results.map(({ status, failures }) => failures[0]?.kind ?? status);
  expect(outcomes(await json(["-u", "faults"]))).toEqual(["crashed", "timeout", "updated"]);
  expect(outcomes(await json(["-u", "order", "--repeat", "2"]))).toEqual(["flaky", "flaky"]);
});

test("a glob finds what only a link's path matches, and a file that two paths match once", async () => {
  const { json, path } = staged(
    { "t/real/a.in": "", "t/real/deep/b.in": "" },
    { files: "t/*/*.in" },
  );
  for (const [target, name] of [
    ["real", "t/alias"],
    ["real/deep", "t/link"],
    ["..", "t/real/loop"],
  ])
    symlinkSync(target, path(name));
  expect((await json()).results.map(({ file }) => file)).toEqual(["t/link/b.in", "t/real/a.in"]);
});

test("a golden is not shared with a .dat", async () => {
  const { json } = staged(
    { "d.in": "", "d.dat": "a" },
    { golden: "{name}.txt" },
    { d: { run: up } },
  );
  expect((await json(["-u"])).results.map(({ status, error }) => error ?? status)).toEqual([
    "updated",
    expect.stringContaining("d.txt is the golden of another suite"),
  ]);
});

test("--failed runs every stage of a file, so that one cannot take over a shared golden", async () => {
  const golden = "{name}.txt";
  const { run, read } = staged(
    { "a.in": "a", "a.txt": "A" },
    { golden },
    { other: { files: "*.in", golden, run: () => "wrong" } },
  );
  await run();
  expect([(await run(["--failed", "-u"])).status, read("a.txt")]).toEqual([1, "A"]);
});
