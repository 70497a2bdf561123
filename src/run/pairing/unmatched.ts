// The two sides of the pairing: expected text that has no case, and cases that have no expected text.

import { basename } from "node:path";
import type { Failure } from "../../api/report.js";
import type { Candidate } from "../../changes/renames.js";
import { orUndefined } from "../../files/errors.js";
import type { Comparison } from "../../layouts/layout.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Judgement } from "../compare/judgement.js";
import { NOT_JUDGED } from "../compare/outcomes.js";
import type { Discovery } from "../find/discover.js";

/** An entry of a transcript, or a whole golden, whose case has gone. */
export interface OldEntry extends Candidate {
  readonly golden: string;
  readonly line: number;
  /** Undefined where a file was the case. */
  readonly input: string | undefined;
  readonly output: string;
  /** Its `removed` failure. An entry has none if it is not selected, or its whole golden has no case. */
  readonly failure?: Failure;
  readonly isLeftover?: boolean;
  /** The index of its marked case, if the layout has found that within the same file. */
  readonly movesTo?: number;
}

/** A case for which the golden has no text in the case's place. */
export interface NewCase extends Candidate {
  readonly index: number;
  /** As its header would show it. Undefined where a file is the case. */
  readonly input: string | undefined;
  /** Undefined if the case is marked, is not selected, or has not finished. */
  readonly output: string | undefined;
  /** Its `added` failure. The cases of a new golden that is written whole have none. */
  readonly failure?: Failure;
  readonly isMarked: boolean;
  /** It is marked, and the layout has found its text elsewhere in the same file. */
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

/** A file whose cases are all skipped has not been compared yet. */
export function comparisonOf({ run, golden, comparison }: Judgement): Comparison | undefined {
  const outputs = run.execution.outputs(run.goldens.indexOf(golden));
  return comparison ?? orUndefined(() => golden.compare(outputs, run.marks, run.selection));
}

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
      // An update gives a marked case its partner's text, which nothing checks afterwards.
      const needsCloseMatch = isMarked && input !== undefined;
      const mark = { isMarked, hasText: moved.has(index), needsCloseMatch };
      come.push({ index, input, text: input ?? actual ?? "\0", output, place, failure, ...mark });
    }
  }
  return { gone, come };
}

/** Names the gap after so many matched cases. A file that has moved to another folder keeps its gaps. */
export function placeIn(golden: string, matched: number): string {
  return `${basename(golden)} ${matched}`;
}
