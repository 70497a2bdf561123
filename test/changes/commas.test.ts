// A comma that is lost or gained beside a new item is a change of its own, so `--accept` cannot take it unseen.

import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";

const aboutCommas = (before, after) =>
  editsBetween(before, after)
    .map(({ ladder }) => ladder.rungs[0].title)
    .flatMap((title) => title.match(/^(missing|extra) ,.*|with no comma/)?.[0] ?? []);

test.each([
  ["[1, 2]", "[1, 2, 3]", []],
  ["[1, 2]", "[1, 2, 3,]", ["extra , at the end of a list"]],
  ["[1, 2]", "[1, 2,, 3]", ["extra , between items"]],
  ["[1, 2]", "[, 0, 1, 2]", ["extra , at the start of a list"]],
  ["[1, 2]", "[1, 2 3]", ["with no comma"]],
  ["{a: x}", "{a: x b: y}", ["with no comma"]],
  ["[\n 1,\n 2\n]", "[\n 1,\n 2\n 3\n]", ["missing , between items"]],
  ["[\n 1,\n 2,\n]", "[\n 1,\n 2,\n 3\n]", ["missing , at the end of a list"]],
  ['{\n "a": 1\n}', '{\n "a": 1,\n "b": 2\n}', []],
  ['{\n "a": 1\n}', '{\n "a": 1\n "b": 2\n}', ["missing , between items"]],
  ["[\n 1,\n]", "[\n 1\n 2,\n]", ["missing , between items"]],
  ["f(\n 1,\n)\ng()", "f(\n 1,\n)\ng(\n 2,\n)", []],
  ["f(\n 1,\n)\ng()", "f(\n 1,\n)\ng(\n 2\n)", ["missing , at the end of a list"]],
  ["f(\n 1,\n)(\n 1\n)(\n 1\n)\ng()", "f(\n 1,\n)(\n 1\n)(\n 1\n)\ng(\n 2\n)", []],
  ["{\n a,\n b,\n}", "{\n a,\n b,\n c;\n}", []],
  ["4 | f(\n5 |  a,\n6 |  b,\n7 | )", "4 | f(\n5 |\n6 |  a,\n7 |  b,\n8 | )", []],
  ["4 | f(\n5 |  a,\n6 |  b,\n7 | )", "4 | f(\n5 |  a,\n... |\n6 |  b,\n7 | )", []],
  ["[\n Op -,\n Op *,\n]", "[\n Op -,\n Op +\n Op *,\n]", ["missing , between items"]],
])("%j to %j", (before, after, titles) => {
  expect(aboutCommas(`${before}\n`, `${after}\n`)).toEqual(titles);
});
