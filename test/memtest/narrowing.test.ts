import { expect, test } from "vitest";
import { MEMTEST, suites } from "../support/leaky.js";
import { linesAndKinds } from "../support/project.js";

test("a leak is narrowed down to its lines", { tags: "huge" }, async () => {
  const { json } = suites({
    f1: "a\nobject\nb\nc\nbuffer",
    f2: "large1\nlarge2\nlarge3",
    s1: "a\nb\nobject\nc",
  });
  const { status, results } = await json([], MEMTEST);
  expect(status).toBe(1);
  expect(results.map(({ failures }) => linesAndKinds(failures))).toEqual([
    [
      [2, "leak"],
      [5, "leak"],
    ],
    [[1, "leak"]],
    [[3, "leak"]],
  ]);
  expect(results[0].memory.bytesPerPass).toBeGreaterThan(1000);
  expect(results[2].memory.bytesPerPass).toBeLessThan(100);
});
