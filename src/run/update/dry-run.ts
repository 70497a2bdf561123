// Does a dry run of `--update`, so that a report suggests updating only where it would work, and
// otherwise says why not. It runs the real update code, with a writer that writes nothing.

import { resolve } from "node:path";
import { MAX_DRY_RUN_CASES } from "../../files/limits.js";
import { assertCanWrite, assertHasPlace } from "../../files/write.js";
import type { Outcome } from "../compare/outcomes.js";
import { bySuite, hasFailed, isUpdatable, type Result, type Run, resultOf } from "../results.js";
import { updateGoldens, type Writer } from "./update.js";

/** A `Writer` that changes nothing, but throws if the real write is expected to fail. */
const pretend: Writer = (steps, suite) => {
  for (const { draft, golden } of suite.filter(hasFailed))
    if (!draft) assertHasPlace(resolve(golden));
  for (const { write } of steps) assertCanWrite(write);
};

/** Returns the results as they would be after `--update` had accepted every change. */
export async function dryRunUpdate({
  results,
  unselectedSharers,
}: Run): Promise<readonly Result[]> {
  if (!results.some(hasFailed)) return results;
  let room = MAX_DRY_RUN_CASES;
  const withoutRefusals = results.map((result): Result => {
    const cost = result.draft?.comparison.cost ?? 0;
    if (cost > room) return { ...result, refusal: undefined, draft: undefined };
    room -= cost;
    return { ...result, refusal: undefined };
  });
  return updateGoldens({ results: withoutRefusals, unselectedSharers }, "all", pretend);
}

/**
 * Where the dry run shows that a failing golden cannot be updated, adds the reason to its result.
 */
export function withDryRun(results: readonly Result[], dryResults: readonly Result[]): Result[] {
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
      : whyUnwritten(result, dry);
    const refusal = why === undefined ? result.refusal : { why };
    if (!dry.refusal) return { ...result, refusal };
    const outcomes = result.outcomes.map((each, n) => withRefusal(each, dry.outcomes[n]));
    return resultOf({ ...result, outcomes, refusal });
  });
}

function whyUnwritten({ status }: Result, dry: Result): string | undefined {
  if (status !== "error" && dry.error) return `an update would fail: ${dry.error}`;
  // If a golden is missing, the report does not list its cases. So if one case cannot be written,
  // show that case's reason on the golden itself.
  const refusal = status === "missing" ? dry.outcomes.map(refusalIn).find(Boolean) : undefined;
  return refusal && `it cannot be written, since ${refusal}`;
}

function withRefusal(outcome: Outcome, dry: Outcome | undefined): Outcome {
  const refusal = refusalIn(dry);
  if (outcome.is !== "failed" || outcome.refusal || !refusal) return outcome;
  const message = `it is not updated, since ${refusal}`;
  return { ...outcome, failure: { ...outcome.failure, readOnly: true, message } };
}

function refusalIn(outcome: Outcome | undefined): string | undefined {
  return outcome?.is === "failed" ? outcome.refusal : undefined;
}
