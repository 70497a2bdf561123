// A stage's own `setup` runs only for its cases, and its failure fails only them.

import { expect, test } from "vitest";
import { inProcess, withWorkers } from "../support/in-process.js";
import { transcript } from "../support/project.js";

const noting = (word) => ["sh", "-c", `echo ${word} >> log`];
const BROKEN = ["sh", "-c", "echo syntax error >&2; exit 2"];

function toolchain(setup, files = {}) {
  return inProcess(
    {
      log: "",
      "back1.dat": "one",
      "back1.txt": transcript(["one", "one"]),
      "back2.dat": "two",
      "back2.txt": transcript(["two", "two"]),
      "lex.dat": "word",
      "lex.txt": transcript(["word", "word"]),
      ...files,
    },
    { stages: { lex: { run: (input) => input }, back: { command: "cat", setup } } },
  );
}

test.each([
  [[], 1],
  [["back2.dat"], 1],
  [["-g", "two"], 1],
  [["--shard", "2/3"], 1],
  [["-t", "back1.dat"], 1],
  [["--repeat", "2"], 1],
  [["lex.dat"], 0],
  [["--stage", "lex"], 0],
  [["-g", "word"], 0],
  [["--shard", "3/3"], 0],
  [["-t", "lex.dat"], 0],
  [["--list"], 0],
])("with %j it runs %i times", async (args, count) => {
  const { run, read } = toolchain(noting("built"));
  expect([(await run(args)).status, read("log")]).toEqual([0, "built\n".repeat(count)]);
});

test("it does not run if all of the stage's cases are skipped", async () => {
  const skipped = { "back1.dat": "# regtest: skip\none", "back2.dat": "# regtest: skip\ntwo" };
  const { run, read } = toolchain(noting("built"), skipped);
  expect([(await run()).status, read("log")]).toEqual([0, ""]);
});

test("it runs in the config's folder, before any stage's case", async () => {
  const stages = {
    a: { files: "t/*.in", command: "cat log" },
    b: { files: "t/*.in", command: "cat log", setup: noting("built") },
  };
  const { run, read } = inProcess({ "t/x.in": "" }, { stages });
  await run(["-u"], { cwd: "t" });
  expect([read("t/x.in.a.txt"), read("t/x.in.b.txt")]).toEqual(["built\n", "built\n"]);
});

test("its failure is shown once, and the other stages are checked and updated", async () => {
  const { run, read } = toolchain(BROKEN, { "lex.txt": "", "back1.txt": "old" });
  const { status, stdout } = await run(["-u"]);
  expect([status, read("lex.txt"), read("back1.txt")]).toEqual([
    1,
    transcript(["word", "word"]),
    "old",
  ]);
  expect(stdout.match(/syntax error/g)).toHaveLength(1);
  expect(stdout).toMatch(/^back +2 files failed\nlex +1 case updated$/m);
});

test("a todo does not excuse its failure", async () => {
  const { json } = toolchain(BROKEN, { "back1.dat": "# regtest: todo\none" });
  expect(await json(["back1.dat"])).toMatchObject({ status: 1, results: [{ status: "error" }] });
});

test.each(["markdown", "junit", "tap", "github", "json", "html"])(
  "%s has its failure",
  async (reporter) => {
    expect(await toolchain(BROKEN).run(["--reporter", reporter])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("syntax error"),
    });
  },
);

test("--failed goes back to the files that it stopped", async () => {
  const { run, json, write } = toolchain("test -f ready");
  await run();
  write("ready", "");
  const { status, results } = await json(["--failed"]);
  expect([status, results.map(({ file }) => file)]).toEqual([0, ["back1.dat", "back2.dat"]]);
});

test("it follows the config's setup, and the core is loaded again after it", async () => {
  const { run, read } = withWorkers({
    "regtest.config.mjs": `import { word } from "./built.mjs";
      export default {
        setup: "cp source.mjs half.mjs",
        stages: { s: { setup: "cp half.mjs built.mjs", run: () => word } },
      };`,
    "source.mjs": 'export const word = "new";',
    "built.mjs": 'export const word = "old";',
    "s.dat": "a",
  });
  expect([(await run(["-u"])).status, read("s.txt")]).toEqual([0, transcript(["a", "new"])]);
});
