import { resolve } from "node:path";
import { expect, test } from "vitest";
import { Globs } from "../../src/files/globs.js";

test.each([
  [["**/*.src"], "db/data", true],
  [["*/*.src"], "db", true],
  [["*/*.src"], "db/data", false],
  [["*/cases/*.src"], "db/data", false],
  [["tests/*.src"], "tests", true],
  [["tests/*.src"], "db", false],
  [["{unit,full}/**/*.src"], "db", false],
  [["{unit,full}/**/*.src"], "full/deep/er", true],
  [["{unit,db/data}/*.src"], "db", true],
  [["test*/**"], "db", false],
  [["**/*.src", "!db/**"], "db", false],
  [["**/*.src", "!db"], "db/data", false],
  [["**/*.src", "!db/*.src"], "db", true],
  [["**/*.src", "!db", "db/data/*.src"], "db/data", true],
])("whether %j may match below %s: %s", (globs, folder, mayMatch) => {
  const root = resolve("/project");
  expect(new Globs(root, globs).mayMatchBelow(resolve(root, folder))).toBe(mayMatch);
});
