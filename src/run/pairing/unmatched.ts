// Collects the two lists that are matched up to detect reworded and moved cases: expected texts
// that have no case (`gone`), and cases that have no expected text (`come`).
//
// Each item gets a `place`, which names the gap between matched cases that it lies in. Two items in
// the same gap are more likely to be one case that was reworded:
//
//   golden      a  b  c     `b` is gone, at the place "calc.txt 1" (after one matched case)
//   test file   a  B  c     `B` has come, also at "calc.txt 1"

import { basename } from "node:path";
import type { Candidate } from "../../changes/renames.js";
import { DatCases } from "../../layouts/dat/cases.js";
import { NOT_JUDGED } from "../compare/outcomes.js";
import { isChange } from "../results.js";
import type { Checked } from "../update/draft.js";

/** Expected text whose case no longer exists: one entry in a golden, or a whole golden. */
export interface OldEntry extends Candidate {
  readonly golden: string;
  readonly line: number;
  /** The input recorded in the entry. Undefined if the case was a whole file. */
  readonly input: string | undefined;
  readonly output: string;
  /** For an entry of an orphan, the last line of that golden. It may record an exit status. */
  readonly lastLine?: string;
  /** The result of the golden that has the entry. Undefined if that golden is an orphan. */
  readonly result?: Checked;
}

/** A case that has no expected text. */
export interface NewCase extends Candidate {
  readonly result: Checked;
  readonly golden: string;
  readonly index: number;
  /** The input as the golden would record it. Undefined if the case is a whole file. */
  readonly input: string | undefined;
  /** The case's output. Undefined if the case is marked, unselected or unfinished. */
  readonly output: string | undefined;
  readonly isMarked: boolean;
}

/** Returns one golden's entries that have no case, and its cases that have no entry. */
export function unmatchedIn(result: Checked): { gone: OldEntry[]; come: NewCase[] } {
  const { draft, golden, outcomes } = result;
  const [gone, come]: [OldEntry[], NewCase[]] = [[], []];
  if (!draft) return { gone, come };
  const { cases, marks, execution, suite } = draft.run;
  const { isFilePerCase } = suite.stage;

  let matched = 0;
  for (const { index, removed, expected, actual } of draft.comparison.caseTexts()) {
    const outcome = outcomes[index];
    const hasChanged = outcome?.is === "failed" && isChange(outcome.failure);
    // Under `missing: "empty"`, a test with no golden does have an expected text: the empty one.
    const isBare =
      expected === undefined || (isFilePerCase && hasChanged && result.onDisk !== "present");
    if (removed?.input !== undefined) {
      const { input, goldenLine: line } = removed;
      const place = placeIn(golden, matched);
      gone.push({ result, golden, line, input, text: input, output: expected ?? "", place });
    } else if (!isBare) {
      if (!(cases instanceof DatCases && cases.wants.has(index))) matched++;
    } else if (index >= 0 && index < cases.length) {
      const input = isFilePerCase ? undefined : (execution.recordOf(index).echo ?? cases.at(index));
      const output = hasChanged || outcome === NOT_JUDGED ? actual : undefined;
      const [text, place] = [input ?? actual ?? "", placeIn(golden, matched)];
      come.push({ result, golden, index, input, text, output, place, isMarked: marks.has(index) });
    }
  }
  return { gone, come };
}

/**
 * Returns a key for a position in a golden, such as `calc.txt 1`. `matched` counts the earlier
 * entries that still have a case. The golden's folder is left out, so the key stays the same if the
 * golden is moved.
 */
export function placeIn(golden: string, matched: number): string {
  return `${basename(golden)} ${matched}`;
}
