// Checks that labels, registers and stack offsets were renumbered consistently.
//
// Renumbering is harmless if it is one to one: each old name gets a single new name, and no two
// names get the same one. Otherwise a jump or a load now has a different target, and that is
// reported as a different kind of change. Starting from `jmp .L1 … .L1:`, for example:
//
//     jmp .L7 … .L7:    .L# renumbered
//     jmp .L8 … .L7:    .L# renumbered unevenly

import {
  type Edit,
  FREE,
  type Ladder,
  ladderOf,
  quoting,
  type Rung,
  rung,
  signed,
} from "./ladder.js";
import { LARGE_LENGTH } from "./large.js";
import { type Atom, tokenize } from "./tokens.js";

const PIECE_LENGTH = 1 << 16;
/**
 * The report normally says just `@# renumbered` when names such as `@12` get new numbers. But if at
 * least this many were renumbered, and none occurs twice, they are probably offsets rather than
 * labels. The report then gives the amount of the change, as in `@# +3`.
 */
const MANY = 8;

/**
 * Finds the edits that renumber inconsistently, as when one `.L1` becomes `.L7` and another `.L8`,
 * and replaces them in `edits` so that they are reported as `renumbered unevenly`. If no name
 * occurs twice, consistency cannot be checked, and the edits are flagged for the report to say so.
 */
export function setUnevenApart(before: string, after: string, edits: Edit[]): void {
  const moves = edits.flatMap((edit, at) =>
    edit.isRenumbering
      ? {
          at,
          edit,
          from: spelling(before, edit.from, edit.fromEnd),
          to: spelling(after, edit.to, edit.toEnd),
        }
      : [],
  );
  if (moves.length === 0) return;
  const [targets, sources] = [new Map<string, Set<string>>(), new Map<string, Set<string>>()];
  const record = (from: string, to: string): void => {
    targets.set(from, (targets.get(from) ?? new Set()).add(to));
    sources.set(to, (sources.get(to) ?? new Set()).add(from));
  };
  for (const { from, to } of moves) record(from, to);

  const inOrder = edits.filter(({ isInMoved }) => !isInMoved);
  let next = 0;
  for (const { start, end, kind } of tokensOf(before)) {
    while ((inOrder[next]?.fromEnd ?? Infinity) <= start) next++;
    if ((inOrder[next]?.from ?? Infinity) < end || (kind !== "word" && kind !== "number")) continue;
    const kept = spelling(before, start, end);
    if (targets.has(kept) || sources.has(kept)) record(kept, kept);
  }
  const areUnchecked = moves.length === targets.size;
  for (const { at, edit, from, to } of moves) {
    if (targets.get(from)?.size === 1 && sources.get(to)?.size === 1) {
      if (areUnchecked)
        edits[at] = { ...edit, ladder: asUnchecked(edit.ladder.rungs[0], from, to, moves.length) };
      continue;
    }
    const [title, change] = [`${edit.ladder.rungs[0].title} unevenly`, `${from} → ${to}`];
    edits[at] = {
      ...edit,
      ladder: ladderOf(change, quoting(`${title}: ${change}`), rung(title, FREE)),
    };
  }
}

function asUnchecked(renumbered: Rung, from: string, to: string, count: number): Ladder {
  const free = { ...renumbered, height: FREE, isRenumbering: true };
  if (count < MANY) return ladderOf(`${from} → ${to}`, free);
  const [a = "", b = ""] = [from, to].map((text) => /-?\d+/.exec(text)?.[0] ?? "0");
  const amount = signed(BigInt(b) - BigInt(a));
  const exact = rung(renumbered.title.replace(/renumbered$/, amount));
  return ladderOf(amount, exact, free);
}

/** Yields the tokens of a text. It tokenises one chunk at a time, as the text may be large. */
function* tokensOf(text: string): Iterable<Atom> {
  for (let from = 0, to = 0; from < text.length; from = to) {
    to = text.indexOf("\n", from + PIECE_LENGTH) + 1 || text.length;
    yield* tokenize(text, from, Math.min(to, from + LARGE_LENGTH));
  }
}

/**
 * Returns a token with the surrounding text that distinguishes it from a plain number: a prefix, as
 * in `%3` or `.L1`, or the register that it is an offset from, as in `8(%rbp)` or `[rbp-4`.
 */
function spelling(text: string, start: number, end: number): string {
  const lead =
    /(?:[.%$@!]|\[\w+[,\s#+-]*)$/.exec(text.slice(Math.max(0, start - 12), start))?.[0] ?? "";
  return (
    lead + text.slice(start, end) + (/^\([^)\n]*\)/.exec(text.slice(end, end + 24))?.[0] ?? "")
  );
}
