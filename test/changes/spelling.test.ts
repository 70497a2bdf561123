// What a title leaves out must be as the old text has it, or `--accept` would take it unseen.

import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";

test.each([
  ["7", "0x8"],
  ["7", "8.0"],
  ["7.0", "8"],
  ["7", "8e0"],
  ["7", "08"],
  ["644", "0645"],
  ["-1", "-0"],
  ["0x0f", "0X10"],
  ["0xab", "0xAC"],
  ["0x0f", "16"],
  ["0x0f", "0x0010"],
])("%s to %s is no mere +1", (from, to) => {
  const [{ ladder }] = editsBetween(`column: ${from}\n`, `column: ${to}\n`);
  expect(ladder.rungs[0].title).toBe(`column: ${from} → ${to}`);
});

const titlesOf = (before, after) =>
  editsBetween(before, after).map(({ ladder }) => ladder.rungs[0].title);

test.each([
  ['"b":', "added field b: 2"],
  ['"b"=', 'added field spelt "b"= 2'],
  ["b:", "added field spelt b: 2"],
  ["'b':", "added field spelt 'b': 2"],
])("a new %s among quoted keys", (key, title) => {
  expect(titlesOf('{"a": 1}\n', `{"a": 1, ${key} 2}\n`)).toEqual([title]);
});

test("numbers that never come twice are offsets, and no renumbering", () => {
  const text = (at) => Array.from({ length: 9 }, (_, n) => `op @${at(n)}\n`).join("");
  expect(
    new Set(
      titlesOf(
        text((n) => n * 10),
        text((n) => (n === 4 ? 999 : n * 10 + 3)),
      ),
    ),
  ).toEqual(new Set(["@# +3", "@# +959"]));
});

test.each([
  ["f:\n  load r6, count\n", "f: ld r6, count\n", "line break removed"],
  ["use foo now\n", "use bar\nnow\n", "line break added"],
])("the gap beside a changed word counts: %j to %j", (before, after, title) => {
  expect(titlesOf(before, after)).toContain(title);
});

test("a lost indent counts beside a line that is broken anew", () => {
  const frame = (indent, mark, gap) =>
    `12 | let a = 1;\n${indent}|     ${mark}\nnote: a is bad,${gap}so it fails\n`;
  expect(titlesOf(frame("   ", "^^^", " "), frame(" ", "---", "\n  "))).toContain("indentation -2");
});
