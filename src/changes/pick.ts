// Chooses the title under which each edit is reported. Edits with the same title form one kind of
// change.
//
// Each edit fits several titles, from exact to general; see ladder.ts. It starts with its most
// exact title. Kinds of change are then merged by giving their edits a more general title that they
// share. For example, `added line 1` to `added line 9` become `added line #`.
//
// The first pass makes the merges that are always worthwhile. The second merges more eagerly, but
// only while there are more than `SHORT_LIST` kinds. A rare exception to a common edit keeps its
// own title, so that it stands out: one `column -7` is not merged with hundreds of `column +1`.

import { ANY_AMOUNT, DERIVED, FREE, type Ladder, type Rung, TOP, WIDER } from "./ladder.js";

const SHORT_LIST = 10;
/**
 * If this many kinds of change fit one general title, such as `added line #`, they are merged under
 * it even in a short report.
 */
const MANY = 7;
/**
 * A threshold for the number of kinds of change, with three uses:
 *
 * - This many kinds are enough to merge under one title, if the merge loses little information.
 * - To shorten a long report, kinds are merged under a title with a placeholder, such as `added #`.
 *   That takes more than this many.
 * - The commonest kinds may be treated as the norm, and the rest as exceptions (see `RULE`). At
 *   most this many kinds can form the norm.
 */
const FEW = 3;
/** A change to at least this many cases counts as a sweep: one change made throughout a suite. */
const SWEEP_CASES = 20;
/**
 * Decides when the commonest kinds of change are the norm, and the rest are exceptions. For
 * example, 200 cases of `column +1` are the norm beside one of `column -7`. Together, the common
 * kinds must cover the fraction `share` of the cases. Each must also be at least `lead` times as
 * common as any exception.
 */
const RULE = { share: 0.9, lead: 8 };
/**
 * A report normally avoids a vague title such as `removed note …`, because it hides what was
 * removed. But if this many different removals fit the title, they are too many to read one by one,
 * so the title is allowed.
 */
const MANY_REMOVALS = 100;

interface Candidate {
  readonly rung: Rung;
  readonly ladders: Ladder[];
}

/**
 * Chooses the title under which each edit is reported. `counts` has an entry for each distinct
 * edit: the key lists the titles that fit the edit, and the value is how many cases have it.
 * `allows` can forbid a general title. Its second argument is how many distinct edits fit that
 * title.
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
  list.settle();
  return list.picked;
}

/**
 * Whether a title is worth showing in a report. A vague one such as `added let …` is not, as it
 * does not say what changed. The exception is a vague title for removed text, such as
 * `removed note …`, that very many different edits fit. `ladders` is the number of those edits.
 */
export function isTelling({ isVague, key }: Rung, ladders: number): boolean {
  return !isVague || (key.startsWith("removed ") && ladders >= MANY_REMOVALS);
}

/**
 * Returns how many kinds of change must fit a general title, such as `added line #`, before they
 * are merged under it. This threshold applies however short the report's list already is.
 */
function leastInAnyList({ rung, ladders }: Candidate, counts: ReadonlyMap<Ladder, number>): number {
  // A title such as `added field raw: ‹name›` (a copy of the field `name`) pins down the new text
  // as strictly as quoting it would, so merging loses nothing.
  if (rung.height === DERIVED) return 2;
  const cases = ladders.reduce((sum, ladder) => sum + (counts.get(ladder) ?? 0), 0);
  // This title leaves out where the edit is: `removed ;` instead of `removed ; after x`. If the
  // location is different in most cases, it tells a reader nothing, so merge more readily.
  if (rung.height === WIDER) return cases < 2 * ladders.length ? FEW : MANY;
  // Suppose that a number changes by +1, +2 or +3 across many cases. A wrong amount would look like
  // just another of those, so listing each amount would not expose it. Merge them more readily,
  // under `by any amount`, where the report warns that it has not checked the values.
  return rung.title.includes(ANY_AMOUNT) && cases >= SWEEP_CASES ? FEW : MANY;
}

/**
 * The kinds of change to report, while they are being merged. It records which title is currently
 * chosen for each distinct edit.
 */
class List {
  readonly picked = new Map<Ladder, Rung>();
  /** Maps the key of each title in use to the number of distinct edits that have that title. */
  private readonly sizes = new Map<string, number>();

  constructor(private readonly counts: ReadonlyMap<Ladder, number>) {
    for (const ladder of counts.keys()) this.put(ladder, ladder.rungs[0]);
  }

  get length(): number {
    return this.sizes.size;
  }

  /**
   * Gives the edits in `ladders` the more general title `rung`, if that merges at least `least`
   * kinds of change into one.
   */
  lift({ rung, ladders }: Candidate, least: number): void {
    const isListed = this.sizes.has(rung.key);
    if (ladders.length + Number(isListed) < least) return;
    // Do not merge edits under a placeholder, as in `added line #`, if it would stand for the same
    // value in all of them. It would only hide that value.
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

    // `rules` counts the few kinds of change, if any, that account for nearly all the cases. Those
    // keep their own titles. The other kinds are then rare exceptions, which should stand out, so
    // they are merged only if there are more than `SHORT_LIST` of them.
    const rules = rung.height >= WIDER ? countRules(whole) : 0;
    if (whole.length - rules + Number(isListed) < (rules > 0 ? SHORT_LIST + 1 : least)) return;
    for (const kind of byKey.values())
      if (rules === 0 || kind.cases <= (whole[rules] ?? 0))
        for (const ladder of kind.ladders) this.put(ladder, rung);
  }

  /**
   * Gives each edit the most exact title that fits it, of those in the list. A merge may have taken
   * only some of a kind's edits, and `--accept` of that kind would then miss them.
   */
  settle(): void {
    for (const [ladder, picked] of this.picked)
      this.put(ladder, ladder.rungs.find(({ key }) => this.sizes.has(key)) ?? picked);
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
 * Returns how many of the commonest kinds of change together dominate all the others, by the
 * thresholds in `RULE`. Returns 0 if none do. `cases` holds the number of cases that have each kind
 * of change, in descending order.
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
