// Makes one change of each pair: from the old input and expected text to the new input and output.

import type { Failure } from "../../api/report.js";
import type { Texts } from "../../layouts/layout.js";
import { headerFor } from "../../layouts/transcript.js";
import { failureAt } from "../compare/failures.js";
import type { Judgement } from "../compare/judgement.js";
import { isSame, normalize } from "../compare/normalize.js";
import type { Outcome } from "../compare/outcomes.js";
import { type Pairing, type Result, resultOf } from "../results.js";
import { comparisonOf, type NewCase, type OldEntry } from "./unmatched.js";

export async function withPairings(
  result: Result,
  come: readonly NewCase[],
  partners: ReadonlyMap<NewCase, OldEntry>,
): Promise<Result> {
  const { judgement } = result;
  // A case that has not finished, or is not selected, has nothing to show.
  const pairs = come.flatMap((to) => {
    const from = partners.get(to);
    return from && (to.isMarked || to.output !== undefined) ? { from, to } : [];
  });
  if (!judgement || pairs.length === 0) return result;

  const { suite, job, areEqual } = judgement.run;
  // A marked case's output is allowed to differ, so only its input can have changed.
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
  // A golden that passes needs a draft too, if an update is to write a marked case's text into it.
  const comparison = pairs.some(({ to }) => to.isMarked) && comparisonOf(judgement);
  const found = new Set(pairs.map(({ to }) => to.index));
  const outcomes = result.outcomes.map((each, index) => (found.has(index) ? withText(each) : each));
  const draft = comparison ? { comparison, areEqual } : result.draft;
  return resultOf({ ...result, outcomes, pairings, draft });
}

/** A marked case that has a partner is not listed as having no expected text. */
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
