// A dry run of `--update`, so that a report offers one only where it can write, and otherwise says why.

import { resolve } from "node:path";
import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import { assertCanWrite, assertHasPlace } from "../../files/write.js";
import {
  bySuite,
  hasFailed,
  isUpdatable,
  type Result,
  type Run,
  type SuiteResults,
} from "../results.js";
import { type GoldenPlan, plansFor } from "./plan.js";

/** Past so many cases in failing transcripts, it asks only whether the golden's folder can be written. */
export const MAX_REHEARSED_CASES = 20_000;

/** Returns what adds the findings to the result at an index, though some of that be written meanwhile. */
export async function rehearse({
  results,
  bystanders = [],
  unheard,
}: Run): Promise<(result: Result, at: number) => Result> {
  if (!results.some(hasFailed)) return (result) => result;
  const wholes = results.map(asRehearsed);
  const plans = plansFor([...wholes, ...bystanders]);
  const refusals = new Map<Result, string | undefined>();
  for (const suite of bySuite(wholes).filter((each) => each.some(hasFailed))) {
    const refusal = await refusalOf(suite, plans);
    for (const result of suite) refusals.set(result, refusal);
  }
  return (result, at) => {
    const whole = wholes[at];
    if (!whole || !hasFailed(result)) return result;
    const objections = plans.get(whole)?.objectionsTo(whole) ?? new Map<Failure, string>();
    const [objection] = result.status === "missing" ? objections.values() : [];
    const absent = whole.place && isUpdatable([whole]) ? unheard?.get(whole.place) : undefined;
    const refusal =
      refusals.get(whole) ??
      (objection && `it cannot be written, since ${objection}`) ??
      (absent && `an update writes it only if that suits ${absent}, which has not run`);
    return { ...withObjections(result, objections), refusal };
  };
}

/** For one that was judged as a whole, it is an update of the whole that is offered. */
function asRehearsed(result: Result): Result {
  const { draft, verdicts } = result;
  const isTooLong = draft?.stage.isTranscript && verdicts.length > MAX_REHEARSED_CASES;
  return { ...result, unwritable: undefined, draft: isTooLong ? undefined : draft };
}

async function refusalOf(
  suite: SuiteResults,
  plans: ReadonlyMap<Result, GoldenPlan>,
): Promise<string | undefined> {
  // A fault speaks for itself, but not beside a missing golden.
  if (!isUpdatable(suite))
    return suite.some(({ status }) => status === "missing")
      ? "it cannot be written until the file's other failures are mended"
      : undefined;
  try {
    const steps = await Promise.all(suite.map((each) => plans.get(each)?.propose(each, "all")));
    for (const { draft, golden } of suite.filter(hasFailed))
      if (!draft) assertHasPlace(resolve(golden));
    for (const step of steps) if (step) assertCanWrite(step.write);
    for (const step of steps) step?.plan.record(step);
    return undefined;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return `an update ${error.message.startsWith("cannot") ? "" : "would fail: "}${error.message}`;
  }
}

function withObjections(result: Result, objections: ReadonlyMap<Failure, string>): Result {
  if (objections.size === 0) return result;
  const marked = new Map<Failure, Failure>();
  for (const [failure, why] of objections)
    marked.set(failure, { ...failure, readOnly: true, message: `it is not updated, since ${why}` });
  const now = (failure: Failure): Failure => marked.get(failure) ?? failure;
  return {
    ...result,
    failures: result.failures.map(now),
    verdicts: result.verdicts.map((each) =>
      each.is === "failed" ? { ...each, failure: now(each.failure) } : each,
    ),
  };
}
