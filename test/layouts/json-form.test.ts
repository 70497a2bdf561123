// An update of a JSON golden changes only what has changed.

import fc from "fast-check";
import { expect, test } from "vitest";
import { comparableJson } from "../../src/changes/json.js";
import { inFormOf } from "../../src/layouts/files/json/rewrite.js";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

// biome-ignore format: a row a case
test.each([
  ["key order", '{"b": 1, "a": 2}', '{"a":3,"b":1}', '{"b": 1, "a": 3}'],
  ["spellings", '[1.0,1e3,"\\u00e9","\\/",0]', '[1,1000,"é","/",5]', '[1.0,1e3,"\\u00e9","\\/",5]'],
  ["a key's spelling", '{"\\u0061" : 1}', '{"a":2}', '{"\\u0061" : 2}'],
  ["big numbers", "[9007199254740993, 1e999]", "[9007199254740992,10e998]", "[9007199254740992, 1e999]"],
  ["a new key", '{"c": 1, "a": 2}', '{"z":0,"a":2,"c":1,"d":4}', '{"z": 0, "c": 1, "d": 4, "a": 2}'],
  ["removed keys", '{\n "a": 1,\n "b": 2.0,\n "c": 3\n}', '{"b":2}', '{\n "b": 2.0\n}'],
  ["odd keys", '{"2":1,"__proto__":1,"1":1}', '{"1":1,"2":1,"__proto__":2}', '{"2":1,"__proto__":2,"1":1}'],
  ["a repeated key", '{"b":0,"a":1.0}', '{"a":1,"b":0,"a":2}', '{"b":0,"a":1.0,"a":2}'],
  ["an inserted element", "[1.0, 2.0, 3.0]", "[0,1,2,9,3]", "[0, 1.0, 2.0, 9, 3.0]"],
  ["a removed element", "[1.0, 2.0, 3.0]", "[1,3]", "[1.0, 3.0]"],
  ["a moved element", "[1.0, 2.0, 3.0]", "[3,1,2]", "[3.0, 1.0, 2.0]"],
  ["nodes that an insertion shifts", '[{"t":"a","at":1},{"t":"b","at":2}]', '[{"at":1,"t":"c"},{"at":2,"t":"a"},{"at":3,"t":"b"}]', '[{"at":1,"t":"c"},{"t":"a","at":2},{"t":"b","at":3}]'],
  ["nodes that also gain a key", '[{"t":"a","v":1.0},{"t":"b","v":2.0}]', '[{"t":"n","v":0},{"t":"a","v":1,"e":1},{"t":"b","v":2,"e":1}]', '[{"t":"n","v":0},{"t":"a","v":1.0,"e":1},{"t":"b","v":2.0,"e":1}]'],
  ["a wrapped node", '{"x":{"b":1.0,"a":2}}', '{"x":[{"a":2,"b":1}]}', '{"x":[{"b":1.0,"a":2}]}'],
  ["a change of type", '{\r\n\t"a": 1\r\n}', '{"a":{"b":[1]}}', '{\r\n\t"a": {\r\n\t\t"b": [\r\n\t\t\t1\r\n\t\t]\r\n\t}\r\n}'],
  ["short arrays", '{\n  "a": [1, 2]\n}\n', '{"a":[1,2],"b":{"c":[3,4]}}', '{\n  "a": [1, 2],\n  "b": {\n    "c": [3, 4]\n  }\n}\n'],
  ["a row a line", '[\n  { "a": 1 }\n]', '[{"a":1},{"a":2,"b":3}]', '[\n  { "a": 1 },\n  { "a": 2, "b": 3 }\n]'],
  ["escapes in new text", '["\\u00e9"]', '["é","ü"]', '["\\u00e9", "\\u00fc"]'],
  ["a golden with no style", "{}\n", '{"a":1}', '{\n  "a": 1\n}\n'],
])("%s", (_, golden, output, written) => {
  expect(inFormOf(golden, output)).toBe(written);
});

test("a repeated key that the golden lacks keeps its values in order", () => {
  const [, output] = comparableJson('{"c":0,"a":0}', '{"a":0,"x":1,"c":0,"x":2}');
  expect(output).toBe('{\n  "c": 0,\n  "a": 0,\n  "x": 1,\n  "x": 2\n}\n');
});

test("an omitted field stays in an object that loses all its other fields", () => {
  expect(inFormOf('{"span": 1, "a": 2}', "{}", ["span"])).toBe('{"span": 1}');
});

test.each(["", "no", "[1,]", "[1] // one", "1\n2", '{"a":', "[".repeat(1e5) + "]".repeat(1e5)])(
  "text %# has no form to keep or to take",
  (text) => {
    expect([inFormOf(text, "[1]"), inFormOf("[1]", text)]).toEqual([undefined, undefined]);
  },
);

test("a text with too many values has no form to keep", { tags: "huge" }, () => {
  expect(inFormOf(`[${"0,".repeat(500_000)}0]`, "[1]")).toBeUndefined();
});

test("the deepest nesting that is followed", () => {
  const nested = (core) => "[".repeat(500) + core + "]".repeat(500);
  expect(inFormOf(nested("1.0, 2"), nested("1,3"))).toBe(nested("1.0, 3"));
  expect(inFormOf("[1]", nested("1"))).toBe(nested("1"));
});

test("a long array of few different items takes no quadratic time", { tags: "huge" }, () => {
  const list = (period) => JSON.stringify(Array.from({ length: 30_000 }, (_, at) => at % period));
  expect(inFormOf(list(2), list(3))).toBe(list(3));
});

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("0", "1", "1.0", "1e3", "1000", "null", '"é"', '"\\u00e9"', '"\\/"', '"a,]"'),
    fc.array(tie("value"), { maxLength: 5 }).map((items) => `[${items.join(", ")}]`),
    fc
      .array(fc.tuple(fc.constantFrom("a", "b", "c", "1", "__proto__"), tie("value")), {
        maxLength: 5,
      })
      .map((fields) => `{\n${fields.map(([key, item]) => `"${key}": ${item}`).join(",\n")} }`),
  ),
}));
const SEEDED = { seed: 1, numRuns: rounds(1000) };

test("what is written equals the output, and an equal output changes nothing", {
  tags: "law",
}, () => {
  const law = fc.property(value, value, (golden, output) => {
    const [written, wanted] = comparableJson(inFormOf(golden, output), output);
    expect(written).toBe(wanted);
    // The same value as the golden's, laid out anew and with its keys in another order.
    const [, same] = comparableJson(output, golden);
    expect(inFormOf(golden, same)).toBe(golden);
  });
  fc.assert(law, SEEDED);
});

test("a golden keeps its indentation, whatever the new value", { tags: "law" }, () => {
  const law = fc.property(value, value, fc.constantFrom("", "\t", "    "), (old, fresh, indent) => {
    const print = (text, by) => JSON.stringify({ root: JSON.parse(text) }, undefined, by);
    const written = inFormOf(print(old, indent), print(fresh, 2));
    const shapeOf = (text) => text.match(/^\s*/gm).sort();
    expect(shapeOf(written)).toEqual(shapeOf(print(fresh, indent)));
  });
  fc.assert(law, SEEDED);
});

const GOLDEN = '\ufeff{\r\n\t"b": 1.0,\r\n\t"a": 1\r\n}';
const UPDATED = GOLDEN.replace('"a": 1', '"a": 2');
const VALUE = { normalize: "json", run: () => ({ a: 2, b: 1 }) };
const TEXT = { run: () => '{"a":2,"b":1}\n' };
const withStages = (stages, golden = GOLDEN) => {
  const all = stages.map((keys, at) => [
    `s${at}`,
    { files: "*.in", golden: "{name}.json", ...keys },
  ]);
  return inProcess(
    { "a.in": '{"a":2,"b":1}', "a.json": golden },
    { stages: Object.fromEntries(all) },
  );
};

test.each([
  ["a value", [VALUE], GOLDEN, UPDATED],
  ["a string of JSON", [{ normalize: "json", ...TEXT }], GOLDEN, UPDATED],
  ["a command's JSON", [{ normalize: "json", command: "cat" }], GOLDEN, UPDATED],
  ["a shared golden", [VALUE, VALUE], GOLDEN, UPDATED],
  ["a stage that compares text", [TEXT], '{ "a": 1 }', '{"a":2,"b":1}\n'],
  ["a golden shared with such a stage", [VALUE, TEXT], '{ "a": 1 }', '{"a":2,"b":1}\n'],
  ["a golden that is not JSON", [VALUE], "{", '{\n  "a": 2,\n  "b": 1\n}\n'],
])("--update with %s", async (_, stages, golden, written) => {
  const { run, read } = withStages(stages, golden);
  const statuses = [(await run(["-u"])).status, (await run()).status];
  expect([statuses, read("a.json")]).toEqual([[0, 0], written]);
});

test("a stage that is not selected, and compares text, gets the output as it came", async () => {
  const text = { run: () => JSON.stringify({ a: 2, b: 1 }, undefined, 2) };
  const { run } = withStages([VALUE, text]);
  expect([(await run(["-u", "--stage", "s0"])).status, (await run()).status]).toEqual([0, 0]);
});

test("--accept keeps the form", async () => {
  const { run, json, read } = withStages([VALUE]);
  const [{ changes }] = (await json()).failures;
  await run(["--accept", changes.join()]);
  expect(read("a.json")).toBe(UPDATED);
});

test("--review keeps the form", async () => {
  const { run, read } = withStages([VALUE]);
  await run(["--review"], { isTerminal: true, input: "a" });
  expect(read("a.json")).toBe(UPDATED);
});
