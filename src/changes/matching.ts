// Which of two lists' items, or atoms, stand for one another.

import { unaligned } from "./align.js";
import { diffItems, type Hunk, offsetBy } from "./diff.js";
import { type Atom, type Item, tokenize, type Unit } from "./tokens.js";
import { isLabel, keyAt } from "./tree.js";

/** Past this many pairs, what is left over is not searched for likenesses. */
const MAX_COMPARISONS = 400;
/** For a long run that differs all over: the equal pairs to try for each unit of it. */
const PAIRS_PER_UNIT = 40;
const LONG_RUN = 200;
const MAX_CARRIED_LENGTH = 4000;

type Key = (unit: Unit | undefined) => number | undefined;

const exactOf: Key = (unit) => unit?.exact;
const EVIDENCE: readonly Key[] = [(unit) => unit?.shape, (unit) => unit?.head];

/**
 * The runs that stand for nothing on the other side, or only as a whole. All that lies between
 * them is paired in order. It goes by ever weaker evidence: shape, then head, then likeness.
 */
export function unmatched<T extends Item | Atom>(old: readonly T[], fresh: readonly T[]): Hunk[] {
  if (old.length === fresh.length && old.every(({ shape }, at) => shape === fresh[at]?.shape))
    return [];
  const whole = { from: 0, fromEnd: old.length, to: 0, toEnd: fresh.length };
  const hunks = refined(
    old,
    fresh,
    old.length === fresh.length ? whole : withoutSameEnds(old, fresh, whole, exactOf),
    0,
  );
  return hunks.map((hunk, at) => slid(old, fresh, hunk, hunks[at + 1]));
}

function refined<T extends Item | Atom>(
  old: readonly T[],
  fresh: readonly T[],
  hunk: Hunk,
  step: number,
): Hunk[] {
  if (isOneSided(hunk)) return isEmpty(hunk) ? [] : [hunk];
  const key = EVIDENCE[step];
  if (!key) return byLikeness(old, fresh, hunk);
  return byKey(old, fresh, withoutSameEnds(old, fresh, hunk, key), key).flatMap((part) =>
    refined(old, fresh, part, step + 1),
  );
}

function isOneSided({ from, fromEnd, to, toEnd }: Hunk): boolean {
  return from === fromEnd || to === toEnd;
}

function isEmpty({ from, fromEnd, to, toEnd }: Hunk): boolean {
  return from === fromEnd && to === toEnd;
}

function withoutSameEnds(old: readonly Unit[], fresh: readonly Unit[], hunk: Hunk, key: Key): Hunk {
  let { from, fromEnd, to, toEnd } = hunk;
  for (; from < fromEnd && to < toEnd && key(old[from]) === key(fresh[to]); from++) to++;
  for (; from < fromEnd && to < toEnd && key(old[fromEnd - 1]) === key(fresh[toEnd - 1]); fromEnd--)
    toEnd--;
  return { from, fromEnd, to, toEnd };
}

function byKey(old: readonly Unit[], fresh: readonly Unit[], hunk: Hunk, key: Key): Hunk[] {
  const { from, fromEnd, to, toEnd } = hunk;
  if (isOneSided(hunk) || (fromEnd - from === 1 && toEnd - to === 1)) return [hunk];
  const before = old.slice(from, fromEnd).map((unit) => key(unit) ?? 0);
  const after = fresh.slice(to, toEnd).map((unit) => key(unit) ?? 0);
  const [hunks, size] = [diffItems(before, after), before.length + after.length];
  const hasGivenUp = hunks.length === 1 && size > LONG_RUN;
  const parts = hasGivenUp ? unaligned(before, after, PAIRS_PER_UNIT * size) : hunks;
  return parts.map((part) => offsetBy(part, from, to));
}

/** Runs of one length are paired as they stand, but for fields that have nothing in common. */
function byLikeness<T extends Item | Atom>(
  old: readonly T[],
  fresh: readonly T[],
  hunk: Hunk,
): Hunk[] {
  const [removed, added] = [old.slice(hunk.from, hunk.fromEnd), fresh.slice(hunk.to, hunk.toEnd)];
  if (
    removed.length === added.length &&
    removed.every((unit, at) => mayPair(unit, added[at] ?? unit))
  )
    return [];
  if (removed.length * added.length > MAX_COMPARISONS) return [hunk];

  const hunks: Hunk[] = [];
  let { from, to } = hunk;
  const labels = added.map(labelsOf);
  for (const [at, unit] of removed.entries()) {
    const own = labelsOf(unit);
    const scores = added.map((other, n) =>
      hunk.to + n < to || !mayPair(unit, other) ? 0 : likeness(own, labels[n] ?? own),
    );
    const best = Math.max(...scores);
    if (best < 0.5) continue;
    const toEnd = hunk.to + scores.indexOf(best);
    hunks.push({ from, fromEnd: hunk.from + at, to, toEnd });
    [from, to] = [hunk.from + at + 1, toEnd + 1];
  }
  return [...hunks, { ...hunk, from, to }].filter((part) => !isEmpty(part));
}

/** Two fields with different keys are one that is renamed only if their values are alike. So is a value that has gained or lost its key. */
function mayPair(a: Item | Atom, b: Item | Atom): boolean {
  if (!("atoms" in a && "atoms" in b)) return true;
  if (isAllThatIsLeft(a.atoms, b.atoms)) return false;
  const keys = [keyAt(a.atoms, 0), keyAt(b.atoms, 0)];
  if (keys[0] === keys[1]) return true;
  const [old, fresh] = [a, b].map(({ atoms }) =>
    atoms
      .slice(2)
      .map(({ head }) => head)
      .join(),
  );
  if (old === fresh) return true;
  if (!keys.includes(undefined)) return false;
  const [was, is] = [a, b].map(({ atoms }, side) =>
    openingOf(atoms[keys[side] === undefined ? 0 : 2]),
  );
  return was === is || likeness(labelsOf(a), labelsOf(b)) >= 0.5;
}

/** A line of words has not been edited into one that is a bare mark, such as the `|` of a gutter. */
export function isAllThatIsLeft(old: readonly Atom[], fresh: readonly Atom[]): boolean {
  const isBare = fresh.length === 1 && fresh[0]?.kind === "mark" && !fresh[0].delimiter;
  return isBare && old.length > 1 && old.some(({ kind }) => kind !== "mark");
}

/** What sort of value it is, such as `Call(`, `(call` or `[`. */
function openingOf(atom: Atom | undefined): string | undefined {
  return atom?.text === "(" ? `(${atom.items[0]?.atoms[0]?.text}` : atom?.text;
}

/** The words and strings that stand directly in it. */
function labelsOf(unit: Item | Atom): ReadonlySet<number> {
  const inside = (atom: Atom): readonly Atom[] => atom.items.flatMap(({ atoms }) => atoms);
  const atoms =
    "atoms" in unit ? unit.atoms.flatMap((atom) => [atom, ...inside(atom)]) : inside(unit);
  return new Set(atoms.filter(isLabel).map(({ shape }) => shape));
}

/** From 0 to 1. */
function likeness(a: ReadonlySet<number>, b: ReadonlySet<number>): number {
  let shared = 0;
  for (const label of a) if (b.has(label)) shared++;
  return shared === 0 ? 0 : (2 * shared) / (a.size + b.size);
}

/** What is added or removed could often stand in several places. It is always put in the last. */
function slid(
  old: readonly Unit[],
  fresh: readonly Unit[],
  hunk: Hunk,
  next: Hunk | undefined,
): Hunk {
  if (!isOneSided(hunk)) return hunk;
  const { from, fromEnd, to, toEnd } = hunk;
  const [units, start, end] = from === fromEnd ? [fresh, to, toEnd] : [old, from, fromEnd];
  const room = (next?.from ?? old.length) - fromEnd;
  let by = 0;
  while (by < room && units[start + by]?.exact === units[end + by]?.exact) by++;
  return offsetBy(hunk, by, by);
}

/** The group inside `outer` that `group` has become, if it was wrapped and not changed in place. */
export function wrappedIn(outer: Atom, group: Atom): Atom | undefined {
  if (outer.size <= group.size || outer.shape === group.shape) return undefined;
  let level: readonly Atom[] = [outer];
  for (let depth = 0; depth < 3 && level.length > 0; depth++) {
    level = level.flatMap(({ items }) =>
      items.flatMap(({ atoms }) =>
        atoms.filter((atom) => atom.kind === "group" && atom.size >= 0.7 * group.size),
      ),
    );
    const found = level.find((inner) => isLikelier(inner, outer, group));
    if (found) return found;
  }
  return undefined;
}

function isLikelier(inner: Atom, outer: Atom, group: Atom): boolean {
  if (inner.shape === group.shape) return true;
  if (outer.head === group.head || inner.text !== group.text) return false;
  if (inner.head === group.head && inner.size >= group.size) return true;
  const labels = labelsOf(group);
  const [ofInner, ofOuter] = [likeness(labels, labelsOf(inner)), likeness(labels, labelsOf(outer))];
  return (
    ofInner > ofOuter &&
    (ofOuter < 0.7 || Math.abs(inner.size - group.size) < outer.size - inner.size) &&
    ofOuter < 0.8
  );
}

/** Where all the tokens of one side stand together in the other, with more on both sides of them. */
export function carriedIn(before: string, after: string, span: Hunk): Hunk | undefined {
  const { from, fromEnd, to, toEnd } = span;
  if (fromEnd - from + toEnd - to > MAX_CARRIED_LENGTH) return undefined;
  const [old, fresh] = [tokenize(before, from, fromEnd), tokenize(after, to, toEnd)];
  const [inner, outer] = old.length < fresh.length ? [old, fresh] : [fresh, old];
  if (inner.every(({ kind }) => kind === "mark")) return undefined;
  const at = outer.findIndex(
    (_, start) =>
      start > 0 &&
      start + inner.length < outer.length &&
      inner.every(({ exact }, n) => exact === outer[start + n]?.exact),
  );
  const [start, end] = [outer[at]?.start, outer[at + inner.length - 1]?.end];
  if (start === undefined || end === undefined) return undefined;
  return inner === old
    ? { from, fromEnd, to: start, toEnd: end }
    : { from: start, fromEnd: end, to, toEnd };
}
