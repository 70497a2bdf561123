// Decides which elements of an old list correspond to which elements of a new list. The elements
// are items (lines or list entries) or atoms (tokens or bracketed groups); see tree.ts.
//
// Matching takes three passes, each over what the previous pass left unmatched:
//
//     1. same shape: equal apart from digits     line: 7      and  line: 8
//     2. same head: the same key or first word   name: a      and  name: f(b)
//     3. same position, or many words shared     let x = y    and  var x = y
//
// This file also detects wrapping, as when `f(x)` becomes `Some(f(x))`.

import { countNewlines } from "../files/line-endings.js";
import { unaligned } from "./align.js";
import { diffItems, type Hunk, offsetBy } from "./diff.js";
import { type Atom, type Item, tokenize, type Unit } from "./tokens.js";
import { isLabel, keyAt } from "./tree.js";

/**
 * Comparing every unmatched old element with every unmatched new one takes quadratic time, so it is
 * skipped if that would need more comparisons than this.
 */
const MAX_COMPARISONS = 400;
/**
 * Limits the work of matching two long lists that differ too much for an ordinary diff. The
 * fallback, `unaligned`, may try about this many possible matches per element.
 */
const PAIRS_PER_UNIT = 40;
const LONG_RUN = 200;
const MAX_CARRIED_LENGTH = 4000;

type Key = (unit: Unit | undefined) => number | undefined;

const exactOf: Key = (unit) => unit?.exact;
const EVIDENCE: readonly Key[] = [(unit) => unit?.shape, (unit) => unit?.head];

/**
 * Matches two lists, and returns the ranges of elements that have no individual match: they were
 * added, removed, or replaced as a whole. All other elements are paired in order.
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

/**
 * Pairs the old elements in `hunk` with the new ones, and returns the ranges left unpaired. If
 * there are as many old as new, and `mayPair` allows every pair, they are paired in order.
 * Otherwise, each old element takes the new element whose words are most like its own. At least
 * half of their words must be shared.
 */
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

/**
 * Whether `b` could be an edited form of `a`. If their keys differ, their values must be similar.
 * So `x: 1` → `y: 1` is one field that was renamed, but `x: red` → `y: blue` is two unrelated
 * fields. The values must also be similar if only one has a key, as in `f(1)` → `x: f(1)`.
 */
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

/**
 * Whether a line with words has become lone punctuation, such as the `|` in the margin of a
 * compiler's code snippet. That counts as a replaced line, not an edited one.
 */
export function isAllThatIsLeft(old: readonly Atom[], fresh: readonly Atom[]): boolean {
  const isBare = fresh.length === 1 && fresh[0]?.kind === "punctuation" && !fresh[0].delimiter;
  return isBare && old.length > 1 && old.some(({ kind }) => kind !== "punctuation");
}

/** Returns how a value starts, which suggests its type: `Call(`, `(call` or `[`, for example. */
function openingOf(atom: Atom | undefined): string | undefined {
  return atom?.text === "(" ? `(${atom.items[0]?.atoms[0]?.text}` : atom?.text;
}

/** Returns hashes of the words and strings in `unit`, looking only one level into brackets. */
function labelsOf(unit: Item | Atom): ReadonlySet<number> {
  const inside = (atom: Atom): readonly Atom[] => atom.items.flatMap(({ atoms }) => atoms);
  const atoms =
    "atoms" in unit ? unit.atoms.flatMap((atom) => [atom, ...inside(atom)]) : inside(unit);
  return new Set(atoms.filter(isLabel).map(({ shape }) => shape));
}

/** Returns how much two sets overlap, from 0 (nothing in common) to 1 (equal). */
function likeness(a: ReadonlySet<number>, b: ReadonlySet<number>): number {
  let shared = 0;
  for (const label of a) if (b.has(label)) shared++;
  return shared === 0 ? 0 : (2 * shared) / (a.size + b.size);
}

/**
 * Slides an insertion or a removal to its last possible position, so that the choice is consistent.
 * When `a b` becomes `a b b`, either `b` could be the new one, and this picks the second.
 */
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

/**
 * Where one of several equal lines was added or removed, chooses the one that leaves the empty
 * lines as they were. When `x⏎a⏎⏎a⏎b` becomes `x⏎⏎a⏎b`, that is the first `a`. To choose the second
 * would mean that an empty line was added too.
 */
export function keepingEmptyLines(
  before: string,
  after: string,
  span: Hunk,
  old: readonly Item[],
  fresh: readonly Item[],
  hunks: readonly Hunk[],
): Hunk[] {
  const breaksAbove = (text: string, start: number, items: readonly Item[], at: number): number =>
    countNewlines(text.slice(items[at - 1]?.end ?? start, items[at]?.start ?? 0));
  const differences = (from: number, to: number): number =>
    Number(breaksAbove(before, span.from, old, from) !== breaksAbove(after, span.to, fresh, to));
  return hunks.map((hunk, at) => {
    if (!isOneSided(hunk)) return hunk;
    const { from, fromEnd, to, toEnd } = hunk;
    const [items, start, end] = from === fromEnd ? [fresh, to, toEnd] : [old, from, fromEnd];
    const room = from - (hunks[at - 1]?.fromEnd ?? -1);
    let [best, saved] = [hunk, 0];
    for (let by = 1; by < room && items[start - by]?.exact === items[end - by]?.exact; by++) {
      saved += differences(from - by, to - by) - differences(fromEnd - by + 1, toEnd - by + 1);
      if (saved > 0) [best, saved] = [offsetBy(hunk, -by, -by), 0];
    }
    return best;
  });
}

/**
 * Checks whether the bracketed `group` has been wrapped to make `outer`, as when `f(x)` becomes
 * `Some(f(x))`. If so, returns the matching group inside `outer`, searching three levels deep.
 * Returns undefined if `outer` looks more like `group` edited in place.
 */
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

/**
 * Whether `group` is more like `inner` than like `outer`, which contains `inner`. For example, when
 * `f(x)` becomes `Some(f(x))`, `group` is the old `f(x)`, `outer` is `Some(f(x))`, and `inner` is
 * the new `f(x)`. The answer is then true.
 */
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

/**
 * Detects text that was wrapped or unwrapped, as when `x` becomes `Some(x)`. All the tokens of one
 * side must appear together in the other, with extra tokens both before and after them. Returns the
 * range of the shared tokens in each text, or undefined if there is no such range.
 */
export function carriedIn(before: string, after: string, span: Hunk): Hunk | undefined {
  const { from, fromEnd, to, toEnd } = span;
  if (fromEnd - from + toEnd - to > MAX_CARRIED_LENGTH) return undefined;
  const [old, fresh] = [tokenize(before, from, fromEnd), tokenize(after, to, toEnd)];
  const [inner, outer] = old.length < fresh.length ? [old, fresh] : [fresh, old];
  if (inner.every(({ kind }) => kind === "punctuation")) return undefined;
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
