// Chooses the title under which each edit is reported, and so which kinds of change a run has.
//
// Each edit has a ladder of titles (rungs), from exact to general; see ladder.ts. Every edit starts
// on its most exact rung. Several kinds are then merged by lifting their edits to a more general
// rung that they share. For example, `added line 1` to `added line 9` become `added line #`.
//
// The first pass makes the merges that are always worthwhile. The second merges more eagerly, but
// only while there are more than `SHORT_LIST` kinds. A rare exception to a common edit keeps its
// own title, so that it stands out: one `column -7` is not merged with hundreds of `column +1`.

import { ANY_AMOUNT, DERIVED, FREE, type Ladder, type Rung, TOP, WIDER } from "./ladder.js";

const SHORT_LIST = 10;
/** This many kinds are merged under a more general title even if the list of kinds is short. */
const MANY = 7;
/**
 * A lower threshold than `MANY`, for merges that lose little. In a long list, more than this many
 * kinds are merged under an unchecked title. It is also the most kinds that can be dominant.
 */
const FEW = 3;
/** A change to at least this many cases counts as a sweep: one change made throughout a suite. */
const SWEEP_CASES = 20;
/**
 * The commonest kinds are dominant (the "rule", with the others as exceptions) if together they
 * have `share` of the cases, and each is at least `lead` times as common as any other kind.
 */
const RULE = { share: 0.9, lead: 8 };
/**
 * If this many different removals start with the same word, a title such as `removed note …` is
 * worth listing, even though each one removes different text.
 */
const MANY_REMOVALS = 100;

interface Candidate {
  readonly rung: Rung;
  readonly ladders: Ladder[];
}

/**
 * Chooses a title (rung) from each ladder. `counts` holds the number of cases that have each
 * ladder. `allows` can forbid a general rung, and is passed the number of ladders that share it.
 */
export function pickRungs(
  counts: ReadonlyMap<Ladder, number>,
  allows: (rung: Rung, ladders: number) => boolean = () => true,
): Map<Ladder, Rung> {
  const list = new List(counts);
  const candidates = new Map<string, Candidate>();
  for (const ladder of counts.keys()) {
    for (const rung of ladder.rungs.slice(1)) {
      const candidate = candidates.get(rung.key) ?? { rung, ladders: [] };
      candidate.ladders.push(ladder);
      candidates.set(rung.key, candidate);
    }
  }
  const ordered = [...candidates.values()]
    .filter(({ rung, ladders }) => allows(rung, ladders.length))
    .sort((a, b) => a.rung.height - b.rung.height || b.ladders.length - a.ladders.length);
  for (const each of ordered) list.lift(each, leastInAnyList(each, counts));
  for (const each of ordered)
    if (list.length > SHORT_LIST && each.rung.height < TOP)
      list.lift(each, each.rung.height < FREE ? 2 : FEW + 1);
  return list.picked;
}

/**
 * Whether a title is specific enough to tell a reader what changed. `ladders` is the number of
 * different edits that fit the title.
 */
export function isTelling({ isVague, key }: Rung, ladders: number): boolean {
  return !isVague || (key.startsWith("removed ") && ladders >= MANY_REMOVALS);
}

/**
 * Returns how many kinds must share this general title before they are merged under it, even when
 * the list of kinds is already short.
 */
function leastInAnyList({ rung, ladders }: Candidate, counts: ReadonlyMap<Ladder, number>): number {
  // A derived title checks the new text as strictly as an exact one, so merging loses nothing.
  if (rung.height === DERIVED) return 2;
  const cases = ladders.reduce((sum, ladder) => sum + (counts.get(ladder) ?? 0), 0);
  // This title drops context such as `after x`. If each context occurs in under two cases on
  // average, it is incidental to the change, so merge sooner.
  if (rung.height === WIDER) return cases < 2 * ladders.length ? FEW : MANY;
  // If a sweep changes a number by +1, +2 and +3, accepting those three kinds would let an
  // off-by-one error through anyway. So merge them sooner into `by any amount`, which is marked as
  // unchecked.
  return rung.title.includes(ANY_AMOUNT) && cases >= SWEEP_CASES ? FEW : MANY;
}

/** The list of kinds, as it is being merged: the rung that is currently chosen for each ladder. */
class List {
  readonly picked = new Map<Ladder, Rung>();
  /** For each rung in use, by its key: the number of ladders that it is currently chosen for. */
  private readonly sizes = new Map<string, number>();

  constructor(private readonly counts: ReadonlyMap<Ladder, number>) {
    for (const ladder of counts.keys()) this.put(ladder, ladder.rungs[0]);
  }

  get length(): number {
    return this.sizes.size;
  }

  /**
   * Moves the candidate's edits up to its more general title, if that merges at least `least` kinds
   * into one.
   */
  lift({ rung, ladders }: Candidate, least: number): void {
    const isListed = this.sizes.has(rung.key);
    if (ladders.length + Number(isListed) < least) return;
    // If all the edits have the same value, a placeholder such as `#` would only hide that value.
    if (rung.height >= FREE && ladders.every(({ value }) => value === ladders[0]?.value)) return;
    const byKey = new Map<string, { ladders: Ladder[]; cases: number }>();
    for (const ladder of ladders) {
      const { key, height } = this.picked.get(ladder) ?? rung;
      if (height >= rung.height) continue;
      const kind = byKey.get(key) ?? { ladders: [], cases: 0 };
      kind.ladders.push(ladder);
      kind.cases += this.counts.get(ladder) ?? 0;
      byKey.set(key, kind);
    }
    const whole = [...byKey]
      .filter(([key, kind]) => kind.ladders.length === this.sizes.get(key))
      .map(([, kind]) => kind.cases)
      .sort((a, b) => b - a);

    // If a few kinds account for nearly all the cases, they keep their titles. The rare exceptions
    // also keep theirs, so that they stand out, unless there are more than `SHORT_LIST` of them.
    const rules = rung.height >= WIDER ? countRules(whole) : 0;
    if (whole.length - rules + Number(isListed) < (rules > 0 ? SHORT_LIST + 1 : least)) return;
    for (const kind of byKey.values())
      if (rules === 0 || kind.cases <= (whole[rules] ?? 0))
        for (const ladder of kind.ladders) this.put(ladder, rung);
  }

  private put(ladder: Ladder, rung: Rung): void {
    const old = this.picked.get(ladder)?.key;
    if (old !== undefined) {
      const size = (this.sizes.get(old) ?? 0) - 1;
      if (size > 0) this.sizes.set(old, size);
      else this.sizes.delete(old);
    }
    this.picked.set(ladder, rung);
    this.sizes.set(rung.key, (this.sizes.get(rung.key) ?? 0) + 1);
  }
}

/**
 * Returns how many of the commonest kinds are dominant, as `RULE` defines it, or 0 if none is.
 * `cases` holds the number of cases of each kind, in descending order.
 */
function countRules(cases: readonly number[]): number {
  const total = cases.reduce((sum, count) => sum + count, 0);
  let covered = 0;
  for (const [at, count] of cases.slice(0, FEW).entries()) {
    covered += count;
    if (covered >= RULE.share * total && count >= RULE.lead * (cases[at + 1] ?? Infinity))
      return at + 1;
  }
  return 0;
}
