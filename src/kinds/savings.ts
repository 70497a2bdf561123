// Which kinds are worth listing: those that spare clearly more lines than their title and example take.

import { blocksInFocus, causesOf, changedLinesIn, hasChanged } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import type { Block } from "../changes/rows.js";
import { memoized } from "../files/memoized.js";
import { type ChangedCase, type Kind, viewsOf } from "./changes.js";
import { blocksIn } from "./edits.js";

/** A kind takes these lines besides the changed ones of its example, and must spare so many times all that. */
const PRICE = { lines: 9, times: 2 };
/** The unchanged lines on each side of a hunk, and all that a hunk takes besides its changes. */
const CONTEXT = 2;
const AROUND = 2 * CONTEXT + 1;
/** The lines that name a case. */
const HEADING = 2;

interface Diff {
  readonly blocks: readonly Block[];
  readonly causes: readonly (readonly Edit[])[];
}

interface Account {
  spared: number;
  /** The changed lines of its shortest example. */
  example: number;
}

/** Dropping a kind brings its lines back, which may make another not worth it in turn. */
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
    // A sweep pays within a few cases, so most need no diff.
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

function isNearChange(_: Block, at: number, blocks: readonly Block[]): boolean {
  return blocks
    .slice(at, at + AROUND + 1)
    .some((block) => hasChanged(block) || block.edits.size > 0);
}

/** What each kind spares, if all of these are listed. */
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

  pays(kind: Kind): boolean {
    const { spared = 0, example = 0 } = this.accounts.get(kind) ?? {};
    return spared >= PRICE.times * (PRICE.lines + example);
  }

  /** The kinds of a block share its lines. Beside one that is shown, its new lines are there anyway, as context. */
  count({ blocks, causes }: Diff): void {
    const isLeft = ({ ladder: { key } }: Edit): boolean =>
      !this.byLadder.has(key) && !this.accepted.has(key);
    const shown = blocksInFocus(blocks, isLeft, causes);
    const accountsOf = memoized(
      (edits: readonly Edit[]) =>
        new Set(edits.flatMap(({ ladder }) => this.byLadder.get(ladder.key) ?? [])),
    );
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
