import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "acorn";
import { expect, test, vi } from "vitest";
import { isFile } from "../../src/files/paths.js";
import { inProcess, withStage } from "../support/in-process.js";
import { contentsOf, project } from "../support/project.js";

const PROGRAM =
  "let total = 0;\nfor (const n of list) {\n  total += scale(n, [1, 2]) / (3 - offset);\n}\nprint(total);\n";

/** A compiler with a bug in division, and another that only broken syntax meets. */
function compile(source) {
  const tree = JSON.stringify(parse(source, { ecmaVersion: 2022 }));
  if (tree.includes('"operator":"/"')) throw new Error(`cannot fold ${source}`);
  return tree;
}

test("it keeps the same failure, prints only the input, and writes nothing", async () => {
  const { run, path } = inProcess(
    { "a.js": PROGRAM },
    { stages: { s: { files: "*.js", run: compile } } },
  );
  const before = readdirSync(path("."));
  const { status, stdout, stderr } = await run(["--shrink", "a.js"]);
  expect([status, stdout, stderr]).toEqual([
    0,
    expect.stringMatching(/^.{1,2}\/\w$/),
    expect.stringContaining("shrunk from 99 characters to "),
  ]);
  expect(readdirSync(path("."))).toEqual(before);
});

test.each([
  [{ command: "sh -c '! grep -q 3.- $0' {file}", exit: 0 }, [], "3 -"],
  [{ command: "tr a-z A-Z" }, ["--match", "S.*\\("], "s("],
])("a command's file is shrunk too", async (stage, args, smallest) => {
  const { run } = inProcess({ "a.js": PROGRAM }, { stages: { s: { files: "*.js", ...stage } } });
  expect((await run(["--shrink", "a.js", ...args])).stdout).toBe(smallest);
});

test("in a session the earlier cases stand, and a case that does not fail is refused", async () => {
  const open = () => {
    let isArmed = false;
    const run = (input) => {
      isArmed ||= input === "arm";
      return isArmed && input.includes("x") ? input.no.such : "";
    };
    return { run };
  };
  const { run } = inProcess({ "s.dat": "axe\narm\nan axe" }, { stages: { s: { open } } });
  expect((await run(["--shrink", "s.dat:3"])).stdout).toBe("x\n");
  expect(await run(["--shrink", "s.dat:1"])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("nothing to shrink"),
  });
});

test("after Ctrl-C it prints the best so far, here of an input that crashes its worker", async () => {
  const { start, has } = project({
    "regtest.config.mjs": `import { writeFileSync } from "node:fs";
      export default { stages: { s: { files: "*.in", run(input) {
        if (input === "m") { writeFileSync("stuck", ""); for (;;); }
        return input.includes("boom") ? process.exit(1) : "";
      } } } };`,
    "a.in": "a\nb\nc\nboom\n",
  });
  const { child, done } = start(["--shrink", "a.in", "-j", "1"]);
  await vi.waitFor(() => expect(has("stuck")).toBe(true), 30_000);
  child.kill("SIGINT");
  expect(await done).toMatchObject({ status: 130, stdout: "boom" });
});

test("--shrink gives a stage that reads the context's file each try, and never prints what does not fail", async () => {
  const files = { "a.in": "a\nb boom c\nd\n" };
  const reading = withStage(
    { files: "*.in", exit: 0, command: (_, { file }) => ["sh", "-c", '! grep -q boom "$0"', file] },
    files,
  );
  expect((await reading.run(["--shrink", "a.in"])).stdout).toBe("boom");
  const fixed = withStage({ files: "*.in", exit: 1, command: "grep -q boom a.in" }, files);
  expect(await fixed.run(["--shrink", "a.in"])).toMatchObject({ status: 2, stdout: "" });
});

test.each([
  [
    "a function",
    { run: (text, { file }) => imported(text, file).includes("boom") && text.no.such },
  ],
  [
    "a command",
    {
      command: [
        "sh",
        "-c",
        'all=$(cat "$0"); cd "$(dirname "$0")"; ! cat $all - | grep boom',
        "{file}",
      ],
      exit: 0,
    },
  ],
])(
  "--shrink keeps the neighbours that %s imports, and leaves them as they are",
  async (_, stage) => {
    const files = { "t/a.in": "b.lib\n../lib/c\nb.lib\n", "t/b.lib": "fine", "lib/c": "boom" };
    const { run, path } = withStage({ files: "t/*.in", ...stage }, files);
    expect(await run(["--shrink", "t/a.in"])).toMatchObject({ status: 0, stdout: "../lib/c" });
    expect(contentsOf(path("."))).toMatchObject(files);
  },
);

/** The texts of the files that the lines of a test name. */
function imported(text, file) {
  const paths = text.split("\n").map((name) => join(dirname(file), name));
  return paths.filter(isFile).map((path) => readFileSync(path, "utf8"));
}
