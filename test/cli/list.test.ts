// --list and --help, which run no case.

import { expect, test, vi } from "vitest";
import { inProcess, withWorkers } from "../support/in-process.js";
import { contentsOf, project, UP } from "../support/project.js";

const FILES = {
  "up.dat": "# a comment\none\n# regtest: todo\na\tb\n",
  "t/a.src": "a",
  "t/b.src": "# regtest: skip",
  "t/c.dd": "eval\n1\n----\n1\n",
};
const LINES = [
  "t/a.src:1\tcc\tt/a.s, t/a.gen",
  "t/a.src:1\tcheck\t(no golden)",
  "t/b.src:1\tcc\tt/b.s, t/b.gen\t(skip)",
  "t/c.dd:1\tinline\tt/c.dd\teval",
  "up.dat:2\tup\tup.txt\tone",
  "up.dat:4\tup\tup.txt\t(todo) a⇥b",
];

function listing(files = FILES) {
  const run = vi.fn();
  const stages = {
    up: { run },
    cc: { files: "t/*.src", golden: { asm: "{dir}/{name}.s", gen: "{dir}/{name}.gen/" }, run },
    check: { files: "t/a.src", golden: false, command: "touch ran", setup: "touch built" },
    inline: { files: "t/*.dd", format: "datadriven", run },
  };
  return { ...inProcess(files, { stages }), calls: run.mock.calls };
}

test.each([
  [[], [0, 1, 2, 3, 4, 5]],
  [["t/a.src"], [0, 1]],
  [["up.dat:4"], [5]],
  [
    ["-g", "one|eval"],
    [3, 4],
  ],
  [
    ["--stage", "cc"],
    [0, 2],
  ],
  [
    ["--shard", "2/2"],
    [2, 4, 5],
  ],
  [["--shard", "9/9"], []],
])("--list with %j prints the selected cases, and runs nothing", async (args, lines) => {
  const { run, path, calls } = listing();
  const before = contentsOf(path("."));
  expect(await run(["--list", ...args])).toEqual({
    status: 0,
    stdout: lines.map((at) => `${LINES[at]}\n`).join(""),
    stderr: "",
  });
  expect([calls, contentsOf(path("."))]).toEqual([[], before]);
});

test.each([
  [["-g", "nothing"], "no case selected"],
  [["-u"], "--update cannot be used with --list"],
])("--list with %j is refused", async (args, message) => {
  expect(await listing().run(["--list", ...args])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

test("--list names a file that it cannot read, lists the others, and fails", async () => {
  expect(await listing({ ...FILES, "up.dat": "%include gone" }).run(["--list"])).toEqual({
    status: 1,
    stdout: `${LINES.slice(0, 4).join("\n")}\n`,
    stderr: expect.stringContaining("up.dat:1"),
  });
});

test.each(["--list", "--help"])("%s does not run the config's setup", async (flag) => {
  const config = UP.replace("stages", 'setup: "touch built", stages');
  const { run, has } = withWorkers({ "regtest.config.mjs": config, "up.dat": "a" });
  expect([(await run([flag])).status, has("built")]).toEqual([0, false]);
});

test.each([
  ["no config", undefined, true],
  ["a config with no stages", "export default { timeout: 5 };", true],
  ["a config with its own stages", UP, false],
  ["a config that does not load", "export default {", false],
])("with %s, --help has the BASIC consoles only if they work", async (_, config, hasBasic) => {
  const { run } = project(config && { "regtest.config.mjs": config });
  const { status, stdout, stderr } = await run(["--help"]);
  expect([status, stderr, stdout.includes("--console"), /-tp\b|BASIC/.test(stdout)]).toEqual([
    0,
    "",
    true,
    hasBasic,
  ]);
});
