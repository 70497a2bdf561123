// git's `autocrlf` gives test files CRLF. A stage that sees those CRs may print other offsets, and
// nothing in the diff would show why.

import type { Failure } from "../../api/report.js";
import { orUndefined } from "../../files/errors.js";
import { isBinary } from "../../files/raw-bytes.js";
import { readBytes } from "../../files/read.js";
import type { OpenSuite } from "../execute/open-suite.js";

const REMARK =
  'the test file has CRLF line endings; if git added them, put "* -text" in a .gitattributes beside it, and check it out again';
/** Line endings cannot be the cause of these. */
const UNRELATED: readonly Failure["kind"][] = ["added", "removed", "fixed", "flaky", "leak"];

/** Returns a function that adds a remark to a failure of this suite, if the stage has seen CRLF. */
export function remarkingOnCrlf({ suite, cases }: OpenSuite): (failure: Failure) => Failure {
  let fileHasCrlf: boolean | undefined;
  const hasSeenCrlf = ({ input }: Failure): boolean => {
    if (input.includes("\r\n")) return !isBinary(input);
    // These stages may read the test file for themselves, whatever their input is.
    if (suite.stage.kind !== "file command" && !cases.placeOf(0).spanLines) return false;
    fileHasCrlf ??= orUndefined(() => readBytes(suite.path))?.includes("\r\n");
    return fileHasCrlf === true;
  };
  return (failure) => {
    if (UNRELATED.includes(failure.kind) || !hasSeenCrlf(failure)) return failure;
    return { ...failure, message: failure.message ? `${failure.message}\n${REMARK}` : REMARK };
  };
}
