// Computes and caches two things for a failure: its edits (the individual differences between the
// expected and actual text), and its blocks (the groups of rows in which its diff is drawn).

import type { Failure } from "../api/report.js";
import { offsetBy, withoutSpace } from "../changes/diff.js";
import { editsBetween } from "../changes/edits.js";
import { type Edit, FREE, type Ladder, ladderOf, single, vague } from "../changes/ladder.js";
import { type Block, blocksOf } from "../changes/rows.js";

const REMOVED_CASE = single("case removed, but still in the golden");
const MOVED_CASE = single("case moved, with the same input and output");

/**
 * `editsOf` caches its result only if the failure's expected or actual text is at least this long,
 * because a run may have a million short failures. To cache a short one, call `keepEdits`.
 */
const KEPT_LENGTH = 500;
const kept = new WeakMap<Failure, readonly Edit[]>();
/**
 * A diff that is ready to draw takes about ten times as much memory as the texts it compares, so
 * only the most recent diffs are cached. `count` is the most diffs to keep, and `length` is the
 * most characters that their texts may total.
 */
const KEPT_DIFFS = { count: 16, length: 2_000_000 };
const keptBlocks = new Map<Failure, readonly Block[]>();

export function editsOf(failure: Failure, ignoreSpace: boolean): readonly Edit[] {
  const edits = kept.get(failure) ?? findEdits(failure, ignoreSpace);
  if (isLong(failure)) keepEdits(failure, edits);
  return edits;
}

/** Caches a failure's edits, so that `editsOf` returns them instead of computing them again. */
export function keepEdits(failure: Failure, edits: readonly Edit[]): void {
  kept.set(failure, edits);
}

function isLong({ expected, actual }: Failure): boolean {
  return Math.max(expected.length, actual.length) >= KEPT_LENGTH;
}

/** Computes a failure's edits. An added or removed case or file counts as one single edit. */
function findEdits(failure: Failure, ignoreSpace: boolean): readonly Edit[] {
  const { kind, expected, actual, file, fileChange, binary, headerLengths } = failure;
  const whole = (ladder: Ladder): Edit => ({
    ladder,
    from: 0,
    fromEnd: expected.length,
    to: 0,
    toEnd: actual.length,
  });
  const unchecked = (title: string, value = file): Edit =>
    whole(ladderOf(value, vague(title, FREE)));
  if (fileChange === "added") return [unchecked("file added")];
  if (fileChange === "deleted") return [whole(single("file deleted"))];
  if (kind === "added") return [unchecked("case added, not yet in the golden", failure.input)];
  if (kind === "removed") return [whole(REMOVED_CASE)];
  if (headerLengths) return editsOfPair(failure, headerLengths, ignoreSpace);
  const edits = binary
    ? [unchecked("binary file changed")]
    : editsBetween(expected, actual, { ignoreSpace, path: file });
  return fileChange === "renamed"
    ? [{ ladder: single("file renamed"), from: 0, fromEnd: 0, to: 0, toEnd: 0 }, ...edits]
    : edits;
}

/**
 * Returns the differences between the expected and actual text of a case that has moved or has a
 * new input.
 *
 * With a new input, each text starts with an `Input: …` header. The header's length is `from` in
 * `expected`, and `to` in `actual`. The headers are compared separately from the outputs, so that a
 * change of output is described just as it would be in any other case.
 */
function editsOfPair(
  { expected, actual, file: path }: Failure,
  [from, to]: readonly [number, number],
  ignoreSpace: boolean,
): readonly Edit[] {
  if (expected === actual) return [{ ladder: MOVED_CASE, from: 0, fromEnd: 0, to: 0, toEnd: 0 }];
  const ofInput = editsBetween(expected.slice(0, from), actual.slice(0, to), { path });
  const ofOutput = editsBetween(expected.slice(from), actual.slice(to), { ignoreSpace, path });
  return [...ofInput, ...ofOutput.map((edit) => ({ ...edit, ...offsetBy(edit, from, to) }))];
}

/** Returns a failure's diff as blocks: groups of rows that are shown or hidden together. */
export function blocksIn(failure: Failure, ignoreSpace: boolean): readonly Block[] {
  const blocks = keptBlocks.get(failure) ?? findBlocks(failure, ignoreSpace);
  if (isLong(failure)) keptBlocks.set(failure, blocks);
  for (const oldest of keptBlocks.keys())
    if (oldest !== failure && keepsTooMuch()) keptBlocks.delete(oldest);
  return blocks;
}

function findBlocks(failure: Failure, ignoreSpace: boolean): readonly Block[] {
  const { expected, actual } = failure;
  // Even under `-w` (ignore white space), a case can fail with only white space changed, as when
  // the spacing of its input is edited. Show the white space then, or the diff would be empty.
  const hidesSpace = ignoreSpace && withoutSpace(expected) !== withoutSpace(actual);
  return blocksOf(expected, actual, editsOf(failure, ignoreSpace), hidesSpace);
}

function keepsTooMuch(): boolean {
  let length = 0;
  for (const { expected, actual } of keptBlocks.keys()) length += expected.length + actual.length;
  return keptBlocks.size > KEPT_DIFFS.count || length > KEPT_DIFFS.length;
}
