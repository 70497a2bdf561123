// Describes each reworded or moved case as a single change, from its old input and expected text to
// its new input and output. Because the diff includes the `Input:` line, a rewording shows up in
// the same way as any other edit:
//
//   - Input: print 1
//   + Input: say 1
//     1

import type { Failure } from "../../api/report.js";
import type { Texts } from "../../layouts/layout.js";
import { headerFor } from "../../layouts/transcript.js";
import { failureAt } from "../compare/failures.js";
import type { Judgement } from "../compare/judgement.js";
import { isSame, normalize } from "../compare/normalize.js";
import { NOT_SELECTED, type Outcome } from "../compare/outcomes.js";
import { type Pairing, type Result, resultOf } from "../results.js";
import { comparisonOf, type NewCase, type OldEntry } from "./unmatched.js";

/**
 * Returns the result with a `Pairing` for each reworded or moved case. `come` is the cases that
 * have no expected text, and `partners` gives the old text found for each, if any.
 */
export async function withPairings(
  result: Result,
  come: readonly NewCase[],
  partners: ReadonlyMap<NewCase, OldEntry>,
): Promise<Result> {
  const { judgement } = result;
  // Leave out cases that did not finish or were not selected, since they have no output to show.
  // A `todo` or `skip` case needs no output. It is kept if it was selected, or if this run may
  // delete its old text, which must then be copied.
  const pairs = come.flatMap((to) => {
    const from = partners.get(to);
    if (!from) return [];
    if (!to.isMarked) return to.output === undefined ? [] : { from, to };
    const isSelected = result.outcomes[to.index] !== NOT_SELECTED;
    return isSelected || from.failure || from.isLeftover ? { from, to } : [];
  });
  if (!judgement || pairs.length === 0) return result;

  const { suite, job, areEqual } = judgement.run;
  // A `todo` or `skip` case has no output to compare. Use its expected text on both sides of the
  // diff, so that only a change to its input is shown.
  const outputs = pairs.map(({ from, to }) => ({
    expected: from.output,
    actual: to.output ?? from.output,
  }));
  const forms = await normalize(suite.core, job, outputs);
  const pairings = pairs.map(({ from, to }, at): Pairing => {
    const form = forms[at];
    const texts = form && "expected" in form ? form : outputs[at];
    return { from, to, change: changeOf(from, to, texts as Texts, judgement) };
  });
  // Even a passing golden must be rewritten if a moved `todo` or `skip` case's expected text is to
  // be copied into it, so keep the data that an update needs (`draft`).
  const comparison = pairs.some(({ to }) => to.isMarked) && comparisonOf(judgement);
  const found = new Set(pairs.map(({ to }) => to.index));
  const outcomes = result.outcomes.map((each, index) => (found.has(index) ? withText(each) : each));
  const draft = comparison ? { comparison, areEqual } : result.draft;
  return resultOf({ ...result, outcomes, pairings, draft });
}

/** Clears the `noExpectedText` flag of a moved or reworded `todo` case whose old text was found. */
function withText(outcome: Outcome): Outcome {
  if (outcome.is !== "excused") return outcome;
  return { ...outcome, marked: { ...outcome.marked, noExpectedText: undefined } };
}

function changeOf(from: OldEntry, to: NewCase, outputs: Texts, { run }: Judgement): Failure {
  const { expected } = outputs;
  const actual = isSame(outputs, run.ignoreSpace) ? expected : outputs.actual;
  const [before = "", after = ""] =
    from.input === to.input ? [] : [from, to].map(({ input = "" }) => headerFor(input).slice(1));
  return {
    ...failureAt(run.cases, to.index, "changed", before + expected, after + actual),
    headerLengths: [before.length, after.length],
    ...(expected !== from.output && { isNormalized: true }),
    ...(from.place !== to.place && { message: `its entry was at ${from.golden}:${from.line}` }),
  };
}
