// An inline format accounts for all of its file, and honours what its owner's runner does.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const inline = (format, text, run = (input) => input) =>
  inProcess(
    { "s.txt": text },
    { stages: { s: { files: "s.txt", format, ...(run.command ? run : { run }) } } },
  );
const FENCE = "`".repeat(32);
const example = (words, output) => `${FENCE} example${words}\nx\n.\n${output}\n${FENCE}\n`;
const corpus = (name, input, tree) => `===\n${name}\n===\n${input}\n---\n\n${tree}\n\n`;
const FIRST = corpus("first", "a", "(doc)");

test.each([
  ["tree-sitter", `${FIRST}===\nsecond\n==\nb\n---\n(doc)\n`, 9],
  ["tree-sitter", `${FIRST} ===\n second\n ===\nb\n---\n(doc)\n`, 9],
  ["tree-sitter", `${FIRST.replace("---", "-----")}==\nsecond\n==\nb\n---\n(doc)\n`, 9],
  ["tree-sitter", `${corpus("new", "a", "")}===x\nsecond\n===x\nb\n---\n(doc)\n`, 9],
  ["tree-sitter", `==\nzeroth\n==\nb\n---\n(doc)\n\n${FIRST}`, 1],
  ["tree-sitter", `${FIRST}a remark\n`, 9],
  ["commonmark", ` ${example("", "y")}`, 1],
  ["commonmark", example("", "y").slice(1), 1],
  ["commonmark", example("", "y").replace("example", "exmaple"), 1],
  ["datadriven", "say\na\n---\na\n\nsay\nb\n----\nb\n", 3],
])("%s: %j is an error on line %i, and is not written", async (format, text, line) => {
  const { json, read } = inline(format, text, () => "(new)");
  const { status, results } = await json(["-u"]);
  expect([status, read("s.txt")]).toEqual([1, text]);
  expect(results[0].error).toContain(`s.txt:${line}: `);
});

test("tree-sitter: an input keeps its CRs, and a name may begin with dashes", async () => {
  const text = "===\r\n--- odd\r\n===\r\na\rb\r\n\r\n---\r\n\r\n(old)\r\n";
  const { run, read } = inline(
    "tree-sitter",
    text,
    (input) => `(doc (${Buffer.from(input).toString("hex")}))`,
  );
  expect((await run(["-u"])).status).toBe(0);
  expect(read("s.txt")).toBe(text.replace("(old)", "(doc\r\n  (610d620d0a))"));
});

test("tree-sitter: a comment after a node does not count, and an update keeps it", async () => {
  const text = corpus("t", "(a (b))", '(a ; why "\n  (b)) ; so') + corpus("u", "(c)", "(d) ; kept");
  const { run, read } = inline("tree-sitter", text);
  await run(["-u"]);
  expect(read("s.txt")).toBe(text.replace("(d) ; kept", "; kept\n(c)"));
});

const LISTING = "0:0 - 0:1   doc\n0:0 - 0:1     word `a`";

test.each([
  ["t", "(doc)", () => "(doc (ERROR))", "has an ERROR"],
  ["t", "(doc)", () => '(doc (MISSING ";"))', "has an ERROR"],
  ["t\n:language(other)", "(other)", () => "(doc)", "attributes: language"],
  ["t\n:cst", "", (_, { attributes }) => `(${attributes.language ?? "doc"})`, "attributes: cst"],
  [
    "t\n:cst",
    LISTING,
    (_, context) => JSON.stringify(context) && "(doc)",
    ":cst expects a listing",
  ],
])("tree-sitter: %j is not overwritten", async (name, tree, run, why) => {
  const text = corpus(name, "a", tree);
  const { json, read } = inline(
    "tree-sitter",
    text + corpus("next", "b", "(old)"),
    (input, context) => (input === "b" ? "(new)" : run(input, context)),
  );
  expect((await json(["-u"])).failures).toMatchObject([
    { line: 1, readOnly: true, message: expect.stringContaining(why) },
  ]);
  expect(read("s.txt")).toBe(text + corpus("next", "b", "(new)"));
});

test("tree-sitter: a stage that honours an attribute is updated, and each language is a case", async () => {
  const text = (tree, listing) =>
    corpus("l\n:language(x)", "a", tree) +
    corpus("c\n:cst", "a", listing) +
    corpus("two\n:language(x)\n:language(y)", "a", "(x)");
  const { json, read } = inline(
    "tree-sitter",
    text("(old)", "0:0 - 0:1 doc"),
    (_, { attributes }) => (attributes.cst ? LISTING : `(${attributes.language})`),
  );
  expect((await json(["-u"])).failures).toMatchObject([{ name: "two", actual: "(y)\n" }]);
  expect(read("s.txt")).toBe(text("(x)", LISTING));
});

test("commonmark: disabled, <IGNORE> and extensions", async () => {
  const text =
    example(" disabled", "never") +
    example("", "<IGNORE>") +
    example(" table autolink", "table,autolink");
  const { status, summary } = await inline("commonmark", text, (_, { attributes = {} }) =>
    Object.keys(attributes).join(),
  ).json();
  expect([status, summary.cases, summary.skipped]).toEqual([0, 3, 1]);
});

test.each([
  [true, "610d0a62"],
  [false, "610a62"],
])("a format of one's own, with exact: %s", async (exact, bytes) => {
  const read = (text) =>
    Array.from(text.matchAll(/<(.*?)>(\w*)/dgs), (match) => ({
      line: 1,
      input: match[1],
      expected: match[2],
      span: match.indices[2],
    }));
  const project = inline({ read, exact }, "<a\r\nb>\r\n", (input) =>
    Buffer.from(input).toString("hex"),
  );
  await project.run(["-u"]);
  expect(project.read("s.txt")).toBe(`<a\r\nb>${bytes}\r\n`);
});

test("a command's last newline is not written into the middle of a line", async () => {
  const read = (text) =>
    Array.from(text.matchAll(/^(\w+) =(.*)$/dgm), (match) => ({
      line: 1,
      input: match[1],
      expected: match[2].trim(),
      span: match.indices[2],
    }));
  const project = inline({ read, write: (output) => ` ${output}` }, "a =\nb =\n", {
    command: "tr a-z A-Z",
  });
  await project.run(["-u"]);
  expect(project.read("s.txt")).toBe("a = A\nb = B\n");
});
