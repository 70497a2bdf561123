import fc from "fast-check";
import { expect, test } from "vitest";
import { comparableJson, isPlainlySameJson } from "../../src/changes/json.js";
import { jsonOf } from "../../src/worker/json-value.js";
import { inProcess, withStage } from "../support/in-process.js";
import { outcomeOf, transcript } from "../support/project.js";

test.each([
  ['{"a": 1.0, "b": [1e2]}', '{ "b": [100], "a": 1 }', true],
  ['1 "\\u0041"\n[]', '1\n"A" [ ]', true],
  ["0.00000001 1.5e30", "1e-8 15e29", true],
  ["12345678901234567890", "12345678901234567891", false],
  ["0.1000000000000000000001", "0.1", false],
  ["1e999", "2e999", false],
  ['{"a": 1, "a": 2}', '{"a": 2}', false],
  ['{"a": 2}', '{"a": 2, "b": null}', false],
  ["[1, 2]", "[2, 1]", false],
  ['"1"', "1", false],
])("as JSON, %s and %s are the same: %s", (a, b, isSame) => {
  const [golden, output] = comparableJson(a, b);
  // Only a text that was read as JSON gains a final newline.
  expect([golden.at(-1), output.at(-1)]).toEqual(["\n", "\n"]);
  expect(isPlainlySameJson(a, b) || golden === output).toBe(isSame);
});

test.each(["{a: 1}", "[1,]", "01", "truefalse", "[1 2]", "error: 5", "[".repeat(100_000)])(
  "text %# is no JSON",
  (text) => {
    expect(comparableJson(text, ` ${text}`)).toEqual([text, ` ${text}`]);
  },
);

test("the compared form of any JSON has the same value", { tags: "law" }, () => {
  fc.assert(
    fc.property(fc.json(), fc.json(), (...texts) => {
      const valuesOf = (all) => all.map((text) => JSON.parse(text));
      expect(valuesOf(comparableJson(...texts))).toEqual(valuesOf(texts));
    }),
  );
});

test("nothing of a value is dropped in silence", () => {
  const shared = [1];
  const value = {
    r: /a/g,
    big: 2n ** 70n,
    n: [NaN, -Infinity],
    m: new Map([[1, new Set([2])]]),
    gone: undefined,
    d: new Date(0),
    twice: [shared, shared],
    e: new RangeError("x"),
  };
  expect(JSON.parse(jsonOf(value, []))).toEqual({
    r: "/a/g",
    big: "1180591620717411303424",
    n: ["NaN", "-Infinity"],
    m: [[1, [2]]],
    d: "1970-01-01T00:00:00.000Z",
    twice: [[1], [1]],
    e: { name: "RangeError", message: "x" },
  });
  const tree = { body: [{}] };
  tree.body[0].parent = tree;
  expect(() => jsonOf(tree, [])).toThrow("$.body[0].parent refers back to $");
});

test("an update writes the output as it came, and only where the verdict failed", async () => {
  const stages = { s: { normalize: "json", run: (text) => ({ text, b: 1 }) } };
  const kept = ["a", '{"b":1.0,"text":"a"}'];
  const { run, read, json } = inProcess(
    { "s.dat": "a\nb", "s.txt": transcript(kept, ["b", '{"text":"b","b":2}']) },
    { stages },
  );
  expect((await json()).failures).toMatchObject([
    { line: 2, expected: '{\n  "text": "b",\n  "b": 2\n}\n' },
  ]);
  await run(["-u"]);
  expect(read("s.txt")).toBe(transcript(kept, ["b", '{\n  "text": "b",\n  "b": 1\n}']));
});

test("a function normalizes both sides, and its throw fails just that case", async () => {
  const normalize = (text) => (text.includes("bad") ? text.no.such : text.toLowerCase());
  const { json } = inProcess(
    { "s.dat": "a\nbad", "s.txt": transcript(["a", "A"], ["bad", "x"]) },
    { stages: { s: { normalize, run: (input) => input } } },
  );
  expect((await json(["-u"])).failures).toMatchObject([
    { line: 2, kind: "threw", message: expect.stringContaining("normalize: TypeError") },
  ]);
});

test("a tree with a text field is recorded whole", async () => {
  const { run, read } = inProcess(
    { "s.dat": "a" },
    { stages: { s: { run: (text) => ({ text, children: [] }) } } },
  );
  await run(["-u"]);
  expect(read("s.txt")).toBe(transcript(["a", '{\n  "text": "a",\n  "children": [],\n}']));
});

test.each([[() => ({ n: Infinity })], [() => [Number.NaN]], [() => '{"n":1e999}']])(
  "a number that is not finite does not pass for null: %s",
  async (run) => {
    const golden = JSON.stringify(typeof run() === "string" ? JSON.parse(run()) : run());
    const { json } = inProcess(
      { "a.in": "", "a.in.s.txt": golden },
      { stages: { s: { files: "*.in", normalize: "json", run } } },
    );
    expect([golden.includes("null"), (await json()).status]).toEqual([true, 1]);
  },
);

test("under normalize: json, two texts that are not JSON are compared as they are", async () => {
  const suite = withStage(
    { files: "*.in", command: "cat", normalize: "json" },
    { "a.in": "new", "a.in.s.txt": "old" },
  );
  expect(await outcomeOf(suite)).toEqual([1, [1, "changed"]]);
});

test("a normalize function is asked about texts that differ only in space", async () => {
  const suite = withStage(
    { run: () => "a  b", normalize: (text) => text.replace(/ +/g, " ") },
    { "s.dat": "a", "s.txt": transcript(["a", "a b"]) },
  );
  expect(await outcomeOf(suite)).toEqual([0]);
});
