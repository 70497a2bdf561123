// What each case has come to, in one golden. This one list is the record of a run: the failures,
// the marks, the counts and the status are all derived from it, and an update only maps it.

import type { Failure, MarkedCase } from "../../api/report.js";
import type { Pair } from "../../layouts/layout.js";
import type { ExitLine } from "../../protocol/messages.js";

/** A case is `passed` only if it has finished, and its text was found to be right. */
export type Outcome =
  /** One that is `not judged` has run, but its text could not be compared by itself. */
  { readonly is: "not selected" | "not run" | "not judged" | "passed" } | Excused | Failed;

/** A `todo` or `skip` case. */
export interface Excused {
  readonly is: "excused";
  readonly marked: MarkedCase;
  /** How a `todo` case would have failed without its mark. */
  readonly excusedFailure?: Failure;
}

export interface Failed {
  readonly is: "failed" | "written";
  readonly failure: Failure;
  /** Its place among the golden's failures. */
  readonly turn: number;
  /** It follows the cases in the list, being no case's, as a closing is, or a case's second. */
  readonly isExtra: boolean;
  /** What an update would write, if it may. */
  readonly pair?: Pair;
  /** The exit status that it would newly record. */
  readonly exit?: ExitLine;
  /** Why an update has left it, for the sake of another stage. */
  readonly refusal?: string;
}

export const NOT_SELECTED: Outcome = { is: "not selected" };
export const NOT_RUN: Outcome = { is: "not run" };
export const NOT_JUDGED: Outcome = { is: "not judged" };
export const PASSED: Outcome = { is: "passed" };

/** Whether it lets its golden pass. */
export function isSettled({ is }: Outcome): boolean {
  return is !== "not run" && is !== "not judged" && is !== "failed";
}

export function isSelectedCase(outcome: Outcome): boolean {
  return outcome.is !== "not selected" && !("isExtra" in outcome && outcome.isExtra);
}

/** In the golden's order. */
export function outcomesThatAre(wanted: Failed["is"], outcomes: readonly Outcome[]): Failed[] {
  return outcomes
    .filter((each): each is Failed => each.is === wanted)
    .sort((a, b) => a.turn - b.turn);
}

export function marksIn(outcomes: readonly Outcome[]): MarkedCase[] {
  return outcomes.filter((each) => each.is === "excused").map(({ marked }) => marked);
}
