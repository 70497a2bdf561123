import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { inProcess, withWorkers } from "../support/in-process.js";
import { project, ROOT, transcript, upProject, upper } from "../support/project.js";

const node = (script, ...args) => [process.execPath, "-e", script, ...args];

test("a TypeScript config can import a TypeScript core, and this package", async () => {
  const { run } = project({
    "regtest.config.ts":
      'import { defineConfig } from "regtest"; import { run } from "./src/core.js"; export default defineConfig({ stages: { s: { run } } });',
    "src/core.ts":
      'enum Side { Left = 7 } console.log("loading"); export async function run(input: string): Promise<string> { return input + Side.Left; }',
    "s.dat": "a",
  });
  expect(await run(["-t", "s.dat"])).toMatchObject({ status: 0, stdout: transcript(["a", "a7"]) });
});

test("a config may be CommonJS", async () => {
  const { run } = withWorkers({
    "regtest.config.js": 'module.exports = { stages: { s: { run: () => "b" } } };',
    "s.dat": "a",
  });
  expect((await run(["-t", "s.dat"])).stdout).toBe(transcript(["a", "b"]));
});

test("a session sees one file's cases in order, and closes", async () => {
  const { run, read } = withWorkers({
    "regtest.config.js":
      'export default { stages: { sum: { open() { let sum = 0; return { run: (n) => String(sum += Number(n)), close: () => "total " + sum }; } } } };',
    "sum1.dat": "1\n2",
    "sum2.dat": "5",
  });
  await run(["-u", "-j", "1"]);
  expect([read("sum1.txt"), read("sum2.txt")]).toEqual([
    `${transcript([1, 1], [2, 3])}total 3\n`,
    `${transcript([5, 5])}total 5\n`,
  ]);
});

test("a command prints stdout, stderr and its exit status, and runs in the config's folder", async () => {
  const script =
    'console.error("err"); process.stdout.write(fs.readFileSync(0) + fs.readFileSync("data")); process.exitCode = 3';
  const { run } = inProcess(
    {
      data: "here",
      "t/c.dat": "%%%\na\nb\n%%%",
    },
    { stages: { c: { command: node(script) } } },
  );
  expect((await run(["-t", "c.dat"], { cwd: "t" })).stdout).toBe(
    "\nInput: a\n  ...: b\na\nb\nhere\n[stderr]\nerr\n[exit 3]\n",
  );
});

test("--exec with {file} checks a program's own transcript, case by case, against .txt only", async () => {
  const { run, json, write, read } = inProcess({ "translator.dat": "a=1\nb=2\nc=3" });
  await run(["-u"]);
  const exec = ["--exec", `"${process.execPath}" "${join(ROOT, "dist/regtest.js")}" -t {file}`];
  expect(await json(exec)).toMatchObject({ status: 0, summary: { goldens: 1 } });
  write("translator.txt", read("translator.txt").replace("2 Assign", "2 Store"));
  expect((await json(exec)).failures).toMatchObject([{ line: 2, kind: "changed" }]);
});

test("a program that echoes no input is compared whole, even under a filter", async () => {
  const { run } = inProcess(
    {
      "c.dat": "a\nb",
      "c.txt": "old\n",
    },
    { stages: { c: { command: node('console.log("new")', "{file}") } } },
  );
  expect((await run(["c.dat:2"])).status).toBe(1);
});

test("replace applies to output, and not to the echoed input", async () => {
  const { run } = inProcess(
    {
      "s.dat": "0x1f b b",
    },
    {
      stages: { s: { run: (input) => input } },
      replace: [
        [/0x\w+/g, "<address>"],
        ["b", "c"],
      ],
    },
  );
  expect((await run(["-t", "s.dat"])).stdout).toBe(transcript(["0x1f b b", "<address> c c"]));
});

test("one file of independent cases is split among the workers, and stays in order", async () => {
  const inputs = Array.from({ length: 60 }, (_, n) => `case ${n}`);
  const { run } = withWorkers({
    "regtest.config.mjs":
      "export default { stages: { s: { run: () => new Promise((resolve) => setTimeout(resolve, 20, String(process.pid))) } } };",
    "s.dat": inputs.join("\n"),
  });
  const { stdout } = await run(["-t", "s.dat", "-j", "3"]);
  expect(stdout.match(/case \d+/g)).toEqual(inputs);
  expect(new Set(stdout.match(/^\d+$/gm)).size).toBe(3);
});

test.each([
  ["export default { stage: {} }", "regtest.config.ts: stage is not a known key"],
  ["export const stages = {}", "default export"],
  ["", "default export"],
  ["export default {", "cannot load regtest.config.ts"],
  ['import "./nowhere.js"', "nowhere"],
  ["process.exit(0)", "exited with code 0"],
])("the config %j is refused", async (config, message) => {
  const { status, stderr } = await withWorkers({
    "regtest.config.ts": config,
    "parser.dat": "a",
  }).run();
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("runSuites returns the JSON report, and rejects where the command could not run", async () => {
  const { runSuites } = await import(pathToFileURL(join(ROOT, "dist/index.js")).href);
  const { path, read } = upProject({ "up.dat": "a", "empty/": "" });
  expect(await runSuites({ paths: [path(".")] })).toMatchObject({
    version: 2,
    ok: false,
    results: [{ status: "missing" }],
  });
  expect((await runSuites({ paths: [path(".")], update: true })).ok).toBe(true);
  expect(read("up.txt")).toBe(upper("a"));
  await expect(runSuites({ paths: [path("empty")] })).rejects.toThrow("no case selected");
  await expect(runSuites({ paths: [path(".")], jobs: 0 })).rejects.toThrow("jobs");
});
