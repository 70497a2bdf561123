// Items that have only changed places in their list.

import { groupBy } from "../files/counting.js";
import type { Hunk } from "./diff.js";
import type { Item } from "./tokens.js";
import { keyAt } from "./tree.js";

/** By ever weaker evidence: the very tokens, a field's key, and the tokens without their digits. */
const EVIDENCE: readonly ((item: Item) => number | string | undefined)[] = [
  ({ exact, size }) => (size > 1 ? exact : undefined),
  ({ atoms }) => keyAt(atoms, 0),
  ({ shape, size }) => (size > 3 ? shape : undefined),
];

/** Each item that has moved, old or new, with the one that it is on the other side. */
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
    // Only where there is just one of each is it certain which is which.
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
