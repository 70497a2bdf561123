// The keys that let other runners' suites run as they are.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const staged = (stage, files = { "t/a.in": "RETURN: 3" }) =>
  inProcess(files, { stages: { s: { files: "t/*.in", ...stage } } });

test.each([
  [{ command: "sh -c 'echo a; exit 3'", exit: (input) => Number(/\d/.exec(input)) }, "a\n"],
  [{ command: "sh -c 'pwd; cat $0' {file}", cwd: "{dir}" }, "{root}/t\nRETURN: 3"],
  [
    {
      command: "sh -c ': > made; pwd; ls $0/a; echo \"$1\"' {tmp} {file}",
      cwd: (_, { name }) => `{tmp}/${name}`,
    },
    "{tmp}/a\nmade\n{root}/t/a.in\n",
  ],
  [
    {
      command: "printenv A",
      env: (_, { name }) => ({ A: `${name} {root} {dir} {tmp} {file} {x} {=root}/` }),
    },
    "a {root} {root}/t {tmp} {file} {x} {root}/\n",
  ],
  [{ command: "echo {=name} {name} {=other} {{name}}" }, "{name} a {=other} {a}\n"],
])("the stage %# prints as its keys say", async (stage, output) => {
  expect(await staged(stage).run(["-t", "t/a.in"])).toMatchObject({ status: 0, stdout: output });
});

test.each(["exit", "env", "cwd"])("a wrong %s from a function is a fault", async (key) => {
  const { failures } = await staged({ command: "true", [key]: () => true }).json();
  expect(failures[0].message).toContain(`the ${key} that was returned must be`);
});

test("with golden: false, a command passes by its status, and a failure shows its output", async () => {
  const files = { "t/bad.in": "echo out; echo err >&2", "t/good.in": "echo anything; exit 1" };
  const { json, has } = staged({ golden: false, command: "sh {file}", exit: 1 }, files);
  expect((await json(["-u"])).failures).toMatchObject([
    { file: "t/bad.in", message: "sh exited with 0, not 1\nout\n[stderr]\nerr" },
  ]);
  expect(has("t/good.in.s.txt")).toBe(false);
  expect(
    (await staged({ golden: false, command: "sh {file}" }, files).json()).failures,
  ).toMatchObject([{ file: "t/good.in" }]);
});

test("with golden: false, a function passes by not throwing", async () => {
  const { json } = staged(
    { golden: false, run: (input) => JSON.parse(input).missing },
    { "t/a.in": "{}", "t/b.in": "{" },
  );
  expect((await json()).failures).toMatchObject([{ file: "t/b.in", kind: "threw" }]);
});

test('with missing: "empty", no golden is no output, and an update leaves no empty one', async () => {
  const files = { "t/quiet.in": "", "t/new.in": "warning", "t/old.in": "", "t/old.err": "warning" };
  const { json, run, has, read } = staged(
    { missing: "empty", golden: "{dir}/{name}.err", run: (input) => input },
    files,
  );
  expect((await json()).results.map(({ status }) => status)).toEqual(["fail", "fail", "pass"]);
  expect(await run(["-u"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^updated +t\/old.err +1 case: deleted$/m),
  });
  expect([has("t/quiet.err"), has("t/old.err"), read("t/new.err"), (await run()).status]).toEqual([
    false,
    false,
    "warning",
    0,
  ]);
});

test("a golden that hides a later one of its list is emptied, and not removed", async () => {
  const stage = { missing: "empty", golden: ["{file}.own", "{file}.all"], run: () => "" };
  const { run, read } = staged(stage, { "t/a.in": "", "t/a.in.own": "x", "t/a.in.all": "y" });
  expect([(await run(["-u"])).status, read("t/a.in.own"), (await run()).status]).toEqual([
    0,
    "",
    0,
  ]);
});

test("a case's spans each get a text, and another number of them is refused", async () => {
  const read = (text) => {
    const marks = [...text.matchAll(/=> (.*)/dg)];
    return [
      {
        line: 1,
        input: text.replace(/ =>.*/g, ""),
        expected: marks.map((mark) => `${mark[1]}\n`).join(""),
        spans: marks.map((mark) => mark.indices[1]),
      },
    ];
  };
  const project = staged(
    { format: { read }, run: (input) => input.toUpperCase() },
    { "t/a.in": "a => x\nb => B\n", "t/b.in": "a => x\nb\n" },
  );
  expect((await project.json(["-u"])).results[1].error).toContain(
    "t/b.in:1: its output makes 2 texts, and the case has places for 1",
  );
  expect([project.read("t/a.in"), project.read("t/b.in")]).toEqual([
    "a => A\nb => B\n",
    "a => x\nb\n",
  ]);
});

test("a project with no config is told how to start", async () => {
  expect(await inProcess({}).run()).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--exec.*regtest\.config\.mjs.*--diff HEAD/s),
  });
});

test('with missing: "empty", one newline is an output, and gets a golden', async () => {
  const stage = { files: "*.in", golden: "{name}.out", missing: "empty", run: () => "\n" };
  const { run, read } = inProcess(
    { "a.in": "", "b.in": "", "b.out": "old\n" },
    { stages: { s: stage } },
  );
  expect([(await run(["a.in"])).status, (await run(["-u"])).status]).toEqual([1, 0]);
  expect([read("a.out"), read("b.out")]).toEqual(["\n", "\n"]);
});
