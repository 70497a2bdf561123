import { expect, test } from "vitest";
import { findRenames } from "../../src/changes/renames.js";

/** A text may be followed by ` @place` and ` =>output`. */
function candidate(description) {
  const [, text, place = "", output] = /^(.*?)(?: @(\w+))?(?: =>(.*))?$/.exec(description);
  return { description, text, place, output };
}

const pairsOf = (gone, come) =>
  Array.from(findRenames(gone.map(candidate), come.map(candidate)), ([fresh, old]) => [
    old.description,
    fresh.description,
  ]).sort();

test.each([
  ["print 1", "say 1"],
  ["b+1", "b+2"],
  ["helo", "hello"],
  ["print a", "PRINT A"],
  ["print ()", "say ()"],
])("%j is similar to %j", (old, fresh) => {
  expect(pairsOf([old], [fresh])).toEqual([[old, fresh]]);
});

test.each([
  ["2+2", "9^9"],
  ["f(a, b);", "g(x, y);"],
  ["alpha", "gamma"],
  ["13", "14"],
  ["", "x"],
])("%j is unlike %j", (old, fresh) => {
  expect(pairsOf([old], [fresh])).toEqual([]);
});

test("an equal text goes before a similar one in the same place", () => {
  expect(pairsOf(["a + 1 @p"], ["a + 2 @p", "a + 1 @q"])).toEqual([["a + 1 @p", "a + 1 @q"]]);
});

test("of two similar texts, the one in the same place is taken", () => {
  expect(pairsOf(["print 1 @p"], ["print 7 @q", "say 1 @p"])).toEqual([["print 1 @p", "say 1 @p"]]);
});

test("equal texts are told apart by their outputs", () => {
  expect(pairsOf(["inc @p =>1", "inc @p =>2"], ["inc @q =>2", "inc @q =>1"])).toEqual([
    ["inc @p =>1", "inc @q =>1"],
    ["inc @p =>2", "inc @q =>2"],
  ]);
});

test("cases that are all reworded and shuffled find their own partners, though they share every word", () => {
  const sums = Array.from({ length: 4096 }, (_, n) =>
    [...n.toString(4).padStart(6, "0")].join("+"),
  );
  const shuffled = sums.map((_, at) => sums[(at * 1237) % sums.length]);
  const pairs = pairsOf(
    sums.map((sum) => `print ${sum}`),
    shuffled.map((sum) => `say ${sum}`),
  );
  expect(pairs).toEqual(sums.map((sum) => [`print ${sum}`, `say ${sum}`]));
});
