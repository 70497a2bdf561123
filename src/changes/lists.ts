// Goes through two lists side by side, and through the gaps between their units.

import type { Hunk } from "./diff.js";
import type { Spacing } from "./spacing.js";
import type { Scope } from "./titles/site.js";
import type { Atom, Item, Unit } from "./tokens.js";

/** How to go on with the two sorts of unit. */
interface Steps<T> {
  pair(old: T, fresh: T, at: number): void;
  /** `span` is all that they take up. A side that has none is a point. */
  differ(removed: readonly T[], added: readonly T[], span: Hunk, at: number, freshAt: number): void;
  /** Told of the gap that follows units which differ, and of the places of the next units. */
  resume?(gap: Hunk, at: number, freshAt: number): void;
  /** Told where the last units that differ have ended, before each pair that is the same. */
  settle?(from: number, to: number): void;
  /** Told where the first of them begin. */
  begin?(from: number, to: number): void;
}

export class Lists {
  constructor(
    private readonly before: string,
    private readonly after: string,
    private readonly spacing: Spacing,
  ) {}

  /** The lists fill `span`. All that lies between `hunks` is paired in order. */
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
