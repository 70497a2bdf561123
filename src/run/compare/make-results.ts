// Turns the comparison of each of a suite's goldens into the `Result` that reporters use.

import type { Memory } from "../../api/report.js";
import { displayPath } from "../../files/paths.js";
import type { PickedSuite } from "../find/discover.js";
import { comesOrGoes, type Findings, hasFailed, type Result, resultOf } from "../results.js";
import { failureAt } from "./failures.js";
import type { Executed, Judgement } from "./judgement.js";
import { NOT_SELECTED, PASSED } from "./outcomes.js";

/**
 * Returns a result for each of the suite's goldens. Facts about the suite as a whole (its `todo`
 * and `skip` cases, and its memory check) go in the first result only.
 */
export function resultsOf(
  run: Executed,
  judgements: readonly Judgement[],
  memory?: Memory,
): Result[] {
  const { suite, cases, selection, areEqual, execution, writing, listsCases } = run;
  settleMarks(run, judgements);
  const isPairable = judgements.some(mayHaveUnmatched);
  const results = judgements.map((judgement, view) => {
    const { golden, comparison, outcomes, error, keepsDraft } = judgement;
    const result = resultOf({
      ...identityOf(suite, golden.path),
      outcomes,
      error,
      memory: view === 0 ? memory : undefined,
      state: comparison?.isMissing ? "missing" : undefined,
      isNewAsWhole: comparison?.isMissing && writing !== "chosen" && !selection,
      isSecondView: view > 0,
      judgement: isPairable && error === undefined ? judgement : undefined,
      hasRun: execution.skipReason !== undefined,
      listed: listsCases ? cases : undefined,
      isOutputAFile: suite.stage.isOutputAFile,
      hasSpans: cases.placeOf(0).spanLines !== undefined,
      partial: selection !== undefined && !suite.stage.isOutputAFile,
    });
    const isWanted = suite.shared !== undefined || hasFailed(result);
    return comparison && keepsDraft && isWanted
      ? { ...result, draft: { comparison, areEqual } }
      : result;
  });
  // A stage with `secondView` has an optional second golden, the `.out` file. If that does not
  // exist, leave it out of the results, unless this run is an update.
  const [first, second] = results;
  const isUnlisted = suite.stage.secondView && !writing && suite.goldens[1]?.exists === false;
  return first && second && isUnlisted ? [{ ...first, unlistedView: second }] : results;
}

/** True if the golden may have expected text with no case, or may lack the text for some case. */
function mayHaveUnmatched({ run, comparison, outcomes, withoutText }: Judgement): boolean {
  if (!comparison) return run.marks.size > 0;
  if (comparison.isMissing || withoutText.size > 0) return true;
  return outcomes.some((each) => each.is === "failed" && comesOrGoes(each.failure));
}

export function errorResult(suite: PickedSuite, error: string): Result {
  const identity = identityOf(suite, suite.goldens[0]?.path ?? suite.path);
  return resultOf({ ...identity, outcomes: [], error });
}

/**
 * Decides the final outcome of each `todo` and `skip` case. A `todo` that matched all of the
 * suite's goldens is reported as a `fixed` failure, so that the user removes the mark. The rest are
 * excused (neither passed nor failed) in every golden, even in one that they matched.
 */
function settleMarks({ cases, marks }: Executed, judgements: readonly Judgement[]): void {
  const [first] = judgements;
  for (const [index, mark] of [...marks].sort(([a], [b]) => a - b)) {
    if (first?.outcomes[index] === NOT_SELECTED) continue;
    if (judgements.every(({ outcomes }) => outcomes[index] === PASSED)) {
      const message = "it passes now, so take off its todo mark";
      first?.fail(index, { ...failureAt(cases, index, "fixed", "", ""), message });
    } else {
      for (const judgement of judgements) judgement.excuse(index, mark);
    }
  }
}

function identityOf(
  { path, stage, goldens, shared }: PickedSuite,
  golden: string,
): Pick<Findings, "file" | "golden" | "stage" | "place" | "hiddenBy"> {
  const hiding = shared && goldens.find((each) => each.path === golden)?.hiddenBy;
  return {
    file: displayPath(path),
    golden: displayPath(golden),
    stage: stage.name,
    place: shared?.get(golden),
    hiddenBy: hiding?.flatMap((each) => shared?.get(each) ?? []),
  };
}
