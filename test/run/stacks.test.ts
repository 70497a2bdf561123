import { expect, test } from "vitest";
import { project, transcript } from "../support/project.js";

const throwing = () =>
  project({
    "helper.ts":
      "type Node = { kind: string };\n\nexport function kindOf(node: Node) {\n  return node.kind;\n}\n",
    "emit.ts":
      'import { kindOf } from "./helper";\ninterface Unused {}\n\nexport function emit(line: any) {\n  return kindOf(line.missing).trim();\n}\n',
    "regtest.config.ts":
      'import { emit } from "./emit";\nexport default { stages: { s: { run: emit } } };',
    "s.dat": "a\nb\n",
    "s.txt": transcript(["a", 1], ["b", 2]),
  });
const STACK = /at kindOf \(helper.ts:4:\d+\)\n.*at .*emit \(emit.ts:5:\d+\)/;

test("a run of many cases shows only the innermost frame", async () => {
  const { stdout } = await throwing().run();
  expect([stdout.includes("in helper.ts:4"), stdout.includes("emit.ts")]).toEqual([true, false]);
});

test.each(["--full", "s.dat:1", "-t s.dat", "--console s", "--reporter junit"])(
  "%s shows the stack of the user's code, with TypeScript's lines",
  async (args) => {
    const { stdout, stderr } = await throwing().run(args.split(" "), { input: "a\n" });
    expect(stdout + stderr).toMatch(STACK);
    expect(stdout + stderr).not.toMatch(/dist|node:/);
  },
);

test("the JSON report has the stack beside the message", async () => {
  const [{ message, stack }] = (await throwing().json()).failures;
  expect([message, stack]).toEqual([
    expect.stringMatching(/\nin helper.ts:4$/),
    expect.stringMatching(STACK),
  ]);
});
