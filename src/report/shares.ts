// Divides the room in a shortened report, so that one stage's many failures cannot crowd out the
// few of another.

/**
 * Takes items from the front of the queues until `room` is used up, always from the queue that has
 * had the least room so far. Every queue gets its first item, however little room there is.
 * `draw` returns an item's lines. The result has the lines of each item that was taken.
 */
export function takeFairly<Item>(
  queues: Iterable<readonly Item[]>,
  room: number,
  draw: (item: Item) => string[],
): Map<Item, string[]> {
  const taken = new Map<Item, string[]>();
  const turns = Array.from(queues, (items) => ({ items, next: 0, used: 0 }));
  for (let left = room; ; ) {
    const [turn] = turns
      .filter(({ items, next }) => next < items.length && (left > 0 || next === 0))
      .sort((a, b) => a.used - b.used);
    const item = turn?.items[turn.next++];
    if (!turn || item === undefined) return taken;
    const lines = draw(item);
    taken.set(item, lines);
    turn.used += lines.length;
    left -= lines.length;
  }
}

/** Reorders a list as first, last, second, last but one, and so on. */
export function fromBothEnds<Item>(items: readonly Item[]): Item[] {
  return items.flatMap((_, at) => items.at(at % 2 === 0 ? at / 2 : -(at + 1) / 2) ?? []);
}
