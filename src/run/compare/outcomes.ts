// The outcome of each case in one golden. A golden's list of outcomes is the single source of
// truth: its failures, `todo` and `skip` cases, counts and status are all derived from that list.
// Pairing and updating only replace outcomes in it, such as `failed` with `written`.

import type { Failure, MarkedCase } from "../../api/report.js";
import type { CaseTexts } from "../../layouts/comparison.js";

/**
 * What happened to a case. It is `passed` only if it finished and its output was found to match.
 */
export type Outcome =
  /** `not judged` means that the case ran, but its own output has not been compared. */
  { readonly is: "not selected" | "not run" | "not judged" | "passed" } | Excused | Failed;

/** The outcome of a case that does not count as a failure because it is marked `todo` or `skip`. */
export interface Excused {
  readonly is: "excused";
  readonly marked: MarkedCase;
  readonly input: string | undefined;
  /** How a `todo` case would have failed without its mark. */
  readonly excusedFailure?: Failure;
}

export interface Failed {
  readonly is: "failed" | "written";
  readonly failure: Failure;
  /** A sequence number, for listing a golden's failures in the order in which they were found. */
  readonly turn: number;
  /**
   * A golden's list of outcomes has one item for each case, followed by any extra failures. This is
   * true for the extras: a case's second failure, or a failure that belongs to no case, such as
   * expected text whose case was removed.
   */
  readonly isExtra: boolean;
  /** The expected text and the output to replace it with. Set only if an update may write it. */
  readonly texts?: CaseTexts;
  /**
   * True for the old entry of a case that was reworded or moved. The entry and the case then have
   * the same `failure`, so an update takes both or neither. Reports list it only under the case.
   */
  readonly isOldEntry?: true;
  /**
   * The reason why an update did not write this change: another stage shares the golden, and has
   * failed or prints something else.
   */
  readonly refusal?: string;
}

export const NOT_SELECTED: Outcome = { is: "not selected" };
export const NOT_RUN: Outcome = { is: "not run" };
export const NOT_JUDGED: Outcome = { is: "not judged" };
export const PASSED: Outcome = { is: "passed" };

/** True if this outcome does not prevent the golden from passing. */
export function isSettled({ is }: Outcome): boolean {
  return is !== "not run" && is !== "not judged" && is !== "failed";
}

export function isSelectedCase(outcome: Outcome): boolean {
  return outcome.is !== "not selected" && !("isExtra" in outcome && outcome.isExtra);
}

/**
 * Returns the `failed` or the `written` outcomes, in the order in which they occur in the golden.
 */
export function outcomesThatAre(wanted: Failed["is"], outcomes: readonly Outcome[]): Failed[] {
  return outcomes
    .filter((each): each is Failed => each.is === wanted)
    .sort((a, b) => a.turn - b.turn);
}

export function marksIn(outcomes: readonly Outcome[]): MarkedCase[] {
  return outcomes.filter((each) => each.is === "excused").map(({ marked }) => marked);
}
