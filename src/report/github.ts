// GitHub Actions workflow commands: an annotation on the `.dat` line of each failure.

import { resolve } from "node:path";
import { portablePath } from "../files/paths.js";
import type { Reporter } from "./reporter.js";
import { showHidden } from "./visible.js";
import {
  describeFailure,
  describeProblem,
  describeRun,
  failureText,
  ORPHAN_MESSAGE,
} from "./wording.js";

export const github: Reporter = function* (run) {
  for (const result of run.results) {
    const problem = describeProblem(result);
    if (problem) yield annotation(result.file, 1, result.golden, problem);
    for (const failure of result.failures) {
      const title = `${result.golden}: ${describeFailure(failure)}`;
      yield annotation(failure.file, failure.line, title, failureText(failure));
    }
  }
  for (const orphan of run.orphans) yield annotation(orphan, 1, "orphan golden", ORPHAN_MESSAGE);
  yield describeRun(run);
};

/** GitHub finds a file by its path from the top of the checkout, wherever the step runs. */
function annotation(file: string, line: number, title: string, message: string): string {
  const path = portablePath(process.env.GITHUB_WORKSPACE || process.cwd(), resolve(file));
  const property = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);
  return `::error file=${property(path)},line=${line},title=${property(title)}::${escapeData(message)}`;
}

function escapeData(text: string): string {
  return showHidden(text).replace(/[%\n]/g, encodeURIComponent);
}
