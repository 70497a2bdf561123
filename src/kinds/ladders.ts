// Counts how often each ladder occurs in a run. An edit's ladder is the list of descriptions that
// fit it, from the most exact (`added field line: 7`) to the most general (`added field line: #`).
//
// A run may have a million cases, so equal ladders are stored as one shared object, and so are
// equal lists of ladders. This saves memory, and lets callers use them as keys of a Map.

import type { Edit, Ladder } from "../changes/ladder.js";

export class Ladders {
  /** For each ladder, the number of cases that have it. */
  readonly cases = new Map<Ladder, number>();
  /** For each ladder, the number of edits that have it. */
  readonly places = new Map<Ladder, number>();
  private readonly byKey = new Map<string, Ladder>();
  private readonly numbers = new Map<Ladder, number>();
  private readonly lists = new Map<string, readonly Ladder[]>();

  /**
   * Counts the edits of one case in one golden, and returns their distinct ladders. `counted` holds
   * the ladders already counted for the case's other golden, which are not counted again. This call
   * adds its own ladders to that set.
   */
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

  /** Returns the one shared array that holds these ladders in this order. */
  listOf(ladders: readonly Ladder[]): readonly Ladder[] {
    const key = ladders.map((ladder) => this.numbers.get(ladder)).join();
    const list = this.lists.get(key) ?? ladders;
    this.lists.set(key, list);
    return list;
  }

  /**
   * Returns the shared object that equals the edit's ladder. It also replaces `edit.ladder` with
   * that object, because the edit may be cached and would otherwise keep a duplicate in memory.
   */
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
