// Finds the items (lines or list entries) that have moved within their list, such as `a: 1` when
// `{a: 1, b: 2, c: 3}` becomes `{b: 2, c: 3, a: 1}`.

import { groupBy } from "../plain/counting.js";
import type { Hunk } from "./diff.js";
import type { Item } from "./tokens.js";
import { keyAt } from "./tree.js";

/**
 * The ways to recognise a moved item, most reliable first: it has the same tokens, it is a field
 * with the same key, or it has the same tokens apart from digits. Very short items are not matched
 * by their tokens, because they could be equal by chance.
 */
const EVIDENCE: readonly ((item: Item) => number | string | undefined)[] = [
  ({ exact, size }) => (size > 1 ? exact : undefined),
  ({ atoms }) => keyAt(atoms, 0),
  ({ shape, size }) => (size > 3 ? shape : undefined),
];

/**
 * Finds the items that were removed in one hunk and added in another. The result maps each such old
 * item to its new item, and the new item back to the old.
 */
export function movesIn(
  old: readonly Item[],
  fresh: readonly Item[],
  hunks: readonly Hunk[],
): Map<Item, Item> {
  const moves = new Map<Item, Item>();
  if (hunks.length < 2) return moves;
  const sideOf = (items: (hunk: Hunk) => readonly Item[]): { item: Item; hunk: Hunk }[] =>
    hunks.flatMap((hunk) => items(hunk).map((item) => ({ item, hunk })));
  const removed = sideOf(({ from, fromEnd }) => old.slice(from, fromEnd));
  const added = removed.length > 0 ? sideOf(({ to, toEnd }) => fresh.slice(to, toEnd)) : [];
  for (const evidenceOf of added.length > 0 ? EVIDENCE : []) {
    // Pair items only if exactly one removed and one added item match. More would be ambiguous.
    const [gone, come] = [removed, added].map((side) =>
      groupBy(
        side.filter(({ item }) => !moves.has(item)),
        ({ item }) => evidenceOf(item),
      ),
    );
    for (const [evidence, [from, ...others]] of gone ?? []) {
      const [to, ...more] = come?.get(evidence) ?? [];
      if (evidence === undefined || others.length + more.length > 0) continue;
      if (from && to && from.hunk !== to.hunk)
        moves.set(from.item, to.item).set(to.item, from.item);
    }
  }
  return moves;
}
