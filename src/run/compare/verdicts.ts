// What each case has come to, in one golden. The status, the marks, the counts and every reporter
// read this, and a case is passed only where it has finished and its text was found to be right.

import type { Failure } from "../../api/report.js";
import type { Mark } from "../../layouts/marks.js";

export type Verdict =
  /** One that is `not judged` has run, but its text could not be compared by itself. */
  | { readonly is: "not selected" | "not run" | "not judged" | "passed" }
  | { readonly is: "excused"; readonly mark: Mark }
  | { readonly is: "failed"; readonly failure: Failure };

export const NOT_SELECTED: Verdict = { is: "not selected" };
export const NOT_RUN: Verdict = { is: "not run" };
export const NOT_JUDGED: Verdict = { is: "not judged" };
export const PASSED: Verdict = { is: "passed" };

/** Whether it lets its golden pass. */
export function isSettled({ is }: Verdict): boolean {
  return is === "passed" || is === "excused" || is === "not selected";
}

/** The marks of the selected cases, if each of them is excused by one. */
export function marksOfAll(verdicts: readonly Verdict[]): Mark[] {
  if (verdicts.some(({ is }) => is !== "excused" && is !== "not selected")) return [];
  return verdicts.flatMap((verdict) => (verdict.is === "excused" ? verdict.mark : []));
}
