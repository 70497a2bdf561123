// A number that is spelt in another way has not merely moved by an amount.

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
  ["0x0f", "16"],
  ["0x0f", "0x0010"],
])("%s to %s is no mere +1", (from, to) => {
  const [{ ladder }] = editsBetween(`column: ${from}\n`, `column: ${to}\n`);
  expect(ladder.rungs[0].title).toBe(`column: ${from} → ${to}`);
});
