// A title counts a run of holes, instead of printing each one.

import { expect, test } from "vitest";
import { editsBetween } from "../../src/changes/edits.js";

const rungsOf = (line) => editsBetween("start\n", `start\n${line}\n`)[0].ladder.rungs;

test.each([
  ["1 22 3 4 5 6 7 8 9", "added ‹9 numbers›"],
  ["1 2 3\n4 5 6\n7 8 9", "added ‹9 numbers›"],
  ["db 0x1, 0x2f, 0x3, 0x4", "added db ‹4 numbers›"],
  ["| 1 |  22 | 3 | 4 |", "added | ‹4 numbers› |"],
  ["0010: 55 48 89 e5 ff c3 0a", "added #: ‹7 numbers›"],
  ["0010: 5548 89e5 ffc3 a0b1", "added #: ‹4 numbers›"],
  ['say "a" "b" "c" "d"', "added say ‹4 strings›"],
  ["1:2 3:4 5:6 7:8", "added ‹4 like #:#›"],
  ["rgb 1 2 3", "added rgb # # #"],
  ["# # # # #", "added # # # # #"],
])("%j can be titled %j", (line, title) => {
  expect(rungsOf(line).map((rung) => rung.title)).toContain(title);
});

test("rows with other separators are different kinds, although both are counted", () => {
  const [spaced, listed] = ["1 2 3 4", "1, 2, 3, 4"].map(
    (line) => rungsOf(line).find(({ title }) => title === "added ‹4 numbers›").key,
  );
  expect(spaced).not.toBe(listed);
});
