import { expect, test } from "vitest";
import { clip } from "../../src/report/visible.js";
import { titleOf } from "../../src/report/wording.js";

test("a long title keeps the part in which its sides differ", () => {
  const same = "word ".repeat(30);
  expect(titleOf({ title: `${same}left → ${same}right` })).toBe("…left → …right");
});

test.each(["\\u00e9", "\\n", "<U+00A0>"])("%s is not cut in two", (escaped) => {
  expect([clip(`abc${escaped}defgh`, 5), clip(`abc${escaped}defgh`, escaped.length + 4)]).toEqual([
    "abc…",
    `abc${escaped}…`,
  ]);
});
