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
// Each golden has one `GoldenPlan`, shared by its stages. The caller asks it to `propose` a write
// for each stage, and to `record` each write that succeeds. `settle` then updates the results.

import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import { memoized } from "../../files/memoized.js";
import type { Write } from "../../files/write.js";
import type { Pair } from "../../layouts/layout.js";
import {
  type Failed,
  NOT_JUDGED,
  type Outcome,
  outcomesThatAre,
  PASSED,
} from "../compare/outcomes.js";
import {
  bySuite,
  hasFailed,
  isUpdatable,
  type Pairing,
  type Result,
  resultOf,
  type SuiteResults,
} from "../results.js";

/** Which changes to write: all of them, or only those of the given failures. */
export type Accept = "all" | ReadonlySet<Failure>;

/** What one golden's update needs to know about cases that were reworded or moved. */
export interface Following {
  /** The `todo` and `skip` cases whose old expected text is to be copied into this golden. */
  readonly carried: readonly Pairing[];
  /** The `removed` failures whose case was not deleted, but only reworded or moved. */
  readonly followed: ReadonlySet<Failure | undefined>;
  /**
   * The `removed` failures that must not be applied yet. Each would delete the expected text of a
   * `todo` or `skip` case that has moved to a golden which cannot be written.
   */
  readonly held: ReadonlySet<Failure | undefined>;
}

/** A failure that an update can fix, by writing the output in `pair` to the golden. */
export type Change = Failed & { readonly pair: Pair };

/** A proposed write to one golden, which all the stages that share the golden agree with. */
export interface Step {
  readonly plan: GoldenPlan;
  readonly result: Result;
  readonly changes: readonly Change[];
  readonly carried: readonly Pairing[];
  readonly write: Write;
}

/**
 * Returns the changes that an update could write, in the golden's order. For a missing golden this
 * includes each case to add, even if the report shows only that the golden is missing.
 */
export function changesIn({ outcomes }: Result): Change[] {
  return outcomesThatAre("failed", outcomes).filter(
    (each): each is Change => each.pair !== undefined,
  );
}

/**
 * Maps each result to the plan for updating its golden. Results that share a golden get the same
 * plan.
 *
 * An update can also affect a result by creating a file that takes priority over its golden, such
 * as `a.linux.out` over `a.out`. So the result is added to the plans for those files (`hiddenBy`)
 * too, which lets it veto their text.
 */
export function plansFor(results: readonly Result[]): Map<Result, GoldenPlan> {
  const plans = new Map<Result, GoldenPlan>();
  const planAt = memoized((_golden: string | Result) => new GoldenPlan());
  for (const suite of bySuite(results)) {
    for (const result of suite) {
      const plan = planAt(result.place ?? result);
      plan.sharers.set(result, suite);
      plans.set(result, plan);
      for (const place of result.hiddenBy ?? []) planAt(place).sharers.set(result, suite);
    }
  }
  return plans;
}

class GoldenPlan {
  /**
   * The keys are the results that a write to this golden would affect. Each value lists all the
   * results of that key's suite.
   */
  readonly sharers = new Map<Result, SuiteResults>();
  /** The cases that have been written so far, by any stage, identified by `placeOf`. */
  private readonly writtenPlaces = new Set<number | Pair>();
  /**
   * The changes that would make another stage fail. Each maps to a copy of itself that also gives
   * the reason for not writing it.
   */
  private readonly disputes = new Map<Outcome, Failed>();
  private last: Step | undefined;

  /**
   * Returns the write needed for the accepted changes in `result`, or undefined if there is none.
   */
  async propose(result: Result, accept: Accept, following: Following): Promise<Step | undefined> {
    const { draft, status, golden } = result;
    if (!draft) return undefined;
    const all = changesIn(result).filter(({ failure }) => !following.held.has(failure));
    let changes = all.filter(
      (change) => (accept === "all" || accept.has(change.failure)) && !this.isWritten(change),
    );
    const others = [...this.sharers].filter(([other]) => other !== result);
    // `carried` is the old expected text of `todo` and `skip` cases that have moved to this golden.
    // Several stages can share a golden, and a case can be marked for only some of them. Another
    // stage may then write its own output for the case. So carry nothing if another stage has
    // already updated this golden, or has failures in it.
    const isTaken = this.last !== undefined || others.some(([other]) => hasFailed(other));
    const carried = isTaken ? [] : following.carried;
    for (const [other, suite] of others) {
      await this.findDisputes(changes, result, other, suite);
      changes = changes.filter((change) => !this.disputes.has(change));
    }
    // A missing golden is created even if it has no changes, as for a test file with no cases.
    const isEmptyNew = accept === "all" && status === "missing" && all.length === 0;
    if (changes.length + carried.length === 0 && !isEmptyNew) return undefined;

    const pairs = changes.map(({ pair }) => pair);
    const followed = changes.filter(({ failure }) => following.followed.has(failure));
    const write = await draft.comparison.rewrite(pairs, this.last?.write, {
      markedTexts: new Map(carried.map(({ from, to }) => [to.index, from.output])),
      followed: new Set(followed.map(({ pair }) => pair)),
    });
    const places = new Set([...this.writtenPlaces, ...pairs.map(placeOf)]);
    for (const [other] of others) {
      const isIntact = await other.draft?.comparison.isIntactIn?.(write, (at) => places.has(at));
      if (isIntact === false)
        throw new FileError(
          `cannot write ${golden}: that would change the cases of the stage ${other.stage}, which reads the same file; edit it by hand`,
        );
    }
    return { plan: this, result, changes, carried, write };
  }

  record(step: Step): void {
    this.last = step;
    for (const { pair } of step.changes) this.writtenPlaces.add(placeOf(pair));
  }

  /**
   * Returns the result as it is after the update. Each change that was written is marked `written`,
   * even if it was another stage sharing the golden that wrote that case. A change that would have
   * made another stage fail is marked as refused.
   */
  settle(result: Result): Result {
    if (!this.last && this.disputes.size === 0) return result;
    const carried = this.last?.result === result ? this.last.carried : [];
    const outcomes = result.outcomes.map((outcome): Outcome => {
      if (outcome.is === "failed" && this.isWritten(outcome)) return { ...outcome, is: "written" };
      return this.disputes.get(outcome) ?? outcome;
    });
    const isTouched = outcomes.some((outcome, at) => outcome !== result.outcomes[at]);
    if (!isTouched && this.last?.result !== result) return result;

    const left = outcomesThatAre("failed", outcomes);
    const unwritten = new Set<Failure | undefined>(left.map(({ failure }) => failure));
    const isPending = ({ from, to }: Pairing): boolean => unwritten.has(to.failure ?? from.failure);
    return resultOf({
      ...result,
      pairings: result.pairings?.filter(isPending),
      writtenPairings: result.pairings?.filter((pairing) => !isPending(pairing)),
      carried,
      // When an update creates a missing golden from the whole output, it does not compare the
      // cases one by one. Now that the golden is written, mark those cases as passed.
      outcomes: outcomes.map((each) => (each === NOT_JUDGED && left.length === 0 ? PASSED : each)),
      state: "written",
      draft: undefined,
      refusal: left.some(({ refusal }) => refusal)
        ? { why: "its stages disagree" }
        : result.refusal,
    });
  }

  private isWritten({ pair }: Failed): boolean {
    return pair !== undefined && this.writtenPlaces.has(placeOf(pair));
  }

  /**
   * Adds to `disputes` each change that another stage sharing the golden vetoes. `other` is that
   * stage's result.
   *
   * The stage vetoes a change if it has the same case and would fail with the new text. If the
   * stage had a crash or a similar failure, it vetoes every change. But it never vetoes a change to
   * a case that it marks as `todo` or `skip`.
   */
  private async findDisputes(
    changes: readonly Change[],
    own: Result,
    other: Result,
    suite: SuiteResults,
  ): Promise<void> {
    const dispute = (change: Change, how: string, shown: Partial<Failure> = {}): void => {
      const refusal = `the stage ${other.stage} shares this golden and ${how}`;
      const failure = { ...change.failure, message: `not written, because ${refusal}`, ...shown };
      this.disputes.set(change, { ...change, failure, refusal });
    };
    const theirs = new Map(
      Array.from(other.draft?.comparison.pairs() ?? [], (pair) => [placeOf(pair), pair]),
    );
    const open = changes.flatMap((change) => {
      const { index = -1, actual } = theirs.get(placeOf(change.pair)) ?? {};
      return other.outcomes[index]?.is === "excused" ? [] : { change, actual };
    });
    if (!isUpdatable(suite)) {
      for (const { change } of open) dispute(change, "has failed");
      return;
    }
    const shared = open.flatMap(({ change, actual }) =>
      actual === undefined ? [] : { change, actual },
    );
    if (shared.length === 0) return;
    const written = await own.draft?.comparison.asWritten?.(
      shared.map(({ change }) => change.pair),
    );
    const passes = await other.draft?.areEqual(
      shared.map(({ change, actual }, at) => ({
        expected: written?.[at] ?? change.pair.actual ?? "",
        actual,
      })),
    );
    const message = `not written, because the stages differ: - is what ${other.stage} prints, and + what ${own.stage} prints`;
    for (const [at, { change, actual }] of shared.entries())
      if (!passes?.[at])
        dispute(change, "prints something else", {
          kind: "changed",
          expected: actual,
          actual: change.pair.actual,
          message,
        });
  }
}

/**
 * Returns a key that identifies a case across all the stages that share a golden. For a type of
 * golden that cannot be shared, the `pair` object itself serves as the key.
 */
function placeOf(pair: Pair): number | Pair {
  return pair.place ?? pair;
}
