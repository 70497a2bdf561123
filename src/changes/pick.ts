// Picks a rung for each edit of a run: the lowest that keeps the list of kinds short.

import { ANY_AMOUNT, DERIVED, FREE, type Ladder, type Rung, TOP, WIDER } from "./ladder.js";

const SHORT_LIST = 10;
/** This many kinds are one in any list, and more than a few are one in a list that is long. */
const MANY = 7;
const FEW = 3;
const SWEEP_CASES = 20;
/** A few kinds are the rule if they have this share of the cases, and each is this much commoner than any other. */
const RULE = { share: 0.9, lead: 8 };
/** So many removals that begin alike are a sweep, though each takes other text away. */
const MANY_REMOVALS = 100;

interface Candidate {
  readonly rung: Rung;
  readonly ladders: Ladder[];
}

/** `counts` has the number of cases for each ladder. `allows` is told how many ladders have the rung. */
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

/** Whether a kind's title tells a reader what has changed, given how many ladders have its rung. */
export function isTelling({ isVague, key }: Rung, ladders: number): boolean {
  return !isVague || (key.startsWith("removed ") && ladders >= MANY_REMOVALS);
}

/** How many kinds it takes for this one to stand in for them, however short the list is. */
function leastInAnyList({ rung, ladders }: Candidate, counts: ReadonlyMap<Ladder, number>): number {
  // What is derived is as sure as what is exact.
  if (rung.height === DERIVED) return 2;
  const cases = ladders.reduce((sum, ladder) => sum + (counts.get(ladder) ?? 0), 0);
  // A context that hardly ever comes twice is no part of the change.
  if (rung.height === WIDER) return cases < 2 * ladders.length ? FEW : MANY;
  // In a sweep that moves a number by 1, 2 or 3, an error of one would pass as surely as in a free hole.
  return rung.title.includes(ANY_AMOUNT) && cases >= SWEEP_CASES ? FEW : MANY;
}

class List {
  readonly picked = new Map<Ladder, Rung>();
  /** How many ladders stand on each rung, by its key. */
  private readonly sizes = new Map<string, number>();

  constructor(private readonly counts: ReadonlyMap<Ladder, number>) {
    for (const ladder of counts.keys()) this.put(ladder, ladder.rungs[0]);
  }

  get length(): number {
    return this.sizes.size;
  }

  /** Puts its edits on the rung, if that makes one kind of at least `least`. */
  lift({ rung, ladders }: Candidate, least: number): void {
    const isListed = this.sizes.has(rung.key);
    if (ladders.length + Number(isListed) < least) return;
    // A hole with one value is no hole.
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

    // Where a few kinds are the rule, they stay, and each exception is a kind of its own while the list has room.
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

/** `cases` are each kind's, the commonest first. */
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
