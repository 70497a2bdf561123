// Cuts the difference between two texts into edits, and gives each a kind.
//
// Both texts are read as trees, and walked together from the top. What is paired is compared
// further down, and what is not is an edit. So the work is linear in the texts, a new field is
// one edit however its commas fall, and it is all the same whether a tree has a line or a thousand.

import type { Hunk } from "./diff.js";
import {
  isField,
  labelAt,
  nameChange,
  namePresence,
  nameReplacement,
  outline,
  type Scope,
  type Site,
  sharedEnds,
} from "./kinds.js";
import { lookAlikesIn, spellOut } from "./look-alikes.js";
import { unmatched, wrappedIn } from "./matching.js";
import { setUnevenApart } from "./renumbering.js";
import { type After, type Edit, Spacing } from "./spacing.js";
import type { Atom, Item, Unit } from "./tokens.js";
import { keyAt, parse } from "./tree.js";

export type { Edit };

const TOP: Scope = { depth: 0 };

/** They are in order in both texts, and texts that differ have at least one. */
export function editsBetween(before: string, after: string, ignoreSpace = false): Edit[] {
  if (before === after) return [];
  const whole = { from: 0, fromEnd: before.length, to: 0, toEnd: after.length };
  const edits = new Walk(before, after).edits(whole);
  const isSpace = ({ from, fromEnd, to, toEnd }: Edit): boolean =>
    /^[ \t]*$/.test(before.slice(from, fromEnd) + after.slice(to, toEnd));
  const counted = ignoreSpace ? edits.filter((edit) => !isSpace(edit)) : edits;
  return counted.length > 0 ? counted : [{ ...whole, title: "white space" }];
}

/** How to go on with the two sorts of unit. */
interface Steps<T> {
  pair(old: T, fresh: T, at: number): void;
  /** `span` is all that they take up. A side that has none is a point. */
  differ(removed: readonly T[], added: readonly T[], span: Hunk, at: number): void;
}

class Walk {
  private readonly found: Edit[] = [];
  private readonly renumberings: number[] = [];
  private readonly spacing: Spacing;

  constructor(
    private readonly before: string,
    private readonly after: string,
  ) {
    this.spacing = new Spacing(before, after, this.found);
  }

  edits(whole: Hunk): Edit[] {
    this.texts(whole, TOP);
    this.spacing.settle();
    if (this.renumberings.length > 0)
      setUnevenApart(this.before, this.after, this.found, this.renumberings);
    return this.found;
  }

  private texts(span: Hunk, scope: Scope): void {
    this.items(
      parse(this.before, span.from, span.fromEnd),
      parse(this.after, span.to, span.toEnd),
      span,
      scope,
    );
  }

  private items(old: readonly Item[], fresh: readonly Item[], span: Hunk, scope: Scope): void {
    this.list(old, fresh, span, scope, {
      pair: (a, b, position) => this.atoms(a, b, scope.group ? { ...scope, position } : scope),
      differ: (removed, added, part) => this.differentItems(removed, added, part, scope),
    });
  }

  private atoms(old: Item, fresh: Item, scope: Scope): void {
    const siteAt = (at: number): Site => ({ source: this.before, atoms: old.atoms, at, scope });
    this.list(old.atoms, fresh.atoms, spanOf(old, fresh), scope, {
      pair: (a, b, at) => this.atom(a, b, siteAt(at)),
      differ: (removed, added, part, at) => this.differentAtoms(removed, added, part, siteAt(at)),
    });
  }

  /** Goes through two lists that fill `span`, and through the gaps between their units. */
  private list<T extends Item | Atom>(
    old: readonly T[],
    fresh: readonly T[],
    span: Hunk,
    { depth }: Scope,
    steps: Steps<T>,
  ): void {
    const hunks = unmatched(old, fresh);
    let { from, to } = span;
    let freshAt = 0;
    let next = 0;
    let follows: After = "match";
    for (let at = 0; at < old.length || next < hunks.length; ) {
      const hunk = next < hunks.length ? hunks[next] : undefined;
      if (hunk?.from === at) {
        const removed = old.slice(at, hunk.fromEnd);
        const added = fresh.slice(freshAt, hunk.toEnd);
        const part = {
          from: removed[0]?.start ?? from,
          fromEnd: removed.at(-1)?.end ?? from,
          to: added[0]?.start ?? to,
          toEnd: added.at(-1)?.end ?? to,
        };
        steps.differ(removed, added, part, at);
        follows =
          removed.length === 0 ? "addition" : added.length === 0 ? "removal" : "replacement";
        ({ fromEnd: from, toEnd: to } = part);
        ({ fromEnd: at, toEnd: freshAt } = hunk);
        next++;
        continue;
      }
      const a: T | undefined = old[at];
      const b: T | undefined = fresh[freshAt++];
      if (!a || !b) throw new Error("the lists are not matched");
      if (this.spacing.shift !== 0 || !this.isSame(from, a.start, to, b.start))
        this.spacing.compare(
          { from, fromEnd: a.start, to, toEnd: b.start },
          follows,
          depth,
          firstAtom(a),
          firstAtom(b),
        );
      if (a.exact !== b.exact || !this.isSame(a.start, a.end, b.start, b.end)) steps.pair(a, b, at);
      from = a.end;
      to = b.end;
      follows = "match";
      at++;
    }
    this.spacing.compare({ from, fromEnd: span.fromEnd, to, toEnd: span.toEnd }, follows, depth);
  }

  private isSame(from: number, fromEnd: number, to: number, toEnd: number): boolean {
    if (fromEnd - from !== toEnd - to) return false;
    for (let at = from; at < fromEnd; at++)
      if (this.before.charCodeAt(at) !== this.after.charCodeAt(at - from + to)) return false;
    return true;
  }

  private atom(old: Atom, fresh: Atom, site: Site): void {
    const span = spanOf(old, fresh);
    const depth = site.scope.depth + 1;
    if (old.kind === "group" && fresh.kind === "group") {
      this.groups(old, fresh, site);
    } else if (old.kind === "group" || fresh.kind === "group") {
      this.add(nameReplacement(site, [old], [fresh]), span);
    } else if (old.kind === "string" && fresh.kind === "string" && old.text[0] === fresh.text[0]) {
      const label = site.scope.depth > 0 ? labelAt(site) : undefined;
      this.texts(inset(span, 1, 1), { depth, label, isQuoted: true });
    } else {
      const [start, end] = sharedEnds(old.text, fresh.text);
      const part = inset(span, start, end);
      const { title, isRenumbering } =
        start + end > 0
          ? {
              title: `…${this.before.slice(part.from, part.fromEnd)}… → …${this.after.slice(part.to, part.toEnd)}…`,
              isRenumbering: false,
            }
          : nameChange(site, old, fresh);
      if (isRenumbering) this.renumberings.push(this.found.length);
      this.add(title, part);
    }
  }

  private groups(old: Atom, fresh: Atom, site: Site): void {
    const [wrapped, unwrapped] = [wrappedIn(fresh, old), wrappedIn(old, fresh)];
    if (wrapped || unwrapped) {
      const [a, b] = [unwrapped ?? old, wrapped ?? fresh];
      const title = wrapped
        ? `wrapped in ${outline([fresh], 1)}`
        : `unwrapped from ${outline([old], 1)}`;
      const { shift } = this.spacing;
      this.add(title, { from: old.start, fromEnd: a.start, to: fresh.start, toEnd: b.start });
      this.spacing.shift = undefined;
      this.groups(a, b, site);
      this.spacing.shift = shift;
      this.add(title, { from: a.end, fromEnd: old.end, to: b.end, toEnd: fresh.end });
      return;
    }
    if (old.text.at(-1) !== fresh.text.at(-1)) {
      this.add(nameReplacement(site, [old], [fresh]), spanOf(old, fresh));
      return;
    }
    const depth = site.scope.depth + 1;
    if (old.text !== fresh.text)
      this.texts(
        { from: old.start, fromEnd: old.inner - 1, to: fresh.start, toEnd: fresh.inner - 1 },
        TOP,
      );
    const label = old.text.slice(0, -1).trim() || labelAt(site);
    const inside = { from: old.inner, fromEnd: old.end - 1, to: fresh.inner, toEnd: fresh.end - 1 };
    this.items(old.items, fresh.items, inside, { depth, label, group: old });
  }

  /** Each field is an edit of its own. Other items that come or go together are one. */
  private differentItems(
    removed: readonly Item[],
    added: readonly Item[],
    span: Hunk,
    scope: Scope,
  ): void {
    const heading =
      removed.length === 1 && scope.depth === 0 ? keyAt(removed[0]?.atoms ?? [], 0) : undefined;
    const linesOf = (items: readonly Item[]): string =>
      [...new Set(items.map(({ atoms }) => outline(atoms, 1)))].join("\n");
    if (
      heading !== undefined &&
      added.length > 0 &&
      !added.some(({ atoms }) => isField(atoms, scope))
    ) {
      this.add(`${heading}: … → ${linesOf(added)}`, span);
      return;
    }
    this.comingAndGoing(removed, added, span, (verb, items) =>
      runsOf(items, (at) => [at - 1, at].some((n) => isField(items[n]?.atoms ?? [], scope))).map(
        (run) => [
          run.length === 1
            ? namePresence(verb, run[0]?.atoms ?? [], scope)
            : `${verb} ${linesOf(run)}`,
          run,
        ],
      ),
    );
  }

  private differentAtoms(
    removed: readonly Atom[],
    added: readonly Atom[],
    span: Hunk,
    site: Site,
  ): void {
    const areFields = [removed, added].every((atoms) => keyAt(atoms, 0) !== undefined);
    if (removed.length > 0 && added.length > 0 && !areFields) {
      this.add(nameReplacement(site, removed, added), span);
      return;
    }
    this.comingAndGoing(removed, added, span, (verb, atoms) =>
      runsOf(atoms, (at) => keyAt(atoms, 0) !== undefined && keyAt(atoms, at) !== undefined).map(
        (run) => [namePresence(verb, run, site.scope), run],
      ),
    );
  }

  private comingAndGoing<T extends Unit>(
    removed: readonly T[],
    added: readonly T[],
    span: Hunk,
    name: (verb: "added" | "removed", units: readonly T[]) => [title: string, run: readonly T[]][],
  ): void {
    const endsOf = (run: readonly T[]): [number, number] => [
      run[0]?.start ?? 0,
      run.at(-1)?.end ?? 0,
    ];
    for (const [title, run] of name("removed", removed)) {
      const [from, fromEnd] = endsOf(run);
      this.add(title, { from, fromEnd, to: span.to, toEnd: span.to });
    }
    for (const [title, run] of name("added", added)) {
      const [to, toEnd] = endsOf(run);
      this.add(title, { from: span.fromEnd, fromEnd: span.fromEnd, to, toEnd });
    }
  }

  private add(title: string, { from, fromEnd, to, toEnd }: Hunk): void {
    const alike = lookAlikesIn(this.before.slice(from, fromEnd), this.after.slice(to, toEnd));
    this.found.push({ title: spellOut(title, alike), from, fromEnd, to, toEnd });
  }
}

function firstAtom(unit: Item | Atom): Unit | undefined {
  return "atoms" in unit ? unit.atoms[0] : unit;
}

function spanOf(old: Unit, fresh: Unit): Hunk {
  return { from: old.start, fromEnd: old.end, to: fresh.start, toEnd: fresh.end };
}

function inset({ from, fromEnd, to, toEnd }: Hunk, start: number, end: number): Hunk {
  return { from: from + start, fromEnd: fromEnd - end, to: to + start, toEnd: toEnd - end };
}

function runsOf<T>(units: readonly T[], startsRun: (at: number) => boolean): T[][] {
  const runs: T[][] = [];
  for (const [at, unit] of units.entries()) {
    if (at === 0 || startsRun(at)) runs.push([]);
    runs.at(-1)?.push(unit);
  }
  return runs;
}
