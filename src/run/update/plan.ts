// What an update does to one golden. Mostly one stage has it. Where several do, a change is written
// only if each of the others that has the same case would pass with it.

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

/** The changes to take. */
export type Accept = "all" | ReadonlySet<Failure>;

/** What an update does with the cases that were reworded or moved. */
export interface Following {
  /** The marked cases whose text it brings to this golden. */
  readonly carried: readonly Pairing[];
  /** The removals whose cases have been found again. */
  readonly followed: ReadonlySet<Failure | undefined>;
  /** The removals that must wait, because their text cannot be written in its new place. */
  readonly held: ReadonlySet<Failure | undefined>;
}

/** A failure that an update can mend. */
export type Change = Failed & { readonly pair: Pair };

/** A write that every stage agrees to. */
export interface Step {
  readonly plan: GoldenPlan;
  readonly result: Result;
  readonly changes: readonly Change[];
  readonly carried: readonly Pairing[];
  readonly write: Write;
}

/** In the golden's order. Those of a missing golden are here even where they are shown as no failures. */
export function changesIn({ outcomes }: Result): Change[] {
  return outcomesThatAre("failed", outcomes).filter(
    (each): each is Change => each.pair !== undefined,
  );
}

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
  readonly sharers = new Map<Result, SuiteResults>();
  private readonly writtenPlaces = new Set<number | Pair>();
  /** Each change that another stage objects to, as it then stands. */
  private readonly disputes = new Map<Outcome, Failed>();
  private last: Step | undefined;

  /** Undefined if there is nothing to write for this stage. */
  async propose(result: Result, accept: Accept, following: Following): Promise<Step | undefined> {
    const { draft, status, golden } = result;
    if (!draft) return undefined;
    const all = changesIn(result).filter(({ failure }) => !following.held.has(failure));
    let changes = all.filter(
      (change) => (accept === "all" || accept.has(change.failure)) && !this.isWritten(change),
    );
    const others = [...this.sharers].filter(([other]) => other !== result);
    // A stage in which the case is not marked writes the golden itself.
    const isTaken = this.last !== undefined || others.some(([other]) => hasFailed(other));
    const carried = isTaken ? [] : following.carried;
    for (const [other, suite] of others) {
      await this.findDisputes(changes, result, other, suite);
      changes = changes.filter((change) => !this.disputes.has(change));
    }
    // A golden with no case in it is written as it is.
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
          `cannot write ${golden}: that would change the cases of the stage ${other.stage}`,
        );
    }
    return { plan: this, result, changes, carried, write };
  }

  record(step: Step): void {
    this.last = step;
    for (const { pair } of step.changes) this.writtenPlaces.add(placeOf(pair));
  }

  /** The result as it stands in the end. Another stage may have written what this one could not. */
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
    return resultOf({
      ...result,
      pairings: result.pairings?.filter(({ from, to }) =>
        unwritten.has(to.failure ?? from.failure),
      ),
      carried,
      // A golden that is written as a whole has no pair for each case.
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

  /** A stage in which the case is marked, or that has no such case, has no say. */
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

/** In a golden that cannot be shared, a pair has no place but itself. */
function placeOf(pair: Pair): number | Pair {
  return pair.place ?? pair;
}
