// Which item of an old object or array each item of the new one takes the place of.

import { align } from "../../../changes/align.js";
import { groupBy } from "../../../files/counting.js";
import type { Value } from "./tree.js";

/** Keeps the time for an array in step with its length, however many of its items are alike. */
const TRIES_PER_ITEM = 64;

export interface Pairing {
  readonly item: Value;
  /** The index of the old item, unless this one is new. */
  readonly from: number | undefined;
}

interface Numbered {
  readonly item: Value;
  readonly index: number;
}

/** Ways to tell that two items of an array are the same one, the surest first. */
const RESEMBLANCES: readonly ((value: Value, sharedKeys: ReadonlySet<unknown>) => unknown)[] = [
  ({ identity }) => identity,
  ({ likeness }) => likeness,
  outlineOf,
  ({ kind }) => kind,
];

/** In the old order. A new key follows the one that it follows in the new object. */
export function pairFields(old: readonly Value[], fresh: readonly Value[]): Pairing[] {
  const unused = byKey(numbered(old), ({ key }) => key?.name);
  const first: Pairing[] = [];
  const groups = old.map((): Pairing[] => []);
  // The order of a repeated key's values counts, so a further one goes last.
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

/** In the new order. */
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

  // What one resemblance leaves between two of its pairs is for the next.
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

/** An object's keys and its own words, such as a node's type and name. A key that all have gained or lost says nothing. */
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

/** Each list is backwards, so that `pop` gives the earliest. */
function byKey<Key>(items: Numbered[], keyOf: (value: Value) => Key): Map<Key, Numbered[]> {
  return groupBy(items.toReversed(), ({ item }) => keyOf(item));
}
