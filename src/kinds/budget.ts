// Limits the time spent sorting changes into kinds (groups of similar edits, such as `load → ld`).
// When the program under test is broken, every case fails in a different way. Sorting them all
// would take far longer than running them did, and would find nothing worth listing.
//
// The work is done in rounds of a fixed size. Another round starts only if at least half of the
// cases so far consist mostly of edits that repeat. So one change made across thousands of cases is
// sorted to the end, while unrelated failures stop the sorting early:
//
//   round 1:   900 of 1,000 cases repeat     900 of 1,000 so far, so continue
//   round 2:    50 of 1,000 cases repeat     950 of 2,000 so far, so stop
//
// Work is measured in edits and characters, not seconds, so a report is the same on every machine.

import type { Failure } from "../api/report.js";
import { lengthOf } from "../changes/diff.js";
import { type Edit, FREE, type Ladder } from "../changes/ladder.js";
import { isTelling, pickRungs } from "../changes/pick.js";
import { countsOf } from "../plain/counting.js";

/** After finding about this many edits, regtest decides whether to go on grouping changes. */
const ROUND = 5000;
/** Reading this many characters takes about as long as finding one edit. */
const CHARACTERS_PER_EDIT = 200;
/** The fewest cases in a round of work, so that one huge case cannot use up the budget alone. */
const LEAST_CASES = 4;
/** Only this many kinds of change, the most frequent ones, can count as repeating. */
const COMMON_KINDS = 24;
/** A case counts as repeating if at least this fraction of its edits repeat. */
const REPEATED_SHARE = 0.8;
/**
 * A case counts as rewritten if most of its output has changed. But even a small edit is most of a
 * tiny output, so the edits must also total more than this many characters.
 */
const SHORT_CHANGE = 60;

interface SortedCase {
  /** For each edit, the kinds of change it could belong to, from most exact to most general. */
  readonly ladders: readonly Ladder[];
  /** True if the edits cover more than half of the expected and actual text. */
  readonly isRewritten: boolean;
}

export class Budget {
  private spent = 0;
  private round: SortedCase[] = [];
  /**
   * The number of cases in all finished rounds of work, and how many of those consist mostly of
   * edits that also occur elsewhere.
   */
  private cases = 0;
  private repeatingCases = 0;

  /**
   * Charges the budget for classifying one failure's edits.
   *
   * Call `Ladders.add` on the edits first. It makes identical edits share one `ladder` object, and
   * this class compares those objects by identity to find the edits that repeat.
   */
  spend({ kind, expected, actual }: Failure, edits: readonly Edit[]): void {
    // An added or removed case has no old and new text to compare, so it costs nothing.
    if (kind !== "changed") return;
    const length = expected.length + actual.length;
    const changed = edits.reduce((sum, edit) => sum + lengthOf(edit), 0);
    this.spent += edits.length + length / CHARACTERS_PER_EDIT;
    this.round.push({
      ladders: edits.map(({ ladder }) => ladder),
      isRewritten: changed > Math.max(length / 2, SHORT_CHANGE),
    });
  }

  /**
   * True if the report should go on to classify another case's edits. It returns false once a fixed
   * amount of work has been done and most cases have unrelated edits. Stop at the first false,
   * because that call also resets the count of work.
   */
  allowsMore(): boolean {
    if (this.spent < ROUND || this.round.length < LEAST_CASES) return true;
    this.cases += this.round.length;
    this.repeatingCases += countRepeating(this.round);
    this.spent = 0;
    this.round = [];
    return this.repeatingCases >= this.cases / 2;
  }
}

/** Returns how many of the cases consist mostly of kinds of change that are common among them. */
function countRepeating(cases: readonly SortedCase[]): number {
  const all = cases.flatMap(({ ladders }) => ladders);
  const rungs = pickRungs(countsOf(all), isTelling);
  const common = new Set(
    [...countsOf(all.map((ladder) => rungs.get(ladder)?.key))]
      .filter(([, places]) => places > 1)
      .sort(([, a], [, b]) => b - a)
      .slice(0, COMMON_KINDS)
      .map(([key]) => key),
  );
  const repeating = cases.filter(({ ladders, isRewritten }) => {
    const repeated = ladders.filter((ladder) => {
      const { key, height } = rungs.get(ladder) ?? ladder.rungs[0];
      // A description with a wildcard, such as `removed mov …`, fits almost any text. If most of a
      // case's output has changed, such a match is no evidence that the change repeats.
      return common.has(key) && !(isRewritten && height >= FREE);
    });
    return repeated.length >= REPEATED_SHARE * ladders.length;
  });
  return repeating.length;
}
