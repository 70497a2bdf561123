// Collects the edits found while comparing two texts. A checkpoint lets the comparison discard its
// latest edits and try that stretch of text another way.

import type { Hunk } from "./diff.js";
import { type Edit, type Ladder, ladderOf, quoting } from "./ladder.js";
import { lookAlikesIn, spellOut } from "./look-alikes.js";

export interface Checkpoint {
  readonly edits: number;
  /**
   * The number of characters removed by the edits that `addRewrite` has recorded so far, not
   * counting white space. `added` counts the added characters in the same way. Edits to a single
   * token, and added or removed fields, are not included.
   */
  readonly removed: number;
  readonly added: number;
  readonly moves: number;
}

type Traits = Pick<Edit, "isRenumbering" | "isMove" | "isOtherHalf">;

export class Recording {
  readonly edits: Edit[] = [];
  private tally = { removed: 0, added: 0, moves: 0 };

  constructor(
    private readonly before: string,
    private readonly after: string,
  ) {}

  get checkpoint(): Checkpoint {
    return { edits: this.edits.length, ...this.tally };
  }

  goBackTo({ edits, removed, added, moves }: Checkpoint): void {
    this.edits.length = edits;
    this.tally = { removed, added, moves };
  }

  add(given: Ladder, { from, fromEnd, to, toEnd }: Hunk, traits?: Traits): void {
    const alike = lookAlikesIn(this.before.slice(from, fromEnd), this.after.slice(to, toEnd));
    const [lowest, ...higher] = given.rungs;
    const ladder =
      alike.length === 0
        ? given
        : ladderOf(given.value, quoting(spellOut(lowest.title, alike)), ...higher);
    this.edits.push({ ladder, from, fromEnd, to, toEnd, ...traits });
  }

  /**
   * Adds an edit, and counts the characters that it removes and adds. The caller uses those totals
   * to decide whether comparing the text token by token would give a smaller diff.
   */
  addRewrite(ladder: Ladder, span: Hunk, traits?: Traits): void {
    this.tally.removed += sizeOf(this.before.slice(span.from, span.fromEnd));
    this.tally.added += sizeOf(this.after.slice(span.to, span.toEnd));
    this.add(ladder, span, traits);
  }

  /** Runs `compare`, and flags the edits that it adds as being inside text that has moved. */
  inMoved(compare: () => void): void {
    const first = this.edits.length;
    this.tally.moves++;
    compare();
    for (const edit of this.edits.splice(first)) this.edits.push({ ...edit, isInMoved: true });
  }
}

export function sizeOf(text: string): number {
  return text.replace(/\s+/g, "").length;
}
