// Decides what an update writes to one golden.
//
// Usually a golden belongs to one stage, and the accepted changes are simply written. If several
// stages share it, a change is written only if every other stage that has the same case would pass
// with the new text. For example, with the stages `o0` and `o2`:
//
//   golden   o0 prints   o2 prints   the update
//   1        2           2           writes 2 once, and both stages count as updated
//   1        2           3           does not write this case, and reports the disagreement
//   1        2           (todo)      writes 2, since a stage that marks the case cannot object
//
// Each golden has one `GoldenPlan`, shared by its stages. For each stage, the caller asks it which
// changes are agreed, has it prepare a step that writes them, and lets it `record` each step that
// succeeds. `settle` then updates the results.

import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import type { Write } from "../../files/write.js";
import type { CaseTexts } from "../../layouts/comparison.js";
import { memoized } from "../../plain/memoized.js";
import {
  type Failed,
  NOT_JUDGED,
  type Outcome,
  outcomesThatAre,
  PASSED,
} from "../compare/outcomes.js";
import { bySuite, isUpdatable, type Result, resultOf, type SuiteResults } from "../results.js";
import type { Checked } from "./draft.js";

/** A failure that an update can fix, by writing the output in `texts` to the golden. */
export type Change = Failed & { readonly texts: CaseTexts };

/** A proposed write to one golden, which all the stages that share the golden agree with. */
export interface Step {
  readonly result: Checked;
  readonly changes: readonly Change[];
  readonly write: Write;
}

/** Returns the changes that an update could write, in the golden's order. */
export function changesIn({ outcomes }: Result): Change[] {
  return outcomesThatAre("failed", outcomes).filter(
    (each): each is Change => each.texts !== undefined,
  );
}

/**
 * Returns a function that gives the plan for updating a result's golden. Results that share a
 * golden get the same plan.
 *
 * An update can also affect a result by creating a file that takes priority over its golden, such
 * as `a.linux.out` over `a.out`. So the result is added to the plans for those files (`hiddenBy`)
 * too, which lets it veto their text.
 */
export function plansFor(results: readonly Checked[]): (result: Checked) => GoldenPlan {
  const planAt = memoized((_golden: string | Checked) => new GoldenPlan());
  for (const suite of bySuite(results))
    for (const result of suite)
      for (const place of result.place ? [result.place, ...(result.hiddenBy ?? [])] : [])
        planAt(place).sharers.set(result, suite);
  return (result) => planAt(result.place ?? result);
}

export class GoldenPlan {
  /**
   * The keys are the results that a write to this golden would affect. Each value lists all the
   * results of that key's suite.
   */
  readonly sharers = new Map<Checked, SuiteResults>();
  /** The cases that have been written so far, by any stage, identified by `placeOf`. */
  private readonly writtenPlaces = new Set<number | CaseTexts>();
  /**
   * The changes that would make another stage fail. Each maps to a copy of itself that also gives
   * the reason for not writing it.
   */
  private readonly disputes = new Map<Outcome, Failed>();
  private last: Step | undefined;

  /** Returns the accepted changes in `result` that every other stage would pass with. */
  async agreedChanges(
    result: Checked,
    isAccepted: (failure: Failure) => boolean,
  ): Promise<Change[]> {
    if (!result.draft) return [];
    let changes = changesIn(result).filter(
      (each) => isAccepted(each.failure) && !this.isWritten(each),
    );
    for (const [other, suite] of this.sharers) {
      if (other !== result) await this.findDisputes(changes, result, other, suite);
      changes = changes.filter((change) => !this.disputes.has(change));
    }
    return changes;
  }

  /** Returns the indexes of the cases that would still fail after `changes` had been written. */
  leftFailing({ outcomes }: Checked, changes: readonly Change[]): number[] {
    const taken = new Set<Outcome>(changes);
    return outcomes.flatMap((each, index) =>
      each.is === "failed" && !each.isExtra && !taken.has(each) && !this.isWritten(each)
        ? index
        : [],
    );
  }

  /** Prepares the golden's new text. `edits` are further entries to write, which fix no failure. */
  async stepFor(
    result: Checked,
    changes: readonly Change[],
    edits: readonly CaseTexts[],
  ): Promise<Step | undefined> {
    const accepted = changes.map(({ texts }) => texts);
    const write = await result.draft?.comparison.rewrite([...accepted, ...edits], this.last?.write);
    if (!write) return undefined;
    const places = new Set([
      ...this.writtenPlaces,
      ...(this.sharers.size > 1 ? accepted : []).map(placeOf),
    ]);
    for (const other of this.sharers.keys()) {
      const sharing = other === result ? undefined : other.draft?.comparison.sharing;
      if ((await sharing?.isIntactIn(write, (at) => places.has(at))) === false)
        throw new FileError(
          `cannot write ${result.golden}: that would change the cases of the stage ${other.stage}, which reads the same file; edit it by hand`,
        );
    }
    return { result, changes, write };
  }

  record(step: Step): void {
    this.last = step;
    for (const { texts } of step.changes) this.writtenPlaces.add(placeOf(texts));
  }

  /**
   * Returns the result as it is after the update. Each change that was written is marked `written`,
   * even if it was another stage sharing the golden that wrote that case. A change that would have
   * made another stage fail is marked as refused.
   */
  settle(result: Checked, movedTexts: number): Checked {
    if (!this.last && this.disputes.size + movedTexts === 0) return result;
    const isOwn = this.last?.result === result || movedTexts > 0;
    const isMended =
      isOwn && result.outcomes.every((each) => each.is !== "failed" || this.isWritten(each));
    const outcomes = result.outcomes.map((outcome): Outcome => {
      if (outcome.is === "failed" && this.isWritten(outcome)) return { ...outcome, is: "written" };
      // Another stage has just recorded the text that this stage's `todo` was lacking.
      if (outcome.is === "excused" && this.last && result.suite?.isFilePerCase)
        return { ...outcome, marked: { ...outcome.marked, noExpectedText: undefined } };
      // A golden that is written from the whole output is not compared case by case. Now that it
      // is written, those cases pass.
      if (outcome === NOT_JUDGED && isMended) return PASSED;
      return this.disputes.get(outcome) ?? outcome;
    });
    const isUpdated = isOwn || outcomes.some(({ is }) => is === "written");
    const [why] = outcomesThatAre("failed", outcomes).flatMap(({ refusal }) => refusal ?? []);
    return resultOf({
      ...result,
      outcomes,
      update: isUpdated ? { isRemoval: this.last?.write.isRemoval, movedTexts } : undefined,
      refusal: why ? { why } : result.refusal,
    });
  }

  private isWritten({ texts }: Failed): boolean {
    return texts !== undefined && this.writtenPlaces.has(placeOf(texts));
  }

  /**
   * Adds to `disputes` each change that another stage sharing the golden vetoes. `other` is that
   * stage's result.
   *
   * The stage vetoes a change if it has the same case and would fail with the new text. If the
   * stage had a crash or a similar failure, it vetoes every change. But it never vetoes a change to
   * a case that it marks as `todo` or `skip`, unless it is protected.
   */
  private async findDisputes(
    changes: readonly Change[],
    own: Checked,
    other: Checked,
    suite: SuiteResults,
  ): Promise<void> {
    const dispute = (change: Change, how: string, shown: Partial<Failure> = {}): void => {
      const refusal = `the stage ${other.stage} shares this golden and ${how}`;
      const failure = { ...change.failure, message: `not written, because ${refusal}`, ...shown };
      this.disputes.set(change, { ...change, failure, refusal });
    };
    const theirs = new Map(
      Array.from(other.draft?.comparison.caseTexts() ?? [], (texts) => [placeOf(texts), texts]),
    );
    if (other.draft?.run.isLocked && other.onDisk !== "missing") {
      for (const change of changes)
        if (theirs.has(placeOf(change.texts)))
          dispute(change, `is protected; add --stage ${other.stage} to change it`);
      return;
    }
    const open = changes.flatMap((change) => {
      const { index = -1, actual, isUnproduced = false } = theirs.get(placeOf(change.texts)) ?? {};
      const { isBytes, isUnproduced: isGone = false } = change.texts;
      // No `normalize` can make different bytes agree, or an output agree with the lack of one.
      const differs = isUnproduced !== isGone || (isBytes && actual !== change.texts.actual);
      return other.outcomes[index]?.is === "excused" ? [] : { change, actual, differs };
    });
    if (!isUpdatable(suite)) {
      for (const { change } of open) dispute(change, "has failed");
      return;
    }
    const shared = open.flatMap(({ change, actual, differs }) => {
      if (actual !== undefined && differs) dispute(change, "prints something else");
      return actual === undefined || differs ? [] : { change, actual };
    });
    if (shared.length === 0) return;
    const written = await own.draft?.comparison.sharing?.asWritten(
      shared.map(({ change }) => change.texts),
    );
    const passes = await other.draft?.run.areEqual(
      shared.map(({ change, actual }, at) => ({
        expected: written?.[at] ?? change.texts.actual ?? "",
        actual,
      })),
    );
    const message = `not written, because the stages differ: - is what ${other.stage} prints, and + what ${own.stage} prints`;
    for (const [at, { change, actual }] of shared.entries())
      if (!passes?.[at])
        dispute(change, "prints something else", {
          kind: "changed",
          expected: actual,
          actual: change.texts.actual,
          title: undefined,
          message,
        });
  }
}

/**
 * Returns a key that identifies a case across all the stages that share a golden. For a type of
 * golden that cannot be shared, the `texts` object itself serves as the key.
 */
function placeOf(texts: CaseTexts): number | CaseTexts {
  return texts.place ?? texts;
}
