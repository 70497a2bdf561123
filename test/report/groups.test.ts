// The word replacements by which the JSON report groups cases.

import { expect, test } from "vitest";
import { changedWords } from "../../src/report/groups.js";

test.each([
  ["a PrintDbl b", "a PrintDouble b", [["PrintDbl", "PrintDouble"]]],
  [
    "3:Var 4:Var",
    "3:Load 4:Load",
    [
      ["Var", "Load"],
      ["Var", "Load"],
    ],
  ],
  ["a b", "a new b", [["", "new"]]],
  ["a b ", "a b", [[" ", ""]]],
  [
    "a b  c",
    "x b c",
    [
      ["a", "x"],
      ["  ", " "],
    ],
  ],
])("%j to %j", (before, after, replacements) => {
  expect(changedWords(before, after)).toEqual(replacements);
});
