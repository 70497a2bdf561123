// In an exact format, a lone CR in an output is written as it came.

import { expect, test } from "vitest";
import { inProcess } from "../support/in-process.js";

const bracketed = (key, more = {}) => ({
  exact: true,
  read(text) {
    const marks = [...text.matchAll(/<([^>]*)>/dg)];
    const spans = marks.map((mark) => mark.indices[1]);
    const expected = marks.map((mark) => mark[1]).join("\n");
    return [{ line: 1, input: "x", expected, [key]: key === "span" ? spans[0] : spans }];
  },
  ...more,
});
const [SPAN, SPANS] = [bracketed("span"), bracketed("spans")];
const WRITING = bracketed("span", { write: (output) => output });
const corpus = (tree) => `===\nt\n===\nx\n---\n${tree}\n`;

test.each([
  ["a span", SPAN, "<old>\n", "a\rb", "<a\rb>\n"],
  ["spans", SPANS, "<1>\n<2>\n", "a\rb\nc\n", "<a\rb>\n<c>\n"],
  ["a format's write", WRITING, "<old>\n", "a\rb", "<a\rb>\n"],
  ["a CRLF file", SPAN, "<old>\r\n", "a\rb\nc\r\nd", "<a\rb\r\nc\r\nd>\r\n"],
  ["a CR before a CRLF", SPAN, "<old>\n", "a\r\r\nb\r\nc", "<a\r\r\nb\nc>\n"],
  ["a final CR", SPAN, "<old>\n", "a\r", "<a\r>\n"],
  ["a file with more CRs than lines", SPAN, "<1\r2\r3>\n", "a\rb\nc", "<a\rb\nc>\n"],
  ["a file whose lines end in CR", SPANS, "<1>\r<2>\r", "a\rb\r", "<a>\r<b>\r"],
  ["tree-sitter", "tree-sitter", corpus("(old)"), '(a "b\rc")', corpus('(a "b\rc")')],
  ["no exact format", { ...WRITING, exact: false }, "<old>\n", "a\rb", "<a\nb>\n"],
])("%s", async (_, format, before, output, after) => {
  const { run, read } = inProcess(
    { "a.t": before },
    { stages: { s: { files: "a.t", format, run: () => output } } },
  );
  await run(["-u"]);
  expect([read("a.t"), (await run()).status]).toEqual([after, 0]);
});

test("from a command, by --accept", async () => {
  const command = [process.execPath, "-e", "process.stdout.write('a' + Buffer.of(13) + 'b')"];
  const { run, json, read } = inProcess(
    { "a.t": "<old>\n" },
    { stages: { s: { files: "a.t", format: SPAN, command } } },
  );
  await run(["--accept", (await json()).changes.map(({ id }) => id).join()]);
  expect([read("a.t"), (await run()).status]).toEqual(["<a\rb>\n", 0]);
});
