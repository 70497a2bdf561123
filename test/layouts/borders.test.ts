// A selected case passes only if its text was certainly found, and is equal.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";
import { linesAndKinds, transcript } from "../support/project.js";

const printing = (outputs, files) =>
  inProcess(files, { stages: { s: { run: (input) => outputs[input] ?? input } } });

test("output that looks like a header belongs to the case that printed it", async () => {
  const outputs = { a: "x\n\nInput: 5\ny" };
  const { run, json, read } = printing(outputs, { "s.dat": "a\nb" });
  await run(["-u"]);
  outputs.a = "x";
  expect(await run(["s.dat:1"])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("all of s.dat was compared"),
  });
  expect(linesAndKinds((await json()).failures)).toEqual([[1, "removed"]]);
  expect((await run(["s.dat:2"])).status).toBe(0);

  for (const output of ["x\n\nInput: 6\ny", "  ...: 5\n\nInput: 6\ny", "  ...: 6\n\nInput: 6\ny"]) {
    outputs.a = output;
    expect((await run(["-u", "s.dat:1"])).status).toBe(0);
    expect(read("s.txt")).toBe(transcript(["a", output], ["b", "b"]));
  }
});

test("a filter runs only its own cases while the golden is in step", async () => {
  const ran = [];
  const { run } = inProcess(
    { "s.dat": "a\nb\nc", "s.txt": transcript(["a", 1], ["c", 1]) },
    { stages: { s: { run: (input) => String(ran.push(input)) } } },
  );
  await run(["-u", "s.dat:2"]);
  expect(ran).toEqual(["b"]);
});

test("with echo, a filtered update keeps the entries of the other cases, and puts a new one in its place", async () => {
  const stages = {
    s: { run: (input) => ({ echo: input.toLowerCase(), text: `${input.length}` }) },
  };
  const { run, read } = inProcess(
    { "s.dat": "SAY a\nsay new\nSAY ccc", "s.txt": transcript(["say a", 5], ["say ccc", 7]) },
    { stages },
  );
  expect((await run(["-u", "--grep", "say"])).status).toBe(0);
  expect(read("s.txt")).toBe(transcript(["say a", 5], ["say new", 7], ["say ccc", 7]));
});

test("where the closing has changed too, the last case is not judged or written alone", async () => {
  const golden = `${transcript(["a", "1"], ["b", "2\nlost"])}2 cases\n`;
  const open = () => {
    let count = 0;
    return { run: () => `${++count}`, close: () => `${count} in all` };
  };
  const { run, read } = inProcess(
    { "s.dat": "a\nb", "s.txt": golden },
    { stages: { s: { open } } },
  );
  expect((await run(["s.dat:1"])).status).toBe(0);
  const { status, stdout, stderr } = await run(["-u", "s.dat:2"]);
  expect([status, read("s.txt")]).toEqual([1, golden]);
  expect(stderr).toContain("the text after the last case has changed");
  expect(stdout).toContain("regtest s.dat --update");
});

test("of like inputs, one that the golden may or may not have does not pass", async () => {
  const { run } = printing({}, { "s.dat": "a\na\na", "s.txt": transcript(["a", "a"]) });
  for (const args of [["s.dat:1"], ["s.dat:3"], ["-u", "s.dat:3"]])
    expect((await run(args)).status).toBe(1);
});

const wholeFile = (golden, script) =>
  inProcess(
    { "s.dat": "a\n  b\nc", "s.txt": golden },
    { stages: { s: { command: ["sh", "-c", script, "{file}"] } } },
  );

test.each([
  [
    "trims its echo",
    transcript(["a", "A"], ["b", "B"], ["c", "C"]),
    String.raw`printf '\nInput: %s\n%s\n' a A b WRONG c C`,
  ],
  [
    "has no empty lines",
    "Input: a\nA\nInput:   b\nB\n",
    String.raw`printf 'Input: %s\n%s\n' a A '  b' WRONG`,
  ],
  ["prints nothing", "A\nB\nC\n", "true"],
])("a file command that %s is judged whole, and no line is blamed", async (_, golden, script) => {
  const { json, read } = wholeFile(golden, script);
  const { status, failures } = await json(["-u", "s.dat:2"]);
  expect([status, linesAndKinds(failures), read("s.txt")]).toEqual([1, [[0, "changed"]], golden]);
});

test("a file command's banner, stderr and crash are no case's", async () => {
  const entries = String.raw`printf 'v1\n'; printf '\nInput: %s\n%s\n' a A '  b' B c C`;
  const golden = `v1\n${transcript(["a", "A"], ["  b", "old"], ["c", "C"])}`;
  expect(linesAndKinds((await wholeFile(golden, entries).json()).failures)).toEqual([
    [2, "changed"],
  ]);
  const warning = wholeFile(golden, `${entries}; echo warning >&2`);
  expect((await warning.json()).failures.at(-1)).toMatchObject({
    closing: true,
    actual: "[stderr]\nwarning\n",
  });
  expect((await warning.run(["s.dat:1"])).status).toBe(1);
  expect(
    linesAndKinds((await wholeFile(golden, `${entries}; kill -SEGV $$`).json()).failures),
  ).toEqual([[0, "crashed"]]);
});

test("a block whose input has changed fails, even where output looks like more of an input", async () => {
  const golden = transcript(["a", "  ...: x"], ["a\n  ...: old", "same"]);
  const { run } = printing(
    { a: "  ...: x", "a\nnew": "same" },
    { "s.dat": "a\n%%%\na\nnew\n%%%", "s.txt": golden },
  );
  expect([(await run()).status, (await run(["-u"])).status, (await run()).status]).toEqual([
    1, 0, 0,
  ]);
});

test("an empty golden gets a file command's banner too", async () => {
  const { run, read } = wholeFile(
    "",
    String.raw`printf 'v1\n'; printf '\nInput: %s\n%s\n' a A '  b' B c C`,
  );
  await run(["-u"]);
  expect(read("s.txt")).toBe(`v1\n${transcript(["a", "A"], ["  b", "B"], ["c", "C"])}`);
});
