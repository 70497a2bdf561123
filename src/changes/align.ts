// Matches two lists of keys in order: a longest common subsequence, by Hunt and Szymanski's method.
// Its cost depends on the number of pairs of equal keys, not on the number of differences. So a
// file whose cases were all moved or rewritten is as quick as one with a single insertion.

import type { Hunk } from "./diff.js";

/**
 * Limits how many pairs of equal keys are tried as matches. If a key repeats too often, only nearby
 * repeats are tried: its 100th occurrence in the left list, say, is tried only against those around
 * its 100th in the right list.
 */
const PAIR_BUDGET = 4_000_000;

/** The indexes of two matched elements. An element with no match is paired with undefined. */
export type Match = readonly [left: number | undefined, right: number | undefined];

interface Link {
  readonly left: number;
  readonly right: number;
  readonly previous: Link | undefined;
}

/**
 * Matches the equal keys of two lists. The result contains every index of both lists, once and in
 * order. An undefined key matches nothing.
 *
 * For example, aligning `a b` with `b c` returns `[0, undefined], [1, 0], [undefined, 1]`.
 */
export function align<Key>(
  left: readonly (Key | undefined)[],
  right: readonly Key[],
  budget = PAIR_BUDGET,
): Match[] {
  let head = 0;
  while (head < right.length && left[head] === right[head]) head++;
  let tail = 0;
  const most = Math.min(left.length, right.length) - head;
  while (tail < most && left[left.length - 1 - tail] === right[right.length - 1 - tail]) tail++;

  const matches: Match[] = [];
  let [nextLeft, nextRight] = [0, 0];
  const skipTo = (leftIndex: number, rightIndex: number): void => {
    while (nextRight < rightIndex) matches.push([undefined, nextRight++]);
    while (nextLeft < leftIndex) matches.push([nextLeft++, undefined]);
  };
  const pair = (count: number): void => {
    for (let paired = 0; paired < count; paired++) matches.push([nextLeft++, nextRight++]);
  };

  pair(head);
  for (const link of commonKeys(
    left.slice(head, left.length - tail),
    right.slice(head, right.length - tail),
    budget,
  )) {
    skipTo(head + link.left, head + link.right);
    pair(1);
  }
  skipTo(left.length - tail, right.length - tail);
  pair(tail);
  return matches;
}

/** Aligns two lists as `align` does, and returns the ranges of elements that have no match. */
export function unaligned<Key>(
  left: readonly (Key | undefined)[],
  right: readonly Key[],
  budget?: number,
): Hunk[] {
  const hunks: Hunk[] = [];
  let [from, to] = [0, 0];
  for (const [fromEnd, toEnd] of [...align(left, right, budget), [left.length, right.length]]) {
    if (fromEnd === undefined || toEnd === undefined) continue;
    if (from < fromEnd || to < toEnd) hunks.push({ from, fromEnd, to, toEnd });
    [from, to] = [fromEnd + 1, toEnd + 1];
  }
  return hunks;
}

function commonKeys<Key>(
  left: readonly (Key | undefined)[],
  right: readonly Key[],
  budget: number,
): Link[] {
  const uses = new Map<Key | undefined, { positions: number[]; seen: number }>();
  right.forEach((key, position) => {
    const use = uses.get(key) ?? { positions: [], seen: 0 };
    use.positions.push(position);
    uses.set(key, use);
  });

  // `best[n]` holds a chain of n + 1 matches, linked backwards from its last match. Of all the
  // chains of that length found so far, it is the one that ends earliest in `right`, because that
  // leaves the most room for further matches.
  const best: Link[] = [];
  const reach = Math.ceil(budget / 2 / left.length);
  left.forEach((key, index) => {
    const use = uses.get(key);
    if (!use) return;
    const nth = use.seen++;
    for (const position of use.positions
      .slice(Math.max(0, nth - reach), nth + reach + 1)
      .reverse()) {
      const length = countEndingBefore(best, position);
      if (best[length]?.right === position) continue;
      best[length] = { left: index, right: position, previous: best[length - 1] };
    }
  });

  const links: Link[] = [];
  for (let link = best.at(-1); link; link = link.previous) links.push(link);
  return links.reverse();
}

function countEndingBefore(best: readonly Link[], position: number): number {
  let [low, high] = [0, best.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((best[middle]?.right ?? position) < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
