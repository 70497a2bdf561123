// Limits the work of sorting changes into kinds. When a core is broken, every case fails in a way of
// its own: sorting them all takes far longer than the run did, and finds nothing worth listing.
//
// The work is done in rounds of a fixed size. Another round follows only if at least half of the
// cases so far have had repeating edits, so a real sweep is sorted to its end. Work is counted in
// edits and characters, not in seconds, so that a report is the same on every machine.

import type { Failure } from "../api/report.js";
import { lengthOf } from "../changes/diff.js";
import { type Edit, FREE, type Ladder } from "../changes/ladder.js";
import { isTelling, pickRungs } from "../changes/pick.js";
import { countsOf } from "../files/counting.js";

/** The work of one round, in edits. */
const ROUND = 5000;
/** Reading this many characters takes about as long as finding one edit. */
const CHARACTERS_PER_EDIT = 200;
/** A round has at least this many cases, so that one huge case cannot end the sorting. */
const LEAST_CASES = 4;
/** An edit repeats if its kind is among this many of the round's commonest. */
const COMMON_KINDS = 24;
/** A case repeats if this share of its edits do. */
const REPEATED_SHARE = 0.8;
/** Edits of up to this many characters in all are no rewrite, however short the output is. */
const SHORT_CHANGE = 60;

interface SortedCase {
  /** One for each edit. */
  readonly ladders: readonly Ladder[];
  /** The edits cover most of the two texts. */
  readonly isRewritten: boolean;
}

export class Budget {
  private spent = 0;
  private round: SortedCase[] = [];
  /** Of the rounds that are finished. */
  private cases = 0;
  private repeatingCases = 0;

  /** The edits must have their shared ladders, from `Ladders.add`. */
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

  /** Whether to sort another case. After a `false`, the caller must stop asking. */
  allowsMore(): boolean {
    if (this.spent < ROUND || this.round.length < LEAST_CASES) return true;
    this.cases += this.round.length;
    this.repeatingCases += countRepeating(this.round);
    this.spent = 0;
    this.round = [];
    return this.repeatingCases >= this.cases / 2;
  }
}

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
      // An unchecked kind such as `removed mov …` fits any text, so it does not explain a rewrite.
      return common.has(key) && !(isRewritten && height >= FREE);
    });
    return repeated.length >= REPEATED_SHARE * ladders.length;
  });
  return repeating.length;
}
