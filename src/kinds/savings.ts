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
import { memoized } from "../files/memoized.js";
import { type ChangedCase, type Kind, viewsOf } from "./changes.js";
import { blocksIn } from "./edits.js";

/**
 * Listing a kind costs `lines` lines, plus the changed lines of its example. The kind is listed
 * only if it hides at least `times` times that many lines of diff.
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
  /** For each block, the edits that caused it to change. */
  readonly causes: readonly (readonly Edit[])[];
}

interface Account {
  /** The number of lines of diff that listing this kind would hide. */
  spared: number;
  /** The number of changed lines in the shortest example of this kind seen so far. */
  example: number;
}

/**
 * Returns the candidates that hide enough lines of diff to be worth listing. Dropping one kind
 * makes its blocks visible again, which can reduce what another kind hides. So the calculation is
 * repeated until no more kinds are dropped.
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
    // Stop counting a kind's cases as soon as it is known to be worth listing. A common kind gets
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

/** True if the block has a change, or is at most `AROUND` blocks before one that does. */
function isNearChange(_: Block, at: number, blocks: readonly Block[]): boolean {
  return blocks
    .slice(at, at + AROUND + 1)
    .some((block) => hasChanged(block) || block.edits.size > 0);
}

/** Adds up the lines of diff that each kind hides, assuming that all the given kinds are listed. */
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

  /** True if the lines counted so far are enough to make the kind worth listing. */
  pays(kind: Kind): boolean {
    const { spared = 0, example = 0 } = this.accounts.get(kind) ?? {};
    return spared >= PRICE.times * (PRICE.lines + example);
  }

  /**
   * Credits the hidden lines of one diff to the kinds that hide them. If a block has several kinds,
   * its lines are divided equally among them. A hidden block next to a visible one saves only its
   * old lines, because its new lines are still printed as context.
   */
  count({ blocks, causes }: Diff): void {
    const isLeft = ({ ladder: { key } }: Edit): boolean =>
      !this.byLadder.has(key) && !this.accepted.has(key);
    const shown = blocksInFocus(blocks, isLeft, causes);
    const accountsOf = memoized(
      (edits: readonly Edit[]) =>
        new Set(edits.flatMap(({ ladder }) => this.byLadder.get(ladder.key) ?? [])),
    );
    // The heading and context lines that disappear along with the next hidden block.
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
