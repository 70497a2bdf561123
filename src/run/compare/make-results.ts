// Turns the comparison of each of a suite's goldens into the `Result` that reporters use.

import type { Failure, Memory } from "../../api/report.js";
import { displayPath } from "../../files/paths.js";
import { DatCases } from "../../layouts/dat/cases.js";
import type { PickedSuite } from "../find/discover.js";
import { hasFailed, isChange, resultOf, type SuiteFacts } from "../results.js";
import type { Checked } from "../update/draft.js";
import { failureAt } from "./failures.js";
import type { Executed, Judgement } from "./judgement.js";
import { NOT_SELECTED, PASSED } from "./outcomes.js";

/** Returns a result for each of the suite's goldens. The memory check goes in the first only. */
export function resultsOf(
  run: Executed,
  judgements: readonly Judgement[],
  memory?: Memory,
): Checked[] {
  const { suite, cases, marks, selection, execution, listsCases } = run;
  settleMarks(run, judgements);
  spreadExitStatus(run, judgements);
  const { isFilePerCase } = suite.stage;
  const facts: SuiteFacts = {
    isFilePerCase,
    firstGolden: displayPath(judgements[0]?.golden.path ?? suite.path),
    isPartial: selection !== undefined && !isFilePerCase,
    hasSkippedItself: execution.skipReason !== undefined,
    milliseconds: execution.milliseconds,
    cases: listsCases ? cases : undefined,
  };
  const results = judgements.map(({ golden, comparison, outcomes, error }, at) =>
    resultOf({
      ...identityOf(suite, golden.path),
      outcomes,
      error,
      memory: at === 0 ? memory : undefined,
      onDisk: comparison?.file,
      suite: facts,
    }),
  );
  // Even if a suite passes, another stage's update may have to ask it, a filter may be hiding the
  // old entry of a reworded case, or a marked case's text may have to be found or moved.
  const hasWants = cases instanceof DatCases && cases.wants.size > 0;
  const hasWork =
    suite.shared || selection || marks.size > 0 || hasWants || results.some(hasFailed);
  return results.map((result, at) => {
    const { golden, comparison } = judgements[at] ?? {};
    const checked = at === 0 ? withMemoryGap(result, results) : result;
    return hasWork && golden && comparison
      ? { ...checked, draft: { run, golden, comparison } }
      : checked;
  });
}

export function errorResult(suite: PickedSuite, error: string): Checked {
  const identity = identityOf(suite, suite.goldens[0]?.path ?? suite.path);
  return resultOf({ ...identity, outcomes: [], error });
}

/** Fails a suite that would pass under `memtest`, although not all its memory was checked. */
function withMemoryGap(result: Checked, suite: readonly Checked[]): Checked {
  const { memory, outcomes, stage } = result;
  const gap = memory?.checked ? memory.unseen : memory?.reason;
  if (!gap || suite.some(hasFailed) || !outcomes.includes(PASSED)) return result;
  const error = `its memory could not be checked: ${gap}. To leave the stage ${stage} out, name the others with --stage`;
  return resultOf({ ...result, error });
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

/**
 * One run of a program can cause several failures: one in each of a test's goldens, or one for each
 * case of a `.dat` that it takes whole. If its exit status has changed, they all count as that
 * change, so that none of them is recorded without it.
 */
function spreadExitStatus({ suite: { stage } }: Executed, judgements: readonly Judgement[]): void {
  const isNewDialogue = stage.kind === "prompt" && judgements[0]?.comparison?.file === "missing";
  if (!stage.isFilePerCase && stage.kind !== "file command" && !isNewDialogue) return;
  let exitStatus: Failure["exitStatus"];
  for (const { outcomes } of judgements)
    for (const each of outcomes) if (each.is === "failed") exitStatus ??= each.failure.exitStatus;
  if (!exitStatus) return;
  for (const { outcomes } of judgements)
    for (const [at, each] of outcomes.entries())
      if (each.is === "failed" && isChange(each.failure))
        outcomes[at] = { ...each, failure: { ...each.failure, exitStatus } };
}

function identityOf(
  { path, stage, goldens, shared }: PickedSuite,
  golden: string,
): Pick<Checked, "file" | "golden" | "stage" | "place" | "hiddenBy"> {
  const hiding = shared && goldens.find((each) => each.path === golden)?.hiddenBy;
  return {
    file: displayPath(path),
    golden: displayPath(golden),
    stage: stage.name,
    place: shared?.get(golden),
    hiddenBy: hiding?.flatMap((each) => shared?.get(each) ?? []),
  };
}
