// What an update does to one golden. Mostly one stage has it. Where several do, a change is written
// only if each of the others that has the same case would pass with it.

import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import type { Write } from "../../files/write.js";
import type { Pair } from "../../layouts/layout.js";
import { NOT_JUDGED, PASSED, type Verdict } from "../compare/verdicts.js";
import { bySuite, isUpdatable, type Result, type SuiteResults } from "../results.js";

/** The changes to take. */
export type Accept = "all" | ReadonlySet<Failure>;

/** A write that every stage agrees to. */
export interface Step {
  readonly plan: GoldenPlan;
  readonly result: Result;
  readonly changes: ReadonlyMap<Failure, Pair>;
  readonly write: Write;
}

export function plansFor(results: readonly Result[]): Map<Result, GoldenPlan> {
  const byGolden = new Map<string | Result, GoldenPlan>();
  const plans = new Map<Result, GoldenPlan>();
  const planAt = (golden: string | Result): GoldenPlan => {
    const plan = byGolden.get(golden) ?? new GoldenPlan();
    byGolden.set(golden, plan);
    return plan;
  };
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

export class GoldenPlan {
  readonly sharers = new Map<Result, SuiteResults>();
  private readonly writtenPlaces = new Set<number | Pair>();
  /** For each change that another stage objects to, a failure that shows why, and the reason in words alone. */
  private readonly disputes = new Map<Failure, { failure: Failure; objection: string }>();
  private last: Step | undefined;

  /** Undefined if there is nothing to write for this stage. */
  async propose(result: Result, accept: Accept): Promise<Step | undefined> {
    const { draft, status, golden } = result;
    if (!draft) return undefined;
    const changes = new Map(
      [...draft.changes].filter(
        ([change, pair]) => (accept === "all" || accept.has(change)) && !this.isWritten(pair),
      ),
    );
    const others = [...this.sharers].filter(([other]) => other !== result);
    for (const [other, suite] of others) await this.dropDisputed(changes, result, other, suite);
    // A golden with no case in it is written as it is.
    const isEmptyNew = accept === "all" && status === "missing" && draft.changes.size === 0;
    if (changes.size === 0 && !isEmptyNew) return undefined;

    const pairs = [...changes.values()];
    const write = await draft.comparison.rewrite(pairs, this.last?.write);
    for (const [{ sharing, stage }] of others) {
      const places = new Set([...this.writtenPlaces, ...pairs.map(placeOf)]);
      if ((await sharing?.comparison.isIntactIn?.(write, (place) => places.has(place))) === false)
        throw new FileError(
          `cannot write ${golden}: that would change the cases of the stage ${stage}`,
        );
    }
    return { plan: this, result, changes, write };
  }

  record(step: Step): void {
    this.last = step;
    for (const pair of step.changes.values()) this.writtenPlaces.add(placeOf(pair));
  }

  /** The result as it stands in the end. Another stage may have written what this one could not. */
  settle(result: Result): Result {
    const { draft, ...rest } = result;
    const changes = [...(draft?.changes ?? [])];
    const written = new Set(
      changes.flatMap(([change, pair]) => (this.isWritten(pair) ? change : [])),
    );
    const disputed = changes.flatMap(
      ([change]) => (!written.has(change) && this.disputes.get(change)?.failure) || [],
    );
    if (written.size === 0 && disputed.length === 0 && this.last?.result !== result) return result;

    const isLeft = (failure: Failure): boolean =>
      !written.has(failure) && !this.disputes.has(failure);
    const failures = [...result.failures.filter(isLeft), ...disputed];
    const settled = (verdict: Verdict): Verdict => {
      if (verdict.is !== "failed")
        return verdict === NOT_JUDGED && failures.length === 0 ? PASSED : verdict;
      const failure = this.disputes.get(verdict.failure)?.failure ?? verdict.failure;
      return written.has(verdict.failure) ? PASSED : { is: "failed", failure };
    };
    return {
      ...rest,
      status: failures.length > 0 ? "fail" : "updated",
      failures,
      verdicts: result.verdicts.map(settled),
      written: result.failures.filter((failure) => written.has(failure)),
      ...(disputed.length > 0 && { unwritable: "its stages disagree" }),
    };
  }

  /** Why each of its changes that stays unwritten for another stage's sake does so. */
  objectionsTo({ draft }: Result): Map<Failure, string> {
    const objections = new Map<Failure, string>();
    for (const [change, pair] of draft?.changes ?? []) {
      const dispute = this.disputes.get(change);
      if (dispute && !this.isWritten(pair)) objections.set(change, dispute.objection);
    }
    return objections;
  }

  private isWritten(pair: Pair): boolean {
    return this.writtenPlaces.has(placeOf(pair));
  }

  /** A stage in which the case is marked, or that has no such case, has no say. */
  private async dropDisputed(
    changes: Map<Failure, Pair>,
    own: Result,
    other: Result,
    suite: SuiteResults,
  ): Promise<void> {
    const dispute = (change: Failure, how: string, shown: Partial<Failure> = {}): void => {
      const objection = `the stage ${other.stage} shares this golden and ${how}`;
      const failure = { ...change, message: `not written, because ${objection}`, ...shown };
      this.disputes.set(change, { failure, objection });
      changes.delete(change);
    };
    const theirs = new Map(
      Array.from(other.sharing?.comparison.pairs() ?? [], (pair) => [placeOf(pair), pair]),
    );
    const open = [...changes].flatMap(([change, pair]) => {
      const { index = -1, actual } = theirs.get(placeOf(pair)) ?? {};
      return other.verdicts[index]?.is === "excused" ? [] : { change, pair, actual };
    });
    if (!isUpdatable(suite)) {
      for (const { change } of open) dispute(change, "has failed");
      return;
    }
    const shared = open.flatMap(({ actual, ...rest }) =>
      actual === undefined ? [] : { actual, ...rest },
    );
    if (shared.length === 0) return;
    const written = await own.draft?.comparison.asWritten?.(shared.map(({ pair }) => pair));
    const passes = await other.sharing?.areEqual(
      shared.map(({ pair, actual }, at) => ({
        expected: written?.[at] ?? pair.actual ?? "",
        actual,
      })),
    );
    const message = `not written, because the stages differ: - is what ${other.stage} prints, and + what ${own.stage} prints`;
    for (const [at, { change, pair, actual }] of shared.entries())
      if (!passes?.[at])
        dispute(change, "prints something else", {
          kind: "changed",
          expected: actual,
          actual: pair.actual,
          message,
        });
  }
}

/** In a golden that cannot be shared, a pair has no place but itself. */
function placeOf(pair: Pair): number | Pair {
  return pair.place ?? pair;
}
