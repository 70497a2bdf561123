// A value that is no text is printed, so that two different values never share a golden.

import { expect, test } from "vitest";
import { printValue } from "../../src/worker/printed-value.js";
import { withStage } from "../support/in-process.js";
import { outcomeOf, transcript } from "../support/project.js";

class Add {
  constructor(left, right) {
    Object.assign(this, { left, right });
  }
}
class Mul extends Add {}
class Tokens extends Array {}
class ParseError extends Error {
  line = 3;
}
class Secret {
  #size = 1;
  grow() {
    return ++this.#size;
  }
}
class Shown extends Secret {
  #name = "a";
  toJSON() {
    return this.#name;
  }
}

const onOneLine = (value, omit = []) => printValue(value, omit).replace(/\n */g, " ").trim();
const onFiles = (stage, files = {}) =>
  withStage({ files: "*.in", ...stage }, { "a.in": "a", ...files });
const cycle = { name: "a" };
cycle.self = cycle;
const leaf = [1];

test.each([
  [new Add(1n, "1"), 'Add { "left": 1n, "right": "1", }'],
  [{ z: 1, a: undefined, m: null }, '{ "z": 1, "a": undefined, "m": null, }'],
  [new Map([["b", new Set([2, 1])]]), 'Map { "b" => Set { 2, 1, }, }'],
  [[-0, Number.NaN, /a/g, new Date(0)], "[ -0, NaN, /a/g, 1970-01-01T00:00:00.000Z, ]"],
  [['a"\r\n'], String.raw`[ "a\"\r\n", ]`],
  [new ParseError("no"), 'ParseError { "message": "no", "line": 3, }'],
  [new Error("a", { cause: 1 }), 'Error { "message": "a", "cause": 1, }'],
  [Tokens.of(1), "Tokens [ 1, ]"],
  [Object.assign([1], { end: 2 }), 'Array { "items": [ 1, ], "end": 2, }'],
  [{ [Symbol("k")]: 1 }, "{ Symbol(k): 1, }"],
  [{ code: Uint8Array.of(7) }, '{ "code": Uint8Array [ 7, ], }'],
  [cycle, '{ "name": "a", "self": [Circular], }'],
  [[leaf, leaf], "[ [ 1, ], [ 1, ], ]"],
  [new Shown(), 'Shown { "json": "a", }'],
  [null, "null"],
  [42, "42"],
])("value %# is printed with all that it holds", (value, text) => {
  expect(onOneLine(value)).toBe(text);
});

const nested = (depth, value) => (depth === 0 ? value : { inner: nested(depth - 1, value) });
const long = (last) => [...Array(5000).keys(), last];

test.each([
  ["their class", (n) => new [Add, Mul][n](1, 2)],
  ["the order of their fields", (n) => (n ? { a: 1, b: 2 } : { b: 2, a: 1 })],
  ["a field that toJSON hides", (n) => ({ n, toJSON: () => "same" })],
  ["a field beside one named constructor", (n) => ({ constructor: { name: "Map" }, n })],
  ["a line ending", (n) => [n ? "\r" : "\n"]],
  ["a deep field", (n) => nested(200, n)],
  ["the end of a long list", long],
  ["a byte of a Buffer", (n) => [Buffer.from(long(n))]],
  ["a byte of an ArrayBuffer", (n) => [Uint8Array.of(n).buffer]],
  ["a byte of a DataView", (n) => [new DataView(Uint8Array.of(n).buffer)]],
  ["a field of a Map", (n) => Object.assign(new Map(), { n })],
  ["one of an AggregateError's errors", (n) => new AggregateError([n])],
  ["the address of a URL", (n) => new URL(`file:///${n}`)],
])("two values that differ in %s are printed differently", (_, make) => {
  expect(printValue(make(0), [])).not.toBe(printValue(make(1), []));
});

test.each([
  ["Promise", Promise.resolve(1)],
  ["Array Iterator", [1].values()],
  ["Generator", (function* () {})()],
  ["WeakMap", new WeakMap()],
  ["WeakRef", new WeakRef(leaf)],
  ["Secret", new Secret()],
  ["Heir", new (class Heir extends Secret {})()],
])("a %s, which would print as nothing, fails the case", async (type, value) => {
  const { json, has } = onFiles({ run: () => new Map([[1, { value }]]) });
  expect((await json(["-u"])).failures).toMatchObject([
    { kind: "threw", message: expect.stringContaining(`it holds a ${type}, whose contents`) },
  ]);
  expect(has("a.in.s.txt")).toBe(false);
});

test("a value is recorded as the manual shows it, and -t and the console print the same", async () => {
  class Variable {
    name = "x";
    span = [0, 1];
  }
  const stage = { run: () => new Add(1n, new Variable()), omit: ["span", "loc"] };
  const text = 'Add {\n  "left": 1n,\n  "right": Variable {\n    "name": "x",\n  },\n}\n';
  const { run, read } = onFiles(stage);
  await run(["-u"]);
  expect([read("a.in.s.txt"), (await run(["-t", "a.in"])).stdout]).toEqual([text, text]);
  expect((await run(["--console", "s"], { input: "a\n" })).stdout).toContain(text);
});

test.each([
  [{ text: "a", quiet: false }, "a"],
  [{ text: "a", type: "word" }, '{\n  "text": "a",\n  "type": "word",\n}'],
  [{ text: 1 }, '{\n  "text": 1,\n}'],
  [
    new (class Token {
      text = "a";
    })(),
    'Token {\n  "text": "a",\n}',
  ],
])("in a .dat, %j is recorded as %j", async (value, text) => {
  const { run, read } = withStage({ run: () => value }, { "s.dat": "x" });
  await run(["-u"]);
  expect(read("s.txt")).toBe(transcript(["x", text]));
});

test.each([
  [{ span: 1, a: [{ loc: 2, b: "span" }] }, '{ "a": [ { "b": "span", }, ], }'],
  [new Map([["span", new Set([{ loc: 1 }])]]), 'Map { "span" => Set { {}, }, }'],
  [Object.assign(new Error("a"), { loc: 1 }), 'Error { "message": "a", }'],
  [{ spans: 1, span: Promise.resolve() }, '{ "spans": 1, }'],
])("omit leaves only the fields of those names out of value %#", (value, text) => {
  expect(onOneLine(value, ["span", "loc"])).toBe(text);
});

test.each([
  ["a function", { run: () => ({ type: "Num", span: 9, kids: [{ span: 9 }] }) }],
  ["a command", { command: ["echo", '{"type": "Num", "span": 9, "kids": [{"span": 9}]}'] }],
])("under normalize: json, omit applies to the golden of %s too", async (_, stage) => {
  const golden = '{"kids": [{"span": 1}], "type": "Num"}';
  const suite = onFiles({ ...stage, normalize: "json", omit: ["span"] }, { "a.in.s.txt": golden });
  expect([await outcomeOf(suite, ["-u"]), suite.read("a.in.s.txt")]).toEqual([[0], golden]);
  suite.write("a.in.s.txt", golden.replace("Num", "Str"));
  expect(await outcomeOf(suite)).toEqual([1, [1, "changed"]]);
});

test("omit lets a tree with parent links be JSON", async () => {
  const { run, read } = onFiles({ run: () => cycle, normalize: "json", omit: ["self"] });
  await run(["-u"]);
  expect(read("a.in.s.txt")).toBe('{\n  "name": "a"\n}\n');
});

test("kinds read a printed value as a tree, and --accept takes only the one that it names", async () => {
  let make = (text) => new Add(text, 1);
  const suite = withStage({ run: (text) => make(text) }, { "s.dat": "a\nb\nc" });
  await suite.run(["-u"]);
  make = (text) => Object.assign(new Add(text, text === "c" ? 2 : 1), { pure: true });
  const { changes } = await suite.json();
  expect(changes).toMatchObject([
    { title: "right +1", cases: 1 },
    { title: "added field pure: true", cases: 3 },
  ]);
  await suite.run(["--accept", changes[1].id]);
  expect(await outcomeOf(suite)).toEqual([1, [3, "changed"]]);
});
