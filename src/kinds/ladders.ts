// The ladders of a run's edits, and how often each comes. Equal ladders are one object, and so are
// equal lists of them: there may be a million cases.

import type { Edit, Ladder } from "../changes/ladder.js";

export class Ladders {
  readonly cases = new Map<Ladder, number>();
  readonly places = new Map<Ladder, number>();
  private readonly byKey = new Map<string, Ladder>();
  private readonly numbers = new Map<Ladder, number>();
  private readonly lists = new Map<string, readonly Ladder[]>();

  /** Counts one view of a case, but for the ladders that an earlier view has put in `counted`. */
  add(edits: readonly Edit[], counted: Set<Ladder>): readonly Ladder[] {
    const own = new Set<Ladder>();
    for (const edit of edits) {
      const ladder = this.shared(edit);
      own.add(ladder);
      if (!counted.has(ladder) && !edit.isOtherHalf) increase(this.places, ladder);
    }
    for (const ladder of own) {
      if (!counted.has(ladder)) increase(this.cases, ladder);
      counted.add(ladder);
    }
    return this.listOf([...own]);
  }

  listOf(ladders: readonly Ladder[]): readonly Ladder[] {
    const key = ladders.map((ladder) => this.numbers.get(ladder)).join();
    const list = this.lists.get(key) ?? ladders;
    this.lists.set(key, list);
    return list;
  }

  /** The edit is given the one object too, since it may be kept. */
  private shared(edit: Edit): Ladder {
    const ladder = this.byKey.get(edit.ladder.key) ?? edit.ladder;
    if (!this.numbers.has(ladder)) {
      this.byKey.set(ladder.key, ladder);
      this.numbers.set(ladder, this.numbers.size);
    }
    edit.ladder = ladder;
    return ladder;
  }
}

function increase<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}
