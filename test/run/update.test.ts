// Before and after pairs for `--update`.

import fs from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { inProcess, upInProcess, withStage, withWorkers } from "../support/in-process.js";
import { project, transcript, upProject, upper } from "../support/project.js";

const old = (...inputs) => transcript(...inputs.map((input) => [input, "old"]));
const crlf = (text) => text.replaceAll("\n", "\r\n");

test.each([
  ["everything", [], "a\nb", old("a", "gone"), upper("a", "b")],
  [
    "one line",
    ["up.dat:2"],
    "a\nb\nc",
    old("a", "b", "gone", "c"),
    old("a") + upper("b") + old("gone", "c"),
  ],
  [
    "a new case, in its place",
    ["up.dat:2"],
    "a\nb\nc\nd",
    old("a", "d"),
    old("a") + upper("b") + old("d"),
  ],
  ["one of two like cases", ["up.dat:2"], "a\na", old("a", "a"), old("a") + upper("a")],
  [
    "matching cases, removed ones too",
    ["-g", "^a"],
    "a1\nb",
    old("a1", "a2", "b", "b2"),
    upper("a1") + old("b", "b2"),
  ],
  ["a CRLF golden", [], "a\nb", crlf(old("a")), crlf(upper("a", "b"))],
  ["a CR golden", [], "a", old("a").replaceAll("\n", "\r"), upper("a").replaceAll("\n", "\r")],
  [
    "mixed line endings",
    ["-g", "c"],
    "a\nb\nc",
    old("a") + crlf(old("b", "c")),
    old("a") + crlf(old("b") + upper("c")),
  ],
  [
    "no final line ending",
    ["-g", "a"],
    "a\nb",
    old("a", "b").trimEnd(),
    upper("a") + old("b").trimEnd(),
  ],
  ["an empty golden", [], "a", "", upper("a")],
  [
    "with -w, only what differs",
    ["-w"],
    "a b\nc",
    transcript(["a b", "AB"], ["c", "old"]),
    transcript(["a b", "AB"]) + upper("c"),
  ],
])("updating %s", async (_, args, dat, before, after) => {
  const { run, read } = upInProcess({ "up.dat": dat, "up.txt": before });
  expect((await run(["-u", ...args])).status).toBe(0);
  expect(read("up.txt")).toBe(after);
});

test("a new .txt comes with its .out, which is then optional; a second update writes nothing", async () => {
  const { run, read, path, has, write } = inProcess({ "translator.dat": "a=1", "expected/": "" });
  await run(["-u"]);
  expect(read("expected/translator.txt")).toBe("\nInput: a=1\nOutput: a<ref> 1 Assign \n\n");
  expect(read("expected/translator.out")).toBe("\nInput: a=1\nOutput: a = 1 \n\n");

  const identity = () => fs.statSync(path("expected/translator.txt"), { bigint: true }).ctimeNs;
  const before = identity();
  await run(["-u"]);
  expect(identity()).toBe(before);

  fs.rmSync(path("expected/translator.out"));
  write("translator.dat", "a=2");
  expect((await run(["-u"])).status).toBe(0);
  expect(has("expected/translator.out")).toBe(false);
});

test("a filtered update of a session leaves the closing listing alone", async () => {
  const { run, read, write, json } = inProcess({ "encoder.dat": "a=1\nb=2" });
  await run(["-u"]);
  const listing = read("encoder.txt").split("Program:")[1];
  write("encoder.dat", "a=1\nb=2\nc=3");
  expect((await run(["-u", "encoder.dat:3"])).status).toBe(0);
  expect(read("encoder.txt")).toMatch(/Input: c=3\nOutput: [^\n]*\n\nProgram:/);
  expect(read("encoder.txt").split("Program:")[1]).toBe(listing);
  expect((await json()).failures).toMatchObject([{ closing: true }, { closing: true }]);
});

test("a golden keeps its mode, and a link stays a link", async () => {
  const { run, path, read } = upInProcess({ "up.dat": "a", real: "" });
  fs.chmodSync(path("real"), 0o640);
  fs.symlinkSync("real", path("up.txt"));
  await run(["-u"]);
  expect([
    read("real"),
    fs.statSync(path("real")).mode & 0o777,
    fs.lstatSync(path("up.txt")).isSymbolicLink(),
  ]).toEqual([upper("a"), 0o640, true]);
});

test("text that the golden's encoding cannot hold is refused", async () => {
  const before = Buffer.from(upper("é"), "latin1");
  const { json, bytes } = upInProcess({ "up.dat": "é\nж", "up.txt": before });
  const { status, results } = await json(["-u"]);
  expect([status, bytes("up.txt")]).toEqual([1, before]);
  expect(results[0].error).toContain("Windows-1252 cannot hold the new text");
});

test("whatever a stage prints, the golden that is written passes", async () => {
  const outputs = [
    "",
    "\n\n",
    "a\r\nb\rc",
    "\0\x1b",
    "\ud800",
    "x\n\nInput: 0\ny",
    "  ...: z",
    "\x1a",
  ];
  const { run } = inProcess(
    { "s.dat": [...outputs.keys()].join("\n") },
    { stages: { s: { run: (n) => outputs[n] } } },
  );
  for (const args of [["-u"], [], ["-g", "."]]) expect((await run(args)).status).toBe(0);
});

test("in a read-only folder nothing is lost, and an unreadable file or folder is an error", async () => {
  const { json, copyBuild, path, read } = project({
    "a/parser.dat": "a",
    "a/parser.txt": "old",
    "b/parser.dat": "a",
    "c/parser.dat": "a",
    "d/": "",
  });
  // Root may do anything, so the command runs as nobody, from a copy that nobody can read.
  const dist = copyBuild();
  const modes = { "..": 0o755, a: 0o555, "b/parser.dat": 0, c: 0o777, d: 0 };
  for (const [name, mode] of Object.entries(modes)) fs.chmodSync(path(name), mode);
  const { status, results } = await json(["-u"], {
    dist,
    uid: process.getuid() === 0 ? 65534 : undefined,
  });
  for (const name of Object.keys(modes)) fs.chmodSync(path(name), 0o755);

  expect([status, read("a/parser.txt")]).toEqual([1, "old"]);
  expect(results.map(({ error, status }) => error ?? status)).toEqual([
    "cannot write a/parser.txt: permission denied",
    "cannot read b/parser.dat: permission denied",
    "updated",
    "cannot search d: permission denied; if it holds no tests, add it to the config's exclude",
  ]);
});

test("a kill in mid-write leaves the old golden whole", async () => {
  const { run, read } = upProject({ "up.dat": "a", "up.txt": old("a") });
  const preload = `
    const fs = require("node:fs");
    const { writeFileSync } = fs;
    fs.writeFileSync = (file, data) => {
      if (!String(data).includes("Input:")) return writeFileSync(file, data);
      writeFileSync(file, data.slice(0, 5));
      process.kill(process.pid, "SIGKILL");
    };`;
  expect((await run(["-u"], { preload })).signal).toBe("SIGKILL");
  expect(read("up.txt")).toBe(old("a"));
  expect((await run(["-u"])).status).toBe(0);
  expect(read("up.txt")).toBe(upper("a"));
});

test("a golden that changes during the run is not overwritten", async () => {
  const { json, read } = withWorkers({
    "regtest.config.mjs": `
      import { writeFileSync } from "node:fs";
      export default { stages: { s: { run: (input) => { if (input === "edit") writeFileSync("s1.txt", "mine"); return "x"; } } } };`,
    "s1.dat": "a",
    "s1.txt": "",
    "s2.dat": "edit",
  });
  const { results } = await json(["-u", "-j", "1", "--bail"]);
  expect([results[0].error, read("s1.txt")]).toEqual([
    "cannot write s1.txt: it has changed since it was read; run the update again",
    "mine",
  ]);
});

test("an update says so where it parts a golden from its hard links", async () => {
  const { run, path, read } = upInProcess({ "up2.dat": "b", "up2.txt": "" });
  fs.linkSync(path("up2.txt"), path("copy"));
  const { stderr } = await run(["-u"]);
  expect([stderr, read("copy"), read("up2.txt")]).toEqual([
    "note: up2.txt had other hard links, which keep the old text\n",
    "",
    upper("b"),
  ]);
});

test("of two updates at once, one that would undo the other is refused", async () => {
  const { start, read, has, write } = upProject({ "up.dat": "a\nb", "up.txt": old("a", "b") });
  // The first is held between its last look at the golden and its rename, until the second has had time for its own.
  const preload = `
    const fs = require("node:fs");
    const { renameSync, writeFileSync } = fs;
    fs.writeFileSync = (file, data) => {
      if (String(data).includes("Input:")) writeFileSync("staged" + process.argv.at(-1).at(-1), "");
      writeFileSync(file, data);
    };
    fs.renameSync = (...args) => {
      writeFileSync("renaming", "");
      while (!fs.existsSync("go")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      renameSync(...args);
    };`;
  const runs = [1, 2].map((line) => start(["-u", `up.dat:${line}`], { preload }).done);
  await vi.waitFor(() => expect(["staged1", "staged2", "renaming"].every(has)).toBe(true), 30_000);
  await setTimeout(200);
  write("go", "");
  const statuses = (await Promise.all(runs)).map(({ status }) => status);
  expect(statuses.toSorted()).toEqual([0, 1]);
  expect(read("up.txt")).toBe(statuses[0] === 0 ? upper("a") + old("b") : old("a") + upper("b"));
});

test("a golden with no final line ending gets one if its output ends in a blank line", async () => {
  const suite = withStage({ run: () => "x\n\n" }, { "s.dat": "a", "s.txt": "\nInput: a\nold" });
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
  const suite = withStage(
    { run: (input) => input.toUpperCase(), secondView: true },
    { "s.dat": "a", "s.txt": old, "s.out": "A\0\0" },
  );
  expect([(await suite.run(["-u"])).status, suite.read("s.txt")]).toEqual([1, old]);
});

test("a wrong exit status is not recorded, and nor are the other cases", async () => {
  const { run, read } = withStage(
    { command: "sh", exit: 0 },
    { "s.dat": "true\nfalse", "s.txt": "" },
  );
  expect([(await run(["-u"])).status, read("s.txt")]).toEqual([1, ""]);
});

test.each([
  ["binary output over CRLF text", "old\r\n", "a\0\nb\n"],
  ["text over a binary golden", "\0\r\n\r\n", "a\nb\n"],
])("%s is written as it is", async (_, before, output) => {
  const { run, read } = withStage(
    { files: "*.in", command: "cat" },
    { "a.in": output, "a.in.s.txt": before },
  );
  expect([(await run(["-u"])).status, read("a.in.s.txt")]).toEqual([0, output]);
});
