// What a stage gets for a file that is one case.

import { readFileSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeInput } from "../../src/files/read.js";
import { inProcess } from "../support/in-process.js";
import { rounds } from "../support/seed.js";

const latin1 = (text) => Buffer.from(text, "latin1");
const textOf = (bytes) => decodeInput("a.in", bytes);
const WIDE = ["utf16le", "utf16be", "utf32le", "utf32be"];

test.each([
  "\0",
  "\0\n",
  "x\0",
  "x\0\0\0",
  "x\0y\n",
  "'\0'\n",
  "xy\n\0",
  "1\x002\x003\0;\n",
  "é\0x",
])("%j is UTF-8", (text) => expect(textOf(Buffer.from(text))).toBe(text));

test("a line of UTF-8 with a few NULs anywhere in it is UTF-8", { tags: "law" }, () => {
  const characters = fc.array(fc.constantFrom(..."ab1 (é日\0\0"), { maxLength: 8 });
  fc.assert(
    fc.property(characters, (all) => {
      const text = `${all.join("")};\n`;
      expect(textOf(Buffer.from(text))).toBe(text);
    }),
  );
});

test.each([
  "ab",
  "x\n",
  "é\n",
  "日本\n",
  "да\n",
  "x = 你好\n",
  "say 你",
  "a😀\n",
  "1\n2\n3\n4\n",
  "上这是一个很长的注释没有任何英文字母在里面x日本語のテキストですこれは注釈\nprint(first + second)\n",
  "1 + 2\r\nкот\r\n",
])("%j is read in each wide encoding, with no BOM", (text) => {
  for (const encoding of WIDE)
    expect([encoding, textOf(iconv.encode(text, encoding))]).toEqual([encoding, text]);
});

test.each([
  ["data", "\x7fELF\0\0\x80\x81\xff", "\x7fELF\0\0€\x81ÿ", "read as Windows-1252"],
  ["a NUL and a bad byte", "a\0\xff\n", "a\0ÿ\n", "read as Windows-1252"],
  ["bad UTF-8 after its BOM", "\xef\xbb\xbf\xc3\xa9\xc3(", "é\ufffd(", "not valid UTF-8"],
  ["UTF-16 that is cut short", "\xff\xfea\0b", "a\ufffd", "not valid UTF-16LE"],
  ["UTF-32 out of range", "\0\0\xfe\xff\x7f\0\0\0\0\0\0a", "\ufffda", "not valid UTF-32BE"],
])("%s reaches a function, with a note, and a command", async (_, content, text, note) => {
  const bytes = latin1(content);
  const seen = [];
  const run = (input, { file }) => {
    seen.push(input, readFileSync(file));
    return "ran";
  };
  const project = inProcess(
    { "a.in": bytes },
    { stages: { f: { files: "*.in", run }, c: { files: "*.in", command: "od -An -tx1" } } },
  );
  expect(await project.run(["-u"])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(note),
  });
  expect(seen).toEqual([text, bytes]);
  expect(project.read("a.in.c.txt").replace(/\s/g, "")).toContain(bytes.toString("hex"));
});

test("a function that echoes any bytes can be recorded, and then passes", {
  tags: "law",
}, async () => {
  const piece = fc.constantFrom(
    "\0",
    "a",
    "\n",
    "\xff\xfe",
    "\xef\xbb\xbf",
    "\xd8",
    "\x1a",
    "\x01",
  );
  const contents = fc.sample(fc.array(piece, { maxLength: 6 }), rounds(150));
  const { json } = inProcess(
    Object.fromEntries(contents.map((pieces, n) => [`${n}.in`, latin1(pieces.join(""))])),
    { stages: { s: { files: "*.in", run: (input) => input } } },
  );
  const unsettled = ({ results }) =>
    results.filter(({ status }) => status !== "updated" && status !== "pass");
  expect(unsettled(await json(["-u"]))).toEqual([]);
  expect(unsettled(await json())).toEqual([]);
});
