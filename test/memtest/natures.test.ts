import { expect, test } from "vitest";
import { natureOf } from "../../src/memory/executables.js";

test.each([
  ["/Library/Developer/CommandLineTools/usr/bin/ld", "system"],
  ["/Applications/Xcode_16.app/Contents/Developer/usr/bin/ld", "system"],
  ["/Users/me/Library/Developer/mycc", "own"],
])("%s is of the nature %s", (path, nature) => expect(natureOf(path)).toBe(nature));
