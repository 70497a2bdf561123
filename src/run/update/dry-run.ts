// Does a dry run of `--update`, so that a report suggests updating only where it would work, and
// otherwise says why not. It runs the real update code, with a writer that writes nothing.

import { resolve } from "node:path";
import { MAX_DRY_RUN_CASES } from "../../files/limits.js";
import { assertCanWrite, assertHasPlace, type Write } from "../../files/write.js";
import { refused } from "../compare/failures.js";
import type { Outcome } from "../compare/outcomes.js";
import { bySuite, hasFailed, isUpdatable, type Result, resultOf } from "../results.js";
import type { Checked, CheckedRun } from "./draft.js";
import { updateGoldens, type Writer } from "./update.js";

/** A `Writer` that changes nothing, but throws if the real write is expected to fail. */
const pretend: Writer = (writes, suite) => {
  for (const { draft, golden } of suite.filter(hasFailed))
    if (!draft) assertHasPlace(resolve(golden));
  for (const write of writes) assertCanWrite(write);
};

/**
 * Returns the results as they would be after `--update` had accepted every change. Very large
 * goldens are left out, to save time, unless there is an `onWrite` to tell of every write.
 */
export async function dryRunUpdate(
  run: CheckedRun,
  onWrite?: (write: Write) => void,
): Promise<readonly Result[]> {
  if (!onWrite && !run.results.some(hasFailed)) return run.results;
  let room = onWrite ? Infinity : MAX_DRY_RUN_CASES;
  const results = run.results.map((result): Checked => {
    const cost = result.draft?.comparison.cost ?? 0;
    if (cost > room) return { ...result, refusal: undefined, draft: undefined };
    room -= cost;
    return { ...result, refusal: undefined };
  });
  return updateGoldens({ ...run, results }, "all", (writes, suite) => {
    pretend(writes, suite);
    for (const write of writes) onWrite?.(write);
  });
}

/**
 * Where the dry run shows that a failing golden cannot be updated, adds the reason to its result.
 */
export function withDryRun(results: readonly Checked[], dryResults: readonly Result[]): Checked[] {
  const faulty = new Set(
    bySuite(results)
      .filter((suite) => suite.some(({ status }) => status === "missing"))
      .filter((suite) => !isUpdatable(suite.map((each) => ({ ...each, refusal: undefined }))))
      .flat(),
  );
  return results.map((result, at) => {
    const dry = dryResults[at];
    if (!dry || !hasFailed(result)) return result;
    // For a missing golden, the report normally says that `--update` will create it. That is false
    // if the suite also had a crash or similar failure (`faulty`), so explain instead.
    const why = faulty.has(result)
      ? "it cannot be written until the file's other failures are fixed"
      : result.status !== "error" && dry.error && `an update would fail: ${dry.error}`;
    const refusal = why ? { why } : result.refusal;
    if (!dry.refusal) return { ...result, refusal };
    const outcomes = result.outcomes.map((each, n) => withRefusal(each, dry.outcomes[n]));
    return resultOf({ ...result, outcomes, refusal });
  });
}

function withRefusal(outcome: Outcome, dry: Outcome | undefined): Outcome {
  const refusal = dry?.is === "failed" && dry.refusal;
  if (outcome.is !== "failed" || outcome.refusal || !refusal) return outcome;
  return { ...outcome, failure: refused(outcome.failure, `it is not updated, since ${refusal}`) };
}
