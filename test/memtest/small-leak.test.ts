import { expect, test } from "vitest";
import { MEMTEST, suites } from "../support/leaky.js";
import { linesAndKinds } from "../support/project.js";

test("a leak of one array slot is found, and told apart from a cache beside it", {
  tags: "huge",
}, async () => {
  const { failures } = await suites({ f: "a\ncache\nslot\nb" }).json([], MEMTEST);
  expect(linesAndKinds(failures)).toEqual([[3, "leak"]]);
});
