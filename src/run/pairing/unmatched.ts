// Collects the two lists that are matched up to detect reworded and moved cases: expected texts
// that have no case (`gone`), and cases that have no expected text (`come`).
//
// Each item gets a `place`, which names the gap between matched cases that it lies in. Two items in
// the same gap are more likely to be one case that was reworded:
//
//   golden      a  b  c     `b` is gone, at the place "calc.txt 1" (after one matched case)
//   test file   a  B  c     `B` has come, also at "calc.txt 1"

import { basename } from "node:path";
import type { Failure } from "../../api/report.js";
import type { Candidate } from "../../changes/renames.js";
import { orUndefined } from "../../files/errors.js";
import type { Comparison } from "../../layouts/layout.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Judgement } from "../compare/judgement.js";
import { NOT_JUDGED } from "../compare/outcomes.js";
import type { Discovery } from "../find/discover.js";

/** Expected text whose case no longer exists: one entry in a golden, or a whole golden. */
export interface OldEntry extends Candidate {
  readonly golden: string;
  readonly line: number;
  /** The input recorded in the entry. Undefined if the case was a whole file. */
  readonly input: string | undefined;
  readonly output: string;
  /**
   * The `removed` failure reported for this entry. There is none if a filter did not select the
   * entry, or if the golden's whole test file is gone.
   */
  readonly failure?: Failure;
  /** True if the entry is in a golden whose test file was renamed or deleted. */
  readonly isLeftover?: boolean;
  /**
   * If the entry is known to belong to a `todo` or `skip` case that moved within the same file, the
   * index of that case.
   */
  readonly movesTo?: number;
}

/** A case that has no expected text at its position in the golden. */
export interface NewCase extends Candidate {
  readonly index: number;
  /** The input as the golden would record it. Undefined if the case is a whole file. */
  readonly input: string | undefined;
  /** The case's output. Undefined if the case is `todo` or `skip`, unselected or unfinished. */
  readonly output: string | undefined;
  /**
   * The `added` failure reported for this case. There is none if the golden is new and will be
   * written as a whole, without looking at each case.
   */
  readonly failure?: Failure;
  readonly isMarked: boolean;
  /**
   * True for a `todo` or `skip` case whose expected text was found elsewhere in the same golden.
   */
  readonly hasText: boolean;
}

export interface Unmatched {
  readonly gone: readonly OldEntry[];
  readonly come: readonly NewCase[];
}

export interface UnmatchedInStage extends Unmatched {
  readonly stage: StageInfo;
  readonly discovery: Discovery;
  readonly partners: ReadonlyMap<NewCase, OldEntry>;
}

/**
 * Returns the comparison of a golden with its outputs, or undefined if they cannot be compared. A
 * stored comparison is reused. There may be none, for example if all the cases were skipped, and it
 * is then computed here.
 */
export function comparisonOf({ run, golden, comparison }: Judgement): Comparison | undefined {
  if (comparison) return comparison;
  const outputs = run.execution.outputs(run.goldens.indexOf(golden));
  return orUndefined(() => golden.compare(outputs, run.marks, run.selection));
}

/** Returns one golden's entries that have no case, and its cases that have no entry. */
export function unmatchedIn(result: { judgement?: Judgement; golden: string }): Unmatched {
  const { judgement, golden } = result;
  const [gone, come]: [OldEntry[], NewCase[]] = [[], []];
  if (!judgement) return { gone, come };
  const { cases, marks, execution, suite } = judgement.run;
  const failures = judgement.outcomes.map((each) => ("failure" in each ? each.failure : undefined));
  const removals = new Map(failures.map((failure) => [failure?.goldenLine, failure]));
  const pairs = [...(comparisonOf(judgement)?.pairs() ?? [])];
  const moved = new Set(pairs.map(({ movesTo }) => movesTo?.index));

  let matched = 0;
  for (const { index, removed, expected, actual, movesTo } of pairs) {
    const place = placeIn(golden, matched);
    if (removed?.input !== undefined) {
      const { input, goldenLine: line } = removed;
      const entry = { golden, line, input, text: input, output: expected ?? "", place };
      gone.push({ ...entry, failure: removals.get(line), movesTo: movesTo?.index });
    } else if (expected !== undefined && !moved.has(index)) {
      matched++;
    } else if (!removed && index >= 0 && index < cases.length) {
      const { echo } = execution.recordOf(index);
      const input = suite.stage.isOutputAFile ? undefined : (echo ?? cases.at(index));
      const failure = failures[index]?.kind === "added" ? failures[index] : undefined;
      const output = failure || judgement.outcomes[index] === NOT_JUDGED ? actual : undefined;
      const isMarked = marks.has(index);
      // If this case is judged to be a reworded old case, an update may copy in the old expected
      // text. For a `todo` or `skip` case, no test would reveal that the wrong text was copied. So
      // its input must be very similar to the old one.
      const needsCloseMatch = isMarked && input !== undefined;
      const mark = { isMarked, hasText: moved.has(index), needsCloseMatch };
      come.push({ index, input, text: input ?? actual ?? "\0", output, place, failure, ...mark });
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
