// Before and after pairs for the inline formats.

import { expect, test } from "vitest";
import { comments } from "../../examples/calculator/src/comments.js";
import { FORMATS } from "../../src/layouts/inline/formats/formats.js";
import { inProcess } from "../support/in-process.js";
import { linesAndKinds } from "../support/project.js";

const inline = (format, text, run = (input) => input, others = {}) =>
  inProcess(
    { "s.txt": text },
    { stages: { s: { files: "s.txt", format, ...(run.command ? run : { run }) }, ...others } },
  );
const FENCE = "`".repeat(32);
const example = (input, output) => `${FENCE} example\n${input}.\n${output}${FENCE}\n`;
const corpus = (name, input, tree) => `===\n${name}\n===\n${input}\n---\n${tree}\n`;

test.each([
  [
    "a tree with no field names",
    "tree-sitter",
    corpus("t", "(a k: (b) (c (d)))", "\n; note\n(old)\n"),
    corpus("t", "(a k: (b) (c (d)))", "\n; note\n(a\n  (b)\n  (c\n    (d)))\n"),
  ],
  [
    "a tree with them",
    "tree-sitter",
    corpus("t", '(a k: (TOKEN ")"))', "(a j: (b))"),
    corpus("t", '(a k: (TOKEN ")"))', '(a\n  k: (TOKEN ")"))'),
  ],
  [
    "comments inside a tree",
    "tree-sitter",
    "===\nt\n===\n(a)\n---\n; above\n(b\n  ; why\n  (c)\n  ; how\n  (d))\n; below\n",
    "===\nt\n===\n(a)\n---\n; above\n  ; why\n  ; how\n(a)\n; below\n",
  ],
  ["a test with no tree", "tree-sitter", "===\nt\n===\n(a)\n---", "===\nt\n===\n(a)\n---\n\n(a)"],
  [
    "to one separator",
    "datadriven",
    "# c\nsay\nx\n----\n----\na\n\nb\n----\n----\n\nsay\n----\nold\n",
    "# c\nsay\nx\n----\nx\n\nsay\n----\n",
  ],
  ["to two", "datadriven", "say\na\n\nb\n----", "say\na\n\nb\n----\n----\na\n\nb\n----\n----\n"],
  [
    "tabs",
    "commonmark",
    `# H\n${example("a→b\n", "old\n")}end`,
    `# H\n${example("a→b\n", "a→b\n")}end`,
  ],
  [
    "a format of one's own",
    comments,
    "prose\n1 + 2 // => 4\nx // =>",
    "prose\n1 + 2 // => 1 + 2\nx // => x",
  ],
  [
    "mixed line endings",
    comments,
    "\ufeffa // => a\r\nb // => c\nd // => d\r",
    "\ufeffa // => a\r\nb // => b\nd // => d\r",
  ],
])("updating %s", async (_, format, before, after) => {
  const { run, read } = inline(format, before);
  expect([(await run()).status, (await run(["-u"])).status, (await run()).status]).toEqual([
    1, 0, 0,
  ]);
  expect(read("s.txt")).toBe(after);
});

test("tree-sitter: suffixes, the longest rule of dashes, and attributes", () => {
  const text = [
    "===|||\nplain\n:language(x)\n===|||\n===\nnot a name\n===\n-----\n----|||\nmore\n----|||\n---|||\n(a)",
    "===|||\nskipped\n:skip\n===|||\nb\n---|||\n(b)",
    `===|||\nelsewhere\n:platform(plan9)\n===|||\n\n---|||\n(c)`,
  ].join("\n\n");
  expect(FORMATS["tree-sitter"](".").read(text)).toMatchObject([
    { line: 1, name: "plain", input: "===\nnot a name\n===\n-----\n----|||\nmore", skip: false },
    { name: "skipped", input: "b", skip: true },
    { name: "elsewhere", input: "", skip: true },
  ]);
});

test("tree-sitter: white space and comments do not count, and :error is never rewritten", async () => {
  const text =
    corpus("t", "(a k: (b))", "(a ( b )\n  ; note\n)") +
    corpus("bad\n:error", "(a (ERROR))", "") +
    corpus("good\n:error", "(a)", "(a)");
  const { json, read } = inline("tree-sitter", text);
  expect((await json(["-u"])).failures).toMatchObject([
    { name: "good", message: expect.stringContaining("cannot be updated") },
  ]);
  expect(read("s.txt")).toBe(text);
});

test("datadriven: continued commands and subtests; commonmark: the heading above", () => {
  expect([
    ...FORMATS.datadriven(".").read(
      "subtest one\nrun a \\\n  b\n  in  \n----\nout\n\nsubtest end\n",
    ),
  ]).toMatchObject([{ line: 2, lastLine: 6, name: "run a b", input: "in", expected: "out\n" }]);
  const text = `## Real ##\n\`\`\`\n# code\n\`\`\`\n${example("# in\n", "")}${example("", "")}`;
  expect([...FORMATS.commonmark(".").read(text)]).toMatchObject([
    { name: "Real", input: "# in\n" },
    { name: "Real", input: "", expected: "" },
  ]);
});

test("a case is selected by its name or by any of its lines, and reports show the name", async () => {
  const { json, run } = inline(
    "tree-sitter",
    corpus("first", "(a)", "(x)") + corpus("second", "(b)", "(y)"),
  );
  for (const args of [["-g", "second"], ["s.txt:7"], ["s.txt:10"], ["s.txt:12"]])
    expect((await json(args)).failures).toMatchObject([{ line: 7, name: "second" }]);
  expect((await run()).stdout).toContain("s.txt:7  second");
});

test.each([
  [
    "commonmark",
    example("a\n", "a\n") + example("b\n", ""),
    (input) => (input === "b\n" ? `x\n${FENCE}\ny` : "new"),
    6,
  ],
  ["commonmark", example("a\n", ""), () => "an arrow: →", 1],
  ["datadriven", "say\n----\n", () => "x\n----\n----\ny", 1],
  [comments, "a // => a", () => "two\nlines", 1],
])("output that would not read back is refused", async (format, text, run, line) => {
  const { json, read } = inline(format, text, run);
  expect((await json(["-u"])).results[0].error).toContain(
    `cannot write s.txt:${line}: its format would not read this output back`,
  );
  expect(read("s.txt")).toBe(text);
});

test.each([
  ["commonmark", `\n${FENCE} example\n`, "s.txt:2: this example is never closed"],
  ["datadriven", "say\ninput", "s.txt:1: this command has no ---- after it"],
  ["tree-sitter", "===\nt\n===\ninput", "s.txt:1: this test has no line of dashes"],
  [
    { read: () => [{ line: 1, input: "", expected: "", span: [0, 99] }] },
    "",
    "s.txt: stages.s.format failed: case 1 returned by read() is invalid: its span",
  ],
  [{ read: JSON.parse }, "{", "s.txt: stages.s.format failed: SyntaxError"],
])("a file that cannot be read names its place", async (format, text, message) => {
  expect((await inline(format, text).json(["-u"])).results[0].error).toContain(message);
});

test("a file with no case gets a note", async () => {
  expect((await inline("commonmark", "prose").run()).stderr).toContain("finds no case in s.txt");
});

test("by default a span gets the output, and a command's {file} holds one case", async () => {
  const format = {
    read: (text) =>
      Array.from(text.matchAll(/(\w+)=(\w*)/dg), (match) => ({
        line: 1,
        input: match[1],
        expected: match[2],
        span: match.indices[2],
      })),
  };
  const { run, read } = inline(format, "a= b=B;", { command: "tr a-z A-Z < {file}" });
  await run(["-u"]);
  expect(read("s.txt")).toBe("a=A b=B;");
});

test("two stages on one file write only the cases on which they agree", async () => {
  const other = { files: "s.txt", format: comments, run: (input) => input.replace("b", "x") };
  const { json, read } = inline(comments, "a // =>\nb // =>\n", undefined, { other });
  expect(linesAndKinds((await json(["-u"])).failures)).toEqual([
    [2, "changed"],
    [2, "changed"],
  ]);
  expect(read("s.txt")).toBe("a // => a\nb // =>\n");
});

test("tree-sitter: input after a longer line of dashes is not written over", async () => {
  const text = "===\na\n===\n(doc)\n-----\nbar\n---\n(doc)\n";
  const { json, read } = inline("tree-sitter", text);
  expect([(await json(["-u"])).failures[0].message, read("s.txt")]).toEqual([
    expect.stringContaining("longest line of dashes"),
    text,
  ]);
});
