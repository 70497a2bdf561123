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
import { countsOf } from "../files/counting.js";

/** The amount of work in one round, measured in edits found. */
const ROUND = 5000;
/** Reading this many characters takes about as long as finding one edit. */
const CHARACTERS_PER_EDIT = 200;
/** The minimum number of cases in a round, so that one huge case cannot stop the sorting. */
const LEAST_CASES = 4;
/** An edit counts as repeating if its kind is one of this many most common kinds in the round. */
const COMMON_KINDS = 24;
/** A case counts as repeating if at least this fraction of its edits repeat. */
const REPEATED_SHARE = 0.8;
/**
 * A case whose edits total at most this many characters never counts as rewritten, even if the
 * edits cover all of a short output.
 */
const SHORT_CHANGE = 60;

interface SortedCase {
  /** Each edit's ladder: the kinds it could belong to, from the most exact to the most general. */
  readonly ladders: readonly Ladder[];
  /** True if the edits cover more than half of the expected and actual text. */
  readonly isRewritten: boolean;
}

export class Budget {
  private spent = 0;
  private round: SortedCase[] = [];
  /** The number of cases in all finished rounds, and how many of those counted as repeating. */
  private cases = 0;
  private repeatingCases = 0;

  /**
   * Adds the cost of sorting one failure to the current round. Pass the edits to `Ladders.add`
   * first: it makes equal ladders the same object, and this class counts them by identity.
   */
  spend({ kind, expected, actual }: Failure, edits: readonly Edit[]): void {
    // The texts of an added or removed case are not compared, so they cost nothing.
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
   * True if the budget allows sorting another case. Do not call this again once it has returned
   * false, because it would start a new round.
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

/** Returns how many of the cases consist mostly of edits whose kinds are common in this round. */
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
      // A kind with a wildcard, such as `removed mov …`, matches almost any text. In a case that
      // was mostly rewritten, such a match is no evidence that the change repeats.
      return common.has(key) && !(isRewritten && height >= FREE);
    });
    return repeated.length >= REPEATED_SHARE * ladders.length;
  });
  return repeating.length;
}
