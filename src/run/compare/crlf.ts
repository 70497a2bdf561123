// Adds a hint to failures that may be caused by CRLF line endings. git's `autocrlf` setting
// converts test files to CRLF. A stage that sees the extra CR characters may print different
// offsets, and nothing in the diff would explain why.

import type { Failure } from "../../api/report.js";
import { orUndefined } from "../../files/errors.js";
import { isBinary } from "../../files/raw-bytes.js";
import { readBytes } from "../../files/read.js";
import type { OpenSuite } from "../execute/open-suite.js";

const REMARK =
  'the test file has CRLF line endings; if git added them, put "* -text" in a .gitattributes beside it, and check it out again';
/** The kinds of failure that CRLF line endings cannot cause, so `REMARK` is not added to them. */
const UNRELATED: readonly Failure["kind"][] = ["added", "removed", "fixed", "flaky", "leak"];

/** Returns a function that adds a hint about line endings to a failure, if its input had CRLF. */
export function remarkingOnCrlf({ suite, cases }: OpenSuite): (failure: Failure) => Failure {
  let fileHasCrlf: boolean | undefined;
  const hasSeenCrlf = ({ input }: Failure): boolean => {
    if (input.includes("\r\n")) return !isBinary(input);
    // The input has no CRLF, but the test file might, and two kinds of stage may read that file
    // directly. One is a command that is given the whole file. The other is a stage whose expected
    // text is embedded in its input, as with `// expect:` comments.
    if (suite.stage.kind !== "file command" && !cases.placeOf(0).spanLines) return false;
    fileHasCrlf ??= orUndefined(() => readBytes(suite.path))?.includes("\r\n");
    return fileHasCrlf === true;
  };
  return (failure) => {
    if (UNRELATED.includes(failure.kind) || !hasSeenCrlf(failure)) return failure;
    return { ...failure, message: failure.message ? `${failure.message}\n${REMARK}` : REMARK };
  };
}
