// Finds the edits between two texts, and gives each edit its ladder: a list of titles from exact to
// general (see ladder.ts).
//
// Both texts are parsed into trees of items (lines or list entries) and atoms (tokens or bracketed
// groups); see tree.ts. The trees are walked together from the top. At each level, old nodes are
// matched with new ones. A matched pair is compared further down, whether it has stayed in place,
// moved or been wrapped. A node with no match is an edit. For example:
//
//     {a: 1, b: x}  →  {a: 2, b: x, c: 3}
//
// The braces match, so their items are compared. `a: 1` matches `a: 2`, and comparing their atoms
// finds `a +1`. `c: 3` has no match, so it is `added field c: 3`. The work is linear in the length
// of the texts, and it makes no difference whether a tree is printed on one line or on a thousand.
//
// If a stretch of text ends up with much the same text both removed and added, it is compared again
// as a flat sequence of tokens (see flat.ts).

import { lacksComma, oddCommas } from "./commas.js";
import { type Hunk, inset, lengthOf } from "./diff.js";
import { type FlatDiff, flatDiff } from "./flat.js";
import { type Edit, FREE, ladderOf, single, vague } from "./ladder.js";
import { LARGE_LENGTH } from "./large.js";
import { Lists } from "./lists.js";
import { carriedIn, keepingEmptyLines, unmatched, wrappedIn } from "./matching.js";
import { movesIn } from "./moves.js";
import { type Checkpoint, Recording, sizeOf } from "./recording.js";
import { setUnevenApart } from "./renumbering.js";
import { isField, Rewrites, type Verb } from "./rewrites.js";
import { Spacing } from "./spacing.js";
import { labelAt, type Scope, type Site } from "./titles/site.js";
import { movedLadder, tidy } from "./titles/texts.js";
import { nameChange, partLadder, prefixFor, sharedEnds } from "./titles/tokens.js";
import type { Atom, Item, Unit } from "./tokens.js";
import { keyAt, parse, withNamesApart } from "./tree.js";

const TOO_LARGE = ladderOf("any text", vague("more change than can be compared", FREE));
const TOP: Scope = { depth: 0 };
/**
 * Text is compared as a tree, and sometimes again as a flat list of tokens. The flat diff is used
 * if its size in characters is at most this fraction of the tree diff's.
 */
const FLAT_SHARE = 0.7;
/** A removal and an addition count as a move if at most this fraction of their text differs. */
const MOVED_SHARE = 0.4;
const MAX_LOOSE_RUNS = 8;
const OTHER_HALF = { isOtherHalf: true };

/** The state that is shared while handling all the unmatched items of one list. */
interface ItemList {
  readonly scope: Scope;
  readonly old: readonly Item[];
  readonly moves: ReadonlyMap<Item, Item>;
  /**
   * The edits that only add or only remove elements of a list, such as fields or lines. A removal
   * and an addition of the same text may later be merged into one move.
   */
  readonly loose: Edit[];
}

export class Walk {
  private readonly found: Recording;
  private readonly lists: Lists;
  private readonly rewrites: Rewrites;
  private readonly spacing: Spacing;

  constructor(
    private readonly before: string,
    private readonly after: string,
    path: string | undefined,
  ) {
    this.rewrites = new Rewrites(before, after, path);
    this.found = new Recording(before, after);
    this.spacing = new Spacing(before, after, this.found.edits);
    this.lists = new Lists(before, after, this.spacing);
  }

  /**
   * Returns the edits within `parts`. The texts must be equal outside `parts`, except for
   * indentation that the changes inside them explain.
   */
  edits(parts: readonly Hunk[]): readonly Edit[] {
    let room = LARGE_LENGTH;
    for (const part of parts) {
      room -= lengthOf(part);
      if (room >= 0) this.texts(part, TOP);
      else this.found.edits.push({ ...part, ladder: TOO_LARGE });
    }
    this.spacing.settle();
    setUnevenApart(this.before, this.after, this.found.edits);
    return this.rewrites.withMovesAcrossLists(this.found.edits);
  }

  private texts(span: Hunk, scope: Scope): void {
    this.items(
      parse(this.before, span.from, span.fromEnd),
      parse(this.after, span.to, span.toEnd),
      span,
      scope,
    );
  }

  /** Compares two lists of items: the lines of a text, or the entries between two brackets. */
  private items(old: readonly Item[], fresh: readonly Item[], span: Hunk, scope: Scope): void {
    const hunks = keepingEmptyLines(
      this.before,
      this.after,
      span,
      old,
      fresh,
      unmatched(old, fresh),
    );
    const moves = movesIn(old, fresh, hunks);
    const [firstEdit, loose] = [this.found.edits.length, [] as Edit[]];
    let stretch: { from: number; to: number; start: Checkpoint } | undefined;
    const checkCommas = (oldAt: number, at: number, from: number): void => {
      const ladder =
        scope.group &&
        oddCommas(
          { source: this.before, items: old, start: span.from, end: span.fromEnd },
          oldAt,
          { source: this.after, items: fresh, start: span.to, end: span.toEnd },
          at,
        );
      if (!ladder) return;
      const to = fresh[at - 1]?.end ?? span.to;
      const commas =
        /^[ \t,]*,/.exec(this.after.slice(to, fresh[at]?.start ?? span.toEnd))?.[0] ?? "";
      this.found.add(ladder, { from, fromEnd: from, to, toEnd: to + commas.length });
    };
    this.lists.walk(old, fresh, hunks, span, scope, {
      resume: (gap, at, freshAt) => checkCommas(at, freshAt, gap.from),
      pair: (a, b, position) => this.atoms(a, b, scope.group ? { ...scope, position } : scope),
      differ: (removed, added, part, at, freshAt) =>
        this.differentItems(removed, added, part, { scope, old, moves, loose }, (nth) =>
          checkCommas(at, freshAt + nth, part.fromEnd),
        ),
      begin: (from, to) => {
        stretch ??= { from, to, start: this.found.checkpoint };
      },
      settle: (fromEnd, toEnd) => {
        if (stretch)
          this.readFlatIfCloser(
            { from: stretch.from, fromEnd, to: stretch.to, toEnd },
            stretch.start,
            scope,
          );
        stretch = undefined;
      },
    });
    if (loose.length > 1 && loose.length <= MAX_LOOSE_RUNS)
      this.readAsMoved(loose, firstEdit, scope);
  }

  /**
   * Compares `span` again as a flat sequence of tokens. If that finds a clearly smaller change, it
   * replaces the edits recorded since the checkpoint `start`.
   */
  private readFlatIfCloser(span: Hunk, start: Checkpoint, scope: Scope): void {
    const now = this.found.checkpoint;
    const [removed, added] = [now.removed - start.removed, now.added - start.added];
    if (removed === 0 || added === 0 || now.moves > start.moves) return;
    const flat = flatDiff(this.before, this.after, span);
    if (!flat) return;
    // If the flat diff only adds text, or only removes it, prefer it even when it is no smaller. A
    // pure insertion should not be reported as a removal plus an addition.
    const isOneWay =
      flat.hunks.every(({ from, fromEnd }) => from === fromEnd) ||
      flat.hunks.every(({ to, toEnd }) => to === toEnd);
    if (flat.cost > (isOneWay ? 1 : FLAT_SHARE) * (removed + added)) return;
    this.found.goBackTo(start);
    this.tokens(flat, span, scope);
  }

  /**
   * Turns a removal and an addition elsewhere in the same list into a move, if their tokens are
   * mostly the same. Any differences between the two become further edits.
   */
  private readAsMoved(loose: readonly Edit[], firstEdit: number, scope: Scope): void {
    const { edits } = this.found;
    const isLeft = (edit: Edit): boolean => edits.includes(edit, firstEdit);
    for (const gone of loose.filter(({ to, toEnd }) => to === toEnd)) {
      for (const come of loose.filter(({ to, toEnd }) => to < toEnd)) {
        if (!isLeft(gone) || !isLeft(come) || gone.fromEnd === come.from) continue;
        const span = { from: gone.from, fromEnd: gone.fromEnd, to: come.to, toEnd: come.toEnd };
        const [text, flat] = [
          this.before.slice(span.from, span.fromEnd),
          flatDiff(this.before, this.after, span),
        ];
        if (!flat || flat.cost > MOVED_SHARE * sizeOf(text + this.after.slice(span.to, span.toEnd)))
          continue;
        for (const edit of [gone, come])
          edits[edits.indexOf(edit, firstEdit)] = {
            ...edit,
            ladder: movedLadder(tidy(text), undefined),
            isMove: true,
            isOtherHalf: edit === gone,
          };
        this.found.inMoved(() => this.tokens(flat, span, scope));
      }
    }
  }

  private tokens({ old, fresh, hunks }: FlatDiff, span: Hunk, scope: Scope): void {
    const siteAt = (at: number): Site => ({ source: this.before, atoms: old, at, scope });
    const { shift } = this.spacing;
    // Where one token was replaced by one other, treat the two as a matched pair rather than as a
    // removal and an addition. That way, a change to the white space after the token is still
    // reported. After a removal or an addition, it would mostly be ignored.
    const runs = hunks.filter(
      (each) => each.fromEnd - each.from !== 1 || each.toEnd - each.to !== 1,
    );
    if (runs.length > 0) this.spacing.shift = undefined;
    this.lists.walk(old, fresh, runs, span, scope, {
      pair: (a, b, at) => this.atom(a, b, siteAt(at)),
      differ: (gone, come, part, at) => this.rewrite(gone, come, part, siteAt(at)),
    });
    this.spacing.shift = shift;
  }

  private atoms(oldItem: Item, freshItem: Item, scope: Scope): void {
    const old = withNamesApart(this.before, oldItem.atoms, freshItem.atoms);
    const fresh = withNamesApart(this.after, freshItem.atoms, oldItem.atoms);
    const siteAt = (at: number): Site => ({ source: this.before, atoms: old, at, scope });
    this.lists.walk(old, fresh, unmatched(old, fresh), spanOf(oldItem, freshItem), scope, {
      pair: (a, b, at) => this.atom(a, b, siteAt(at)),
      differ: (removed, added, part, at) => this.differentAtoms(removed, added, part, siteAt(at)),
    });
  }

  private atom(old: Atom, fresh: Atom, site: Site): void {
    const span = spanOf(old, fresh);
    const depth = site.scope.depth + 1;
    if (old.kind === "group" && fresh.kind === "group") {
      this.groups(old, fresh, site);
    } else if (old.kind === "group" || fresh.kind === "group") {
      this.rewrite([old], [fresh], span, site);
    } else if (old.kind === "string" && fresh.kind === "string") {
      const label = site.scope.depth > 0 ? labelAt(site) : undefined;
      const inside = inset(span, 1, 1);
      const [was, is] = [old.text[0], fresh.text[0]];
      const quotes = was !== is && single(`${was}‹it›${was} → ${is}‹it›${is}`);
      if (quotes) this.found.add(quotes, { ...span, fromEnd: inside.from, toEnd: inside.to });
      this.texts(inside, { depth, label, isQuoted: true });
      if (quotes)
        this.found.add(quotes, { ...span, from: inside.fromEnd, to: inside.toEnd }, OTHER_HALF);
    } else {
      const [start, end] = sharedEnds(old.text, fresh.text);
      if (start + end === 0) {
        const { ladder, isRenumbering } = nameChange(site, old, fresh);
        this.found.add(ladder, span, isRenumbering ? { isRenumbering } : undefined);
        return;
      }
      const part = inset(span, start, end);
      const [gone, come] = [
        this.before.slice(part.from, part.fromEnd),
        this.after.slice(part.to, part.toEnd),
      ];
      this.found.add(partLadder(gone, come, old.kind === "punctuation"), part);
    }
  }

  private groups(old: Atom, fresh: Atom, site: Site): void {
    const [wrapped, unwrapped] = [wrappedIn(fresh, old), wrappedIn(old, fresh)];
    if (wrapped || unwrapped) {
      const [a, b] = [unwrapped ?? old, wrapped ?? fresh];
      this.wrap(spanOf(old, fresh), spanOf(a, b), "", () => this.groups(a, b, site));
      return;
    }
    if (old.text.at(-1) !== fresh.text.at(-1)) {
      this.rewrite([old], [fresh], spanOf(old, fresh), site);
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

  /**
   * Records a wrapper that was added or removed, such as `Some(…)` around `x`. It makes two edits:
   * one for the text before `inner`, and one for the text after it. `compareInner` compares the
   * wrapped text itself.
   */
  private wrap(outer: Hunk, inner: Hunk, label: string, compareInner: () => void): void {
    const ladder = this.rewrites.wrapping(outer, inner, label);
    const { shift } = this.spacing;
    this.found.addRewrite(ladder, { ...outer, fromEnd: inner.from, toEnd: inner.to });
    this.spacing.shift = undefined;
    compareInner();
    this.spacing.shift = shift;
    this.found.addRewrite(ladder, { ...outer, from: inner.fromEnd, to: inner.toEnd }, OTHER_HALF);
  }

  /**
   * Records the edits for list items that have no match. Each field and each moved item gets its
   * own edit. Other adjacent items that were added together, or removed together, share one edit.
   */
  private differentItems(
    removed: readonly Item[],
    added: readonly Item[],
    span: Hunk,
    { scope, old, moves, loose }: ItemList,
    checkCommasBefore: (nth: number) => void,
  ): void {
    const repeated = new Set(
      [removed, added].flatMap((items) =>
        items.filter(({ exact }, at) => exact === items[at - 1]?.exact),
      ),
    );
    const standsAlone = (item: Item | undefined): boolean =>
      !!item && (moves.has(item) || (isField(item.atoms, scope) && !repeated.has(item)));
    for (const [verb, items] of [
      ["removed", removed],
      ["added", added],
    ] as const) {
      let placed = 0;
      for (const run of runsOf(
        items,
        (at) => standsAlone(items[at - 1]) || standsAlone(items[at]),
      )) {
        const [[first], part] = [run, sideOf(verb, run, span)];
        const partner = first && moves.get(first);
        if (verb === "added") checkCommasBefore(placed);
        placed += run.length;
        if (first && partner) {
          this.found.add(this.rewrites.moved(verb === "added" ? partner : first, scope), part, {
            isMove: true,
            isOtherHalf: verb === "removed",
          });
          this.found.inMoved(() => verb === "added" && this.atoms(partner, first, scope));
        } else if (first && standsAlone(first)) {
          this.found.add(this.rewrites.field(verb, first.atoms, old), part);
        } else {
          this.found.addRewrite(this.rewrites.presence(verb, part, scope, true), part);
          loose.push(...this.found.edits.slice(-1));
        }
      }
    }
  }

  private differentAtoms(
    removed: readonly Atom[],
    added: readonly Atom[],
    span: Hunk,
    site: Site,
  ): void {
    const sides = [
      ["removed", removed],
      ["added", added],
    ] as const;
    const isApart =
      site.at === 0 ? this.after[span.toEnd] === " " : this.after[span.to - 1] === " ";
    if (removed.length === 0 && isApart && lacksComma(site, added)) {
      this.found.addRewrite(
        this.rewrites.presence("added", span, site.scope, false, " with no comma"),
        span,
      );
      return;
    }
    if (!sides.every(([, atoms]) => atoms.length === 0 || isField(atoms, site.scope))) {
      this.rewrite(removed, added, span, site);
      return;
    }
    const siblings = site.scope.group?.items ?? [];
    for (const [verb, atoms] of sides)
      for (const run of runsOf(atoms, (at) => keyAt(atoms, at) !== undefined))
        this.found.add(this.rewrites.field(verb, run, siblings), sideOf(verb, run, span));
  }

  private rewrite(removed: readonly Atom[], added: readonly Atom[], span: Hunk, site: Site): void {
    const { scope } = site;
    if (removed.length === 0 || added.length === 0) {
      const [verb, [first], source, end] =
        added.length > 0
          ? (["added", added, this.after, span.toEnd] as const)
          : (["removed", removed, this.before, span.fromEnd] as const);
      const isWholeLines = !!first?.startsLine && source[end] === "\n";
      this.found.addRewrite(this.rewrites.presence(verb, span, scope, isWholeLines), span);
      return;
    }
    const label = prefixFor(site, [removed, added].filter(({ length }) => length === 1).flat());
    const carried = carriedIn(this.before, this.after, span);
    if (carried) this.wrap(span, carried, label, () => this.texts(carried, scope));
    else this.found.addRewrite(this.rewrites.replacement(span, label, scope), span);
  }
}

/**
 * Returns the old and new ranges for an edit that adds or removes `run`, a part of `span`. A
 * removal has an empty range in the new text, which is placed at the start of `span`. An addition
 * has an empty range in the old text, which is placed at the end of `span`. So removals come before
 * additions in both texts.
 */
function sideOf(verb: Verb, run: readonly Unit[], span: Hunk): Hunk {
  const [start, end] = [run[0]?.start ?? 0, run.at(-1)?.end ?? 0];
  return verb === "added"
    ? { from: span.fromEnd, fromEnd: span.fromEnd, to: start, toEnd: end }
    : { from: start, fromEnd: end, to: span.to, toEnd: span.to };
}

function spanOf(old: Unit, fresh: Unit): Hunk {
  return { from: old.start, fromEnd: old.end, to: fresh.start, toEnd: fresh.end };
}

function runsOf<T>(units: readonly T[], startsRun: (at: number) => boolean): T[][] {
  const runs: T[][] = [];
  for (const [at, unit] of units.entries()) {
    if (at === 0 || startsRun(at)) runs.push([]);
    runs.at(-1)?.push(unit);
  }
  return runs;
}
