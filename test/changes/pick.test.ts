// Which of the titles that fit an edit it is listed under.

import { expect, test } from "vitest";
import { DERIVED, FREE, ladderOf, rung } from "../../src/changes/ladder.js";
import { pickRungs } from "../../src/changes/pick.js";

test("a general title takes no edit from a more exact one that is also listed", () => {
  const [copy, general] = [rung("added a copy", DERIVED), rung("added use …", FREE)];
  const ladder = (text, ...higher) => ladderOf(text, rung(`added ${text}`), ...higher);
  const copies = [ladder("x", copy), ladder("use y", copy, general)];
  const others = [..."abcdefgh"].map((word) => ladder(`use ${word}`, general));
  const picked = pickRungs(new Map([...copies, ...others].map((each) => [each, 1])));
  expect(copies.map((each) => picked.get(each))).toEqual([copy, copy]);
  expect(picked.get(others[0])).toBe(general);
});
