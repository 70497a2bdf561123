// Counts how often each ladder occurs in a run. An edit's ladder is the list of descriptions that
// fit it, from the most exact (`added field line: 7`) to the most general (`added field line: #`).
//
// A run may have a million cases, so equal ladders are stored as one shared object, and so are
// equal lists of ladders. This saves memory, and lets callers use them as keys of a Map.

import type { Edit, Ladder } from "../changes/ladder.js";

export class Ladders {
  /** For each ladder (the list of descriptions that fit an edit), the number of cases with it. */
  readonly cases = new Map<Ladder, number>();
  /** For each ladder (the list of descriptions that fit an edit), the number of edits with it. */
  readonly places = new Map<Ladder, number>();
  private readonly byKey = new Map<string, Ladder>();
  private readonly numbers = new Map<Ladder, number>();
  private readonly lists = new Map<string, readonly Ladder[]>();

  /**
   * Counts the edits of one case in one golden, and returns their distinct ladders. A ladder is the
   * list of descriptions that fit an edit.
   *
   * Pass the same `counted` set for all the goldens of a case, so that the case is counted once.
   * This method fills the set. `areAlike` is true if those goldens are two forms of one output, as a
   * `.txt` and an `.out` are. An edit that is in both is then counted once too.
   */
  add(edits: readonly Edit[], counted: Set<Ladder>, areAlike: boolean): readonly Ladder[] {
    const own = new Set<Ladder>();
    for (const edit of edits) {
      const ladder = this.shared(edit);
      own.add(ladder);
      if (!(areAlike && counted.has(ladder)) && !edit.isOtherHalf) increase(this.places, ladder);
    }
    for (const ladder of own) {
      if (!counted.has(ladder)) increase(this.cases, ladder);
      counted.add(ladder);
    }
    return this.listOf([...own]);
  }

  /** Interns an array: calls with the same items in the same order all return the same array. */
  listOf(ladders: readonly Ladder[]): readonly Ladder[] {
    const key = ladders.map((ladder) => this.numbers.get(ladder)).join();
    const list = this.lists.get(key) ?? ladders;
    this.lists.set(key, list);
    return list;
  }

  /**
   * Replaces `edit.ladder` with the first equal object that was seen, and returns that object. The
   * edit is modified in place so that its duplicate can be freed, even if the edit stays in a
   * cache.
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
