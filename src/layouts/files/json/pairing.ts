// Matches the items of a new JSON object or array with those of the old one, so that an update can
// keep each old item's formatting.
//
// Object fields are matched by key. Array elements are matched in several passes, each looser than
// the last: equal values, then values that differ only in numbers, then objects with the same
// outline (see `outlineOf`), and finally any values of the same kind.

import { align } from "../../../changes/align.js";
import { groupBy } from "../../../plain/counting.js";
import type { Value } from "./tree.js";

/** Limits the work of aligning two arrays, so that it stays linear even if many items are alike. */
const TRIES_PER_ITEM = 64;

export interface Pairing {
  readonly item: Value;
  /** The index of the matching old item, or undefined if the item is new. */
  readonly from: number | undefined;
}

interface Numbered {
  readonly item: Value;
  readonly index: number;
}

/**
 * Ways to match array elements, strictest first. Elements match if a function returns the same
 * value for both.
 */
const RESEMBLANCES: readonly ((value: Value, sharedKeys: ReadonlySet<unknown>) => unknown)[] = [
  ({ identity }) => identity,
  ({ likeness }) => likeness,
  outlineOf,
  ({ kind }) => kind,
];

/**
 * Matches two objects' fields by key. Existing keys keep their old order, and a new key goes after
 * the key that precedes it in the new object.
 */
export function pairFields(old: readonly Value[], fresh: readonly Value[]): Pairing[] {
  const unused = byKey(numbered(old), ({ key }) => key?.name);
  const first: Pairing[] = [];
  const groups = old.map((): Pairing[] => []);
  // If a key is repeated, the order of its values matters, so extra occurrences go at the end.
  const repeats: Pairing[] = [];
  const seen = new Set<string | undefined>();
  let group = first;
  for (const item of fresh) {
    const name = item.key?.name;
    const from = unused.get(name)?.pop()?.index;
    if (from !== undefined) group = groups[from] ?? group;
    (from === undefined && seen.has(name) ? repeats : group).push({ item, from });
    seen.add(name);
  }
  return [first, ...groups, repeats].flat();
}

/** Matches the elements of two arrays. The result is in the order of the new array. */
export function pairElements(old: readonly Value[], fresh: readonly Value[]): Pairing[] {
  const [oldKeys, freshKeys] = [old, fresh].map(
    (values) => new Set(values.flatMap(({ items }) => items.map(({ key }) => key?.name))),
  );
  const sharedKeys = new Set([...(oldKeys ?? [])].filter((name) => freshKeys?.has(name)));
  const sources = new Map<number, number>();
  const used = new Set<number>();
  const pair = (from: number, to: number): void => {
    sources.set(to, from);
    used.add(from);
  };
  const unused = (items: Numbered[]): Numbered[] => items.filter(({ index }) => !used.has(index));
  const unpaired = (items: Numbered[]): Numbered[] =>
    items.filter(({ index }) => !sources.has(index));

  const pairMoved = (left: Numbered[], right: Numbered[]): void => {
    const equals = byKey(unused(left), ({ identity }) => identity);
    for (const { item, index } of unpaired(right)) {
      const from = equals.get(item.identity)?.pop()?.index;
      if (from !== undefined) pair(from, index);
    }
  };

  // Aligns the items using `RESEMBLANCES[level]`. Each run of unmatched items between two matches
  // is then aligned using the next, looser level.
  const pairBy = (level: number, left: Numbered[], right: Numbered[]): void => {
    const resemblance = RESEMBLANCES[level];
    if (!resemblance || left.length === 0 || right.length === 0) return;
    const keysOf = (items: Numbered[]): unknown[] =>
      items.map(({ item }) => resemblance(item, sharedKeys));
    const budget = TRIES_PER_ITEM * (left.length + right.length);
    let gap: [Numbered[], Numbered[]] = [[], []];
    const gaps = [gap];
    for (const [leftAt = -1, rightAt = -1] of align(keysOf(left), keysOf(right), budget)) {
      const [from, to] = [left[leftAt], right[rightAt]];
      if (from && to) {
        pair(from.index, to.index);
        gap = [[], []];
        gaps.push(gap);
      } else if (from) gap[0].push(from);
      else if (to) gap[1].push(to);
    }
    if (level === 0) pairMoved(left, right);
    for (const [gone, added] of gaps) pairBy(level + 1, unused(gone), unpaired(added));
  };

  pairBy(0, numbered(old), numbered(fresh));
  return fresh.map((item, index) => ({ item, from: sources.get(index) }));
}

/**
 * Summarises an object by its keys and its non-numeric scalar values, such as a syntax node's type
 * and name. Keys that occur only in the old array or only in the new one are ignored, because a
 * field that was added or removed everywhere does not help to tell items apart.
 */
function outlineOf({ kind, items }: Value, sharedKeys: ReadonlySet<unknown>): string {
  if (kind !== "object") return kind;
  const fields = items
    .filter(({ key }) => sharedKeys.has(key?.name))
    .map((item) => `${item.key?.name}:${item.kind === "scalar" && item.likeness}`);
  return fields.sort().join();
}

function numbered(items: readonly Value[]): Numbered[] {
  return items.map((item, index) => ({ item, index }));
}

/** Groups the items by key. Each group is reversed, so that `pop` returns the earliest item. */
function byKey<Key>(items: Numbered[], keyOf: (value: Value) => Key): Map<Key, Numbered[]> {
  return groupBy(items.toReversed(), ({ item }) => keyOf(item));
}
