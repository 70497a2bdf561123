import { expect, test } from "vitest";
import { inProcess, upInProcess } from "../support/in-process.js";
import { linesAndKinds, project, transcript, upProject, upper } from "../support/project.js";

const GOLDEN = "\nInput: a+1\nOutput: a 1 + \n\n";

test.each([
  ["the same golden", GOLDEN, 0],
  ["CRLF", GOLDEN.replaceAll("\n", "\r\n"), 0],
  ["CR", GOLDEN.replaceAll("\n", "\r"), 0],
  ["a changed word", GOLDEN.replace("1 +", "2 +"), 1],
  ["a trailing space", GOLDEN.replace("+ \n", "+  \n"), 1],
  ["an extra empty line", `${GOLDEN}\n`, 1],
  ["a missing first line", GOLDEN.slice(1), 1],
  ["an empty golden", "", 1],
  ["no golden", undefined, 1],
])("with %s the status is %i", async (_, golden, status) => {
  const { run } = inProcess({
    "expression.dat": "a+1",
    ...(golden !== undefined && { "expression.txt": golden }),
  });
  expect((await run()).status).toBe(status);
});

test.each([
  [["empty"], "no case selected: there is no regtest.config.* here"],
  [["nowhere"], "cannot find nowhere"],
  [["--nonsense"], "unknown flag --nonsense"],
  [["-tx"], "unknown flag -tx"],
  [["--grep"], "--grep needs a value"],
  [["-g", "("], "--grep: Invalid regular expression"],
  [["-g", "zzz"], "no case selected: no input matches /zzz/"],
  [["parser.dat:1"], "parser.dat has no case on line 1"],
  [["--stage", "linker"], "there is no stage named linker"],
  [["-j", "0"], "--jobs needs a whole number above 0"],
  [["--shard", "3/2"], "--shard needs I/N"],
  [["--reporter", "xml"], 'there is no reporter named "xml"'],
  [["--reporter", "json=parser.txt"], "it is part of a suite"],
  [["--failed"], "no case selected"],
  [["--review"], "--review needs a terminal"],
  [["-tp", "-u"], "--update cannot be used with a console"],
  [["-to", "parser.dat"], "has no second view"],
  [["package.json"], "is not a .dat file"],
  [["*.none"], "cannot find *.none: no file matches it"],
  [["--golden", "x"], "--golden needs --exec"],
  [["--exec", "cat", "--golden", "{path}"], "--golden has {path}, which is none of"],
  [["--exec", "a || b"], "--exec has ||, an operator that only a shell knows"],
  [["--match", "x"], "--match needs --shrink"],
  [["-u", "--accept", "x"], "--update cannot be used with --accept"],
])("%j cannot run", async (args, message) => {
  const { status, stderr } = await inProcess({ "parser.dat": "# note\na", "empty/": "" }).run(args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test.each(["up2.txt", "expected/up3.txt", "up2.dat"])(
  "a report does not overwrite %s, though it is not selected",
  async (file) => {
    const { run, read } = upInProcess({
      "up1.dat": "a",
      "up2.dat": "b",
      "up3.dat": "c",
      [file]: "precious",
    });
    const { status, stderr } = await run(["up1.dat", "--reporter", `json=${file}`]);
    expect([status, stderr, read(file)]).toEqual([
      2,
      expect.stringContaining("it is part of a suite"),
      "precious",
    ]);
  },
);

test("help, version and transcripts", async () => {
  const { run } = project({ "expression.any": "a+1" });
  expect((await run(["-?"])).stdout).toContain("--review");
  expect((await run(["-h"], { command: "memtest" })).stdout).not.toContain("--review");
  expect((await run(["-v"])).stdout).toMatch(/^\S*\d\S*\n$/);
  expect((await run(["-t", "expression.any"])).stdout).toBe(GOLDEN);
  expect((await run(["-to", "expression.any"])).stdout).toBe(GOLDEN.replace("a 1 +", "a + 1"));
});

test("a flag that npm kept for itself stops the run", async () => {
  const env = {
    npm_lifecycle_event: "regtest",
    npm_lifecycle_script: "regtest",
    npm_config_tp: "true",
  };
  expect(await inProcess().run([], { env })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("npm run regtest -- -tp"),
  });
});

test("cases are matched by input, and like changes are grouped", async () => {
  const { json } = upInProcess({
    "up.dat": "a x\nnew\nb x\nb x\nc",
    "up.txt": transcript(
      ["a x", "A Y"],
      ["b x", "B Y"],
      ["b x", "B Y"],
      ["gone", "GONE"],
      ["c", "C "],
    ),
  });
  const report = await json();
  expect(linesAndKinds(report.failures)).toEqual([
    [1, "changed"],
    [2, "added"],
    [3, "changed"],
    [4, "changed"],
    [5, "removed"],
    [5, "changed"],
  ]);
  expect(report.failures[0]).toEqual({
    file: "up.dat",
    line: 1,
    kind: "changed",
    input: "a x",
    expected: "A Y\n",
    actual: "A X\n",
    changes: [report.changes.at(-1).id],
  });
  expect(report.changes.at(-1)).toMatchObject({ cases: 3, title: "Y → X" });
  expect(report.summary).toEqual({
    files: 1,
    goldens: 1,
    cases: 5,
    failed: 1,
    todo: 0,
    skipped: 0,
  });
});

test("a difference late in a file that is split among threads is found", {
  tags: "huge",
}, async () => {
  const { run, json, read, write } = project({
    "expression.dat": Array.from({ length: 60_000 }, (_, n) => `v${n}`).join("\n"),
  });
  await run(["-u"]);
  expect((await run()).status).toBe(0);
  write("expression.txt", read("expression.txt").replace("Output: v59000", "Output: w59000"));
  expect((await json()).failures).toMatchObject([{ line: 59_001, actual: "Output: v59000 \n" }]);
});

test("large goldens are not all opened at once", async () => {
  const input = "x".repeat(40_000);
  const names = Array.from({ length: 60 }, (_, n) => `up${n}`);
  const { run } = upProject(
    Object.fromEntries(
      names.flatMap((name) => [
        [`${name}.dat`, input],
        [`${name}.txt`, upper(input)],
      ]),
    ),
  );
  const preload = `
    const fs = require("node:fs");
    const { openSync } = fs;
    fs.openSync = (...args) => {
      const descriptor = openSync(...args);
      if (descriptor > 60) process.exit(9);
      return descriptor;
    };`;
  expect((await run(["-j", "2"], { preload })).status).toBe(0);
});

test("a session runs whole, and only the selected cases are compared", async () => {
  const { run, json, write } = inProcess({ "encoder.dat": "a=1\n+b=\nc=a" });
  await run(["-u"]);
  expect((await run(["encoder.dat:3"])).status).toBe(0);
  write("encoder.dat", "a=2\n+b=\nc=a");
  expect((await run(["encoder.dat:3"])).status).toBe(0);
  write("encoder.dat", "z=1\n+b=\nc=a");
  expect(linesAndKinds((await json(["encoder.dat:3"])).failures)).toEqual([
    [3, "changed"],
    [3, "changed"],
  ]);
});

test("a case that has fallen quiet fails on its own line", async () => {
  const { run, json, write } = inProcess({ "encoder.dat": "#\n0 a=1" });
  await run(["-u"]);
  write("encoder.dat", "+b=1\n0 a=1");
  expect((await json(["encoder.dat:2"])).failures[0]).toMatchObject({
    line: 2,
    kind: "changed",
    actual: "",
  });
});

const three = () =>
  upInProcess({
    "up1.dat": "a",
    "up1.txt": upper("a"),
    "up2.dat": "b\nc",
    "up2.txt": upper("b"),
    "up3.dat": "d",
  });
const files = ({ results }) => results.map(({ file }) => file);

test("--bail and --shard", async () => {
  const { json } = three();
  expect(files(await json(["--bail"]))).toEqual(["up1.dat", "up2.dat"]);
  expect(files(await json(["--shard", "1/2"]))).toEqual(["up1.dat", "up3.dat"]);
  expect(files(await json(["--shard", "2/2"]))).toEqual(["up2.dat"]);
  expect(await json(["--shard", "4/4"])).toMatchObject({ status: 0, results: [] });
});

test("--failed remembers a file until all of it passes", async () => {
  const { json, run } = three();
  await run();
  await run(["up2.dat:1"]);
  await run(["-u", "up3.dat"]);
  expect(files(await json(["--failed"]))).toEqual(["up2.dat"]);
});

test("-w ignores space inside lines, but not lines", async () => {
  const { run, write } = upInProcess({ "up.dat": "a b", "up.txt": transcript(["ab ", " A\tB "]) });
  expect((await run(["-w"])).status).toBe(0);
  write("up.txt", transcript(["a b", "A\nB"]));
  expect((await run(["-w"])).status).toBe(1);
});

test("--bail counts the files that it leaves, however many stages take them", async () => {
  const stage = { files: "*.in", run: (input) => input };
  const { run } = inProcess(
    { "a.in": "a", "b.in": "b" },
    { stages: { x: stage, y: stage, z: stage } },
  );
  expect((await run(["--bail"])).stdout).toContain("with 2 files unchecked");
});

test("--bail does not go on to the next config", async () => {
  const { json } = upInProcess({
    "a/regtest.config.mjs": "",
    "a/up.dat": "x",
    "a/up.txt": upper("y"),
    "b/regtest.config.mjs": "",
    "b/up.dat": "x",
    "b/up.txt": upper("x"),
  });
  expect(files(await json(["a", "b", "--bail"]))).toEqual(["a/up.dat"]);
});
