// Steps through an old and a new list side by side, once it is known which of their elements match.
// Differences between elements go to the caller's callbacks, and the gaps between elements (white
// space and commas) go to `Spacing`.

import type { Hunk } from "./diff.js";
import type { Spacing } from "./spacing.js";
import type { Scope } from "./titles/site.js";
import type { Atom, Item, Unit } from "./tokens.js";

/** The callbacks of `Lists.walk`. `at` is an index in the old list, and `freshAt` in the new. */
interface Steps<T> {
  /** Called for two matched elements whose text differs. */
  pair(old: T, fresh: T, at: number): void;
  /**
   * Called for a run of elements with no match. `span` is the text that they cover. If nothing was
   * removed, or nothing added, that side of `span` is empty.
   */
  differ(removed: readonly T[], added: readonly T[], span: Hunk, at: number, freshAt: number): void;
  /**
   * Called after a run of added or removed elements. `gap` is the white space and commas after the
   * run, and `at` and `freshAt` are the indexes of the next old and new elements.
   */
  resume?(gap: Hunk, at: number, freshAt: number): void;
  /**
   * Called when a stretch of differences may have ended: before each pair of identical elements,
   * and at the end of the lists. `from` and `to` are the offsets at which the previous old and new
   * elements end.
   */
  settle?(from: number, to: number): void;
  /**
   * Called before each changed pair, and before each run of added or removed elements. `from` and
   * `to` are the offsets at which the previous old and new elements end.
   */
  begin?(from: number, to: number): void;
}

export class Lists {
  constructor(
    private readonly before: string,
    private readonly after: string,
    private readonly spacing: Spacing,
  ) {}

  /**
   * Walks two lists that cover the text in `span`. `hunks` are the ranges of elements that have no
   * match. All other elements are paired in order.
   */
  walk<T extends Item | Atom>(
    old: readonly T[],
    fresh: readonly T[],
    hunks: readonly Hunk[],
    span: Hunk,
    scope: Scope,
    steps: Steps<T>,
  ): void {
    let { from, to } = span;
    let freshAt = 0;
    let next = 0;
    let follows: Hunk | undefined;
    for (let at = 0; at < old.length || next < hunks.length; ) {
      const hunk = next < hunks.length ? hunks[next] : undefined;
      if (hunk?.from === at) {
        steps.begin?.(from, to);
        const removed = old.slice(at, hunk.fromEnd);
        const added = fresh.slice(freshAt, hunk.toEnd);
        const part = {
          from: removed[0]?.start ?? from,
          fromEnd: removed.at(-1)?.end ?? from,
          to: added[0]?.start ?? to,
          toEnd: added.at(-1)?.end ?? to,
        };
        steps.differ(removed, added, part, at, freshAt);
        follows = part;
        ({ fromEnd: from, toEnd: to } = part);
        ({ fromEnd: at, toEnd: freshAt } = hunk);
        next++;
        continue;
      }
      const a: T | undefined = old[at];
      const b: T | undefined = fresh[freshAt++];
      if (!a || !b) throw new Error("the lists are not matched");
      const isSame = a.exact === b.exact && this.isSame(a.start, a.end, b.start, b.end);
      (isSame ? steps.settle : steps.begin)?.(from, to);
      if (follows) steps.resume?.({ from, fromEnd: a.start, to, toEnd: b.start }, at, freshAt - 1);
      if (this.spacing.shift !== 0 || !this.isSame(from, a.start, to, b.start))
        this.spacing.compare(
          { from, fromEnd: a.start, to, toEnd: b.start },
          follows,
          scope,
          firstAtom(a),
          firstAtom(b),
        );
      if (!isSame) steps.pair(a, b, at);
      from = a.end;
      to = b.end;
      follows = undefined;
      at++;
    }
    steps.settle?.(from, to);
    const gap = { from, fromEnd: span.fromEnd, to, toEnd: span.toEnd };
    if (follows) steps.resume?.(gap, old.length, fresh.length);
    this.spacing.compare(gap, follows, scope);
  }

  private isSame(from: number, fromEnd: number, to: number, toEnd: number): boolean {
    if (fromEnd - from !== toEnd - to) return false;
    for (let at = from; at < fromEnd; at++)
      if (this.before.charCodeAt(at) !== this.after.charCodeAt(at - from + to)) return false;
    return true;
  }
}

function firstAtom(unit: Item | Atom): Unit | undefined {
  return "atoms" in unit ? unit.atoms[0] : unit;
}
