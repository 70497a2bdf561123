import type { Format, FormatName } from "../../../api/format.js";
import { commonmark } from "./commonmark.js";
import { cram } from "./cram.js";
import { datadriven } from "./datadriven.js";
import { mistakeAt } from "./lines.js";
import { treeSitter } from "./tree-sitter.js";

export const FORMATS: Readonly<Record<FormatName, (root: string) => Format>> = {
  "tree-sitter": () =>
    needingCases(treeSitter, "a test begins with a name between two lines of ==="),
  datadriven: () => needingCases(datadriven, "a case is a command, a line of ---- and an output"),
  commonmark: () => commonmark,
  cram: (root) => needingCases(cram(root), 'a command begins with two spaces and "$ "'),
};

/**
 * Makes a format reject a file that has text but no case. The format's files exist only to hold
 * tests, so the tests in such a file are mistyped, and would never run.
 */
function needingCases(format: Format, rule: string): Format {
  return {
    ...format,
    read(text) {
      const cases = [...format.read(text)];
      if (cases.length > 0 || text.trim() === "") return cases;
      const advice = "if it is not a test, leave it out of the stage's files";
      throw mistakeAt({ number: 1 }, `this file has text but no case: ${rule}; ${advice}`);
    },
  };
}
