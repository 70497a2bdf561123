// Decides which kinds of change are worth listing in a report. Listing a kind hides its edits from
// the diff, but its title and example take up lines too. A kind is listed only if it hides at least
// twice as many lines as it adds.
//
// For example, suppose that `load → ld` is the only change in some cases with one line of output:
//
//   cost of listing the kind   9 lines, plus the `-` and `+` lines of its example   = 11
//   lines hidden per case      a heading of 2 lines, plus the `-` and `+` lines     =  4
//
// The kind must hide 22 lines, so it is listed if it occurs in six cases or more.
//
// A diff is counted in "blocks": groups of rows that are shown or hidden together. A block is
// hidden only if all its edits belong to listed kinds, so the kinds' savings depend on each other.

import { blocksInFocus, causesOf, changedLinesIn, hasChanged } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import type { Block } from "../changes/rows.js";
import { memoized } from "../plain/memoized.js";
import { type ChangedCase, type Kind, viewsOf } from "./changes.js";
import { blocksIn } from "./failure-edits.js";

/**
 * Showing a kind of change once, with an example, shortens the diffs but takes up lines itself. Its
 * cost is a fixed 9 lines plus the changed lines of the example. The report shows it this way only
 * if that saves at least 2 times the cost.
 */
const PRICE = { lines: 9, times: 2 };
/** The number of unchanged lines shown on each side of a hunk. */
const CONTEXT = 2;
/** The lines that a hunk needs besides its changes: context on both sides, and a separator. */
const AROUND = 2 * CONTEXT + 1;
/** The number of lines in the heading above a case's diff. */
const HEADING = 2;

interface Diff {
  readonly blocks: readonly Block[];
  /** For each group of lines in `blocks`, the edits that caused it to change. */
  readonly causes: readonly (readonly Edit[])[];
}

interface Account {
  /** The number of lines of diff saved by showing this kind of change only once. */
  spared: number;
  /** The number of changed lines in the shortest example so far of this kind of change. */
  example: number;
}

/**
 * Returns the kinds of change that shorten the report enough when each is shown just once, instead
 * of in every diff.
 *
 * A line with two kinds of change can be hidden only if both are chosen. So rejecting one kind can
 * reduce what another saves, and the calculation is repeated until no more are rejected.
 */
export function kindsThatPay(
  candidates: readonly Kind[],
  accepted: ReadonlySet<string>,
  ignoreSpace: boolean,
): readonly Kind[] {
  const diffOf = memoized(({ failure }: ChangedCase): Diff => {
    const blocks = blocksIn(failure, ignoreSpace).filter(isNearChange);
    return { blocks, causes: causesOf(blocks) };
  });

  let kinds = candidates;
  for (;;) {
    const ledger = new Ledger(kinds, accepted);
    const counted = new Set<ChangedCase>();
    // Stop counting as soon as a kind of change is known to hide enough lines. A common one gets
    // there within a few cases, so most diffs never need to be computed.
    for (const kind of kinds) {
      for (const changed of kind.cases) {
        if (ledger.pays(kind)) break;
        if (!counted.has(changed)) for (const view of viewsOf(changed)) ledger.count(diffOf(view));
        counted.add(changed);
      }
    }
    const paying = kinds.filter((kind) => ledger.pays(kind));
    if (paying.length === kinds.length) return kinds;
    kinds = paying;
  }
}

/** True if the block (a group of diff lines) has a change, or comes shortly before one that has. */
function isNearChange(_: Block, at: number, blocks: readonly Block[]): boolean {
  return blocks
    .slice(at, at + AROUND + 1)
    .some((block) => hasChanged(block) || block.edits.size > 0);
}

/**
 * Adds up the lines of diff that each kind of change would hide if the report listed all of the
 * given kinds, showing each only once.
 */
class Ledger {
  private readonly accounts = new Map<Kind, Account>();
  private readonly byLadder = new Map<string, Account>();

  constructor(
    kinds: readonly Kind[],
    private readonly accepted: ReadonlySet<string>,
  ) {
    for (const kind of kinds) {
      const account = { spared: 0, example: Infinity };
      this.accounts.set(kind, account);
      for (const { key } of kind.ladders) this.byLadder.set(key, account);
    }
  }

  /**
   * True if listing this kind of change would hide enough lines of diff, going by the cases counted
   * so far.
   */
  pays(kind: Kind): boolean {
    const { spared = 0, example = 0 } = this.accounts.get(kind) ?? {};
    return spared >= PRICE.times * (PRICE.lines + example);
  }

  /**
   * Credits each kind of change with the lines that would be saved by hiding it in this diff.
   *
   * Lines are hidden in groups (`blocks`). If a group has changes of several kinds, they share the
   * credit equally. If a group is near a change that stays visible, its new text is still printed
   * as context, so only its `-` lines count as saved.
   */
  count({ blocks, causes }: Diff): void {
    const isLeft = ({ ladder: { key } }: Edit): boolean =>
      !this.byLadder.has(key) && !this.accepted.has(key);
    const shown = blocksInFocus(blocks, isLeft, causes);
    const accountsOf = memoized(
      (edits: readonly Edit[]) =>
        new Set(edits.flatMap(({ ladder }) => this.byLadder.get(ladder.key) ?? [])),
    );
    // Hiding a change also removes its context lines from the report, and hiding all of a case's
    // changes removes its heading. `around` counts those lines for the next hidden change.
    let around = shown.includes(true) ? 0 : HEADING;
    for (const [at, block] of blocks.entries()) {
      if (!hasChanged(block)) around = Math.min(around + 1, AROUND);
      if (!hasChanged(block) || shown[at]) continue;
      const isContext = shown.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).includes(true);
      const accounts = accountsOf(causes[at] ?? []);
      const lines = changedLinesIn(block);
      const spared = isContext
        ? block.rows.filter(({ old, isChanged }) => old && isChanged).length
        : lines + around;
      for (const account of accounts) {
        account.spared += spared / accounts.size;
        if (block.edits.size > 0)
          account.example = Math.min(account.example, lines / accounts.size);
      }
      around = 0;
    }
  }
}
