// A slip in the first case of a file is an error with its line, and never loses that case in silence.

import { expect, test } from "vitest";
import { FORMATS } from "../../src/layouts/inline/formats/formats.js";

const FENCE = "`".repeat(32);
const SECOND = {
  "tree-sitter": "===\nsecond\n===\nb\n---\n(doc)\n",
  commonmark: `${FENCE} example\nb\n.\nb\n${FENCE}\n`,
  datadriven: "run\nb\n----\nb\n",
  cram: "  $ echo b\n  b\n",
};
const casesOf = (format, first) => [...FORMATS[format]("/").read(`${first}\n${SECOND[format]}`)];

test.each([
  ["tree-sitter", "===\nfirst\n==\na\n---\n(wrong)\n", 3],
  ["tree-sitter", "===\nfirst\n ===\na\n---\n(wrong)\n", 3],
  ["tree-sitter", "===\nfirst\n===x\na\n---\n(wrong)\n", 3],
  ["tree-sitter", "===\nfirst\n:error\n==\na\n---\n", 4],
  ["tree-sitter", "===\nfirst\na\n---\n(wrong)\n", 1],
  ["tree-sitter", "==\nfirst\n===\na\n---\n(wrong)\n", 3],
  ["tree-sitter", "first\n===\n---\n(wrong)\n", 2],
  ["tree-sitter", "= = =\nfirst\n= = =\na\n---\n\n(wrong)\n", 1],
  ["commonmark", `${FENCE.slice(1)} example\na\n.\nwrong\n${FENCE}\n`, 1],
  ["commonmark", `${FENCE} exmaple\na\n.\nwrong\n${FENCE}\n`, 1],
  ["commonmark", `${FENCE} example\na\n.\nwrong\n${FENCE.slice(1)}\n`, 1],
  ["datadriven", "run\na\n---\nwrong\n", 3],
  ["datadriven", "run\na\n ----\nwrong\n", 3],
  ["cram", " $ echo a\n  wrong\n", 1],
  ["cram", "$ echo a\n  wrong\n", 2],
  ["cram", "  $echo a\n  wrong\n", 1],
])("%s: %j", (format, first, line) => {
  expect(() => casesOf(format, first)).toThrow(`line ${line}: `);
});

test("a corpus may open with prose, and a name may look like a rule", () => {
  const first = "Notes\n---\nSome prose.\n\n===\n== and !=\n===\na\n---\n(doc)\n";
  expect(casesOf("tree-sitter", first).map(({ name }) => name)).toEqual(["== and !=", "second"]);
});

test.each([
  ["a listing", "===\none\n:cst\n===\na\n---\n0:0 - 1:0 p\n", 9],
  ["another tree", "===\none\n===\na\n---\n(q (b))\n", 8],
])("tree-sitter: a mistyped header after %s", (_, before, line) => {
  const text = `${before}\n==\ntwo\n==\nb\n---\n(p (a))\n`;
  expect(() => casesOf("tree-sitter", text)).toThrow(`line ${line}: `);
});

test.each([
  [":error", "---\n", "=== b ==="],
  [":error", "---\n", "-----\nb\n-----"],
  [":skip", "---\n(p)\n", "-----\nb\n-----"],
])("tree-sitter: a test is not lost in one with %s: %j, %j", (attribute, end, header) => {
  const text = `===\na\n${attribute}\n===\n!\n${end}\n${header}\ny\n---\n(p (bad))\n`;
  expect(() => casesOf("tree-sitter", text)).toThrow("nearly a test's header");
});

test("tree-sitter: one :error test is not lost in another", () => {
  const text = "===\na\n:error\n===\n!\n---\n\n===\nb\n:error\n==\nfine\n---\n";
  expect(() => casesOf("tree-sitter", text)).toThrow("line 11: ");
});

test.each([
  ["headings", "Intro\n---\n\nparse(text)\n==========="],
  ["rules that end in spaces", "====  \nTitle\n====  "],
  ["dashes above a bracket", "---\n(define x)"],
  ["dashes above a longer name than the root's", "---\n(documented x)\n---\n(doc-string)"],
])("tree-sitter: an input may have %s", (_, input) => {
  const first = `===\nfirst\n===\n${input}\n-----\n\n(doc)\n`;
  expect(casesOf("tree-sitter", first)).toMatchObject([{ input }, { name: "second" }]);
});

test.each([
  [":error", "---", "b\n===\ny\n---\n(p (bad))"],
  [":error", "---", "b\n=======\ny\n---\n(p (bad))"],
  [":error", "---", "b\n===\ny\n-----\n(p (bad))"],
  [":error", "-----", "b\n===\ny\n---\n(p (bad))"],
  [":error", "-----", "b\n:error\n===\ny\n---"],
  [":skip", "---", "b\n===\ny\n---\n(p (bad))"],
  [":platform(plan9)", "---", "b\n===\ny\n---\n(p (bad))"],
])("tree-sitter: after %s and %s, a header needs its first rule: %j", (attribute, dashes, next) => {
  const text = `===\na\n${attribute}\n===\n!\n${dashes}\n\n${next}\n`;
  const line = text.split("\n").findLastIndex((each) => each.startsWith("=")) + 1;
  expect(() => casesOf("tree-sitter", text)).toThrow(
    `line ${line}: this is nearly a test's header`,
  );
});

test("tree-sitter: a skipped input may have Markdown's headings", () => {
  const input = "Intro\n---\n\nTitle\n=====";
  const first = `===\nfirst\n:skip\n===\n${input}\n--------\n\n(doc)\n`;
  expect(casesOf("tree-sitter", first)).toMatchObject([{ input }, { name: "second" }]);
});
