// The ladders of a run's edits, and how often each comes. Equal ladders are one object, and so are
// equal lists of them: there may be a million cases.

import type { Failure } from "../api/report.js";
import type { Edit, Ladder } from "../changes/ladder.js";
import { countNewlines } from "../files/line-endings.js";

/** A changed line takes this many in a diff, with its context. So a long block counts as several. */
const LINES_PER_HUNK = 4;

export class Ladders {
  readonly cases = new Map<Ladder, number>();
  readonly places = new Map<Ladder, number>();
  /** For the ladders that stand together on a changed line, the count of such lines. */
  readonly lines = new Map<readonly Ladder[], number>();
  private readonly byKey = new Map<string, Ladder>();
  private readonly numbers = new Map<Ladder, number>();
  private readonly lists = new Map<string, readonly Ladder[]>();

  /** Counts one view of a case, but for the ladders that an earlier view has put in `counted`. */
  add(
    { expected, actual }: Failure,
    edits: readonly Edit[],
    counted: Set<Ladder>,
  ): readonly Ladder[] {
    const own = new Set<Ladder>();
    let line: Ladder[] = [];
    for (const [at, edit] of edits.entries()) {
      const ladder = this.shared(edit);
      own.add(ladder);
      if (counted.has(ladder)) continue;
      if (!edit.isOtherHalf) increase(this.places, ladder);
      line.push(ladder);
      const next = edits[at + 1];
      if (
        next &&
        isOneLine(expected, edit.fromEnd, next.from) &&
        isOneLine(actual, edit.toEnd, next.to)
      )
        continue;
      const added = countNewlines(actual.slice(edit.to, edit.toEnd));
      if (!edit.isOtherHalf || line.length > 1)
        increase(this.lines, this.listOf(line), 1 + Math.floor(added / LINES_PER_HUNK));
      line = [];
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

function increase<Key>(counts: Map<Key, number>, key: Key, by = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + by);
}

function isOneLine(text: string, start: number, end: number): boolean {
  return start <= end && !text.slice(start, end).includes("\n");
}
