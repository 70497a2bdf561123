// Kinds read a printed value, with its classes, Maps, Sets and BigInts, as a tree.

import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";

const VALUE = `Add {
  "left": Num {
    "value": -5n,
    "column": 4,
  },
  "env": Map {
    "a" => undefined,
    "depth" => 2,
  },
  "free": Map {},
  "tags": Set {
    "x",
  },
  "parent": [Circular],
  "column": 7,
}
`;

const laddersOf = (before, after) =>
  editsBetween(before, after).map(({ ladder }) => ladder.rungs.map(({ title }) => title));
const wrapped = (node) => `Paren {\n    "inner": ${node.replaceAll("\n", "\n  ")},\n  }`;

test.each([
  ["added field pure: false", /^( *)"column".*\n/gm, '$&$1"pure": false,\n'],
  ["removed field column: #", /^ *"column".*\n/gm, ""],
  ["column +1", /(?<="column": )\d/g, (n) => Number(n) + 1],
  ["Num → Literal", "Num", "Literal"],
  ['wrapped in Paren {"inner": ‹it›}', /Num \{.*?\}/s, wrapped],
  ["value +1", "-5n", "-4n"],
  ["added field raw: ‹value›", "-5n,\n", '$&    "raw": -5n,\n'],
  ["added field low: #n", "-5n,\n", '$&    "low": -9n,\n'],
  ["added field b: 1", "undefined,\n", '$&    "b" => 1,\n'],
  ["added field b: 1", "Map {}", 'Map {\n    "b" => 1,\n  }'],
  ["depth +1", "=> 2", "=> 3"],
  ["a: undefined → null", "undefined", "null"],
  ['added "y" in Set', '"x",\n', '$&    "y",\n'],
  ["removed field parent: [Circular]", /^.*Circular.*\n/m, ""],
])("every edit fits the title %j", (title, from, to) => {
  const ladders = laddersOf(VALUE, VALUE.replace(from, to));
  expect(ladders).not.toEqual([]);
  for (const titles of ladders) expect(titles).toContain(title);
});

test.each([
  ["a BigInt that becomes a number", "value +1", "-5n", "-4"],
  ["a copy that is no BigInt", "added field raw: ‹value›", "-5n,\n", '$&    "raw": -5,\n'],
  ["a field among a Map's entries", "added field b: 1", "undefined,\n", '$&    "b": 1,\n'],
])("%s is more than %j", (_, title, from, to) => {
  const ladders = laddersOf(VALUE, VALUE.replace(from, to));
  expect(ladders.every((titles) => titles.includes(title))).toBe(false);
});
