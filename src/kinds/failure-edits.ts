// Computes and caches two things for a failure: its edits (the individual differences between the
// expected and actual text), and its blocks (the groups of rows in which its diff is drawn).

import type { Failure } from "../api/report.js";
import { offsetBy, withoutSpace } from "../changes/diff.js";
import { editsBetween } from "../changes/edits.js";
import {
  type Edit,
  FREE,
  type Ladder,
  ladderOf,
  rung,
  single,
  vague,
  withinStage,
} from "../changes/ladder.js";
import { type Block, blocksOf } from "../changes/rows.js";
import { shellMeaningOf } from "../run/compare/exit-status.js";

const STATUS_LINE = /^\[(exit )?\d+\]\n/m;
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

/** True if the failure is a case that has moved, with no change to its input or output. */
export function isOnlyMoved({ headerLengths, expected, actual }: Failure): boolean {
  return headerLengths !== undefined && expected === actual;
}

function isLong({ expected, actual }: Failure): boolean {
  return Math.max(expected.length, actual.length) >= KEPT_LENGTH;
}

/** Computes a failure's edits. An added or removed case or file counts as one single edit. */
function findEdits(failure: Failure, ignoreSpace: boolean): readonly Edit[] {
  const { kind, expected, actual, file, fileChange, binary, headerLengths, exitStatus, title } =
    failure;
  const whole = (ladder: Ladder): Edit => ({
    ladder,
    from: 0,
    fromEnd: expected.length,
    to: 0,
    toEnd: actual.length,
  });
  const unchecked = (title: string, value = file): Edit =>
    whole(ladderOf(value, vague(title, FREE)));
  if (exitStatus) {
    const edits = findEdits({ ...failure, exitStatus: undefined }, ignoreSpace);
    return asOneEdit(edits, ladderOfStatus(failure, exitStatus));
  }
  if (title && kind !== "removed" && expected !== actual) return [unchecked(title)];
  // A title such as `output that is no longer produced: a.js` may be merged with others like it.
  const [general = "", detail] = title?.split(/: (.*)/s) ?? [];
  if (title) return [whole(ladderOf(detail ?? "", rung(title), !!detail && rung(general, FREE)))];
  if (fileChange === "added") return [unchecked("file added")];
  if (fileChange === "deleted") return [whole(single("file deleted"))];
  if (kind === "added") return [unchecked("case added, not yet in the golden", failure.input)];
  if (kind === "removed") return [whole(REMOVED_CASE)];
  if (headerLengths && !binary)
    return inStage(editsOfMoved(failure, headerLengths, ignoreSpace), failure);
  if (binary && !fileChange) {
    const { ladder } = unchecked("bytes changed");
    return inStage(asOneEdit(editsBetween(expected, actual, {}), ladder), failure);
  }
  const edits = binary
    ? [unchecked("binary file changed")]
    : inStage(editsBetween(expected, actual, { ignoreSpace, path: file }), failure);
  return fileChange === "renamed"
    ? [{ ladder: single("file renamed"), from: 0, fromEnd: 0, to: 0, toEnd: 0 }, ...edits]
    : edits;
}

function inStage(edits: readonly Edit[], { stage }: Failure): readonly Edit[] {
  if (stage !== undefined) for (const edit of edits) edit.ladder = withinStage(edit.ladder, stage);
  return edits;
}

/** Makes all of a case's edits count as one, while a diff can still mark each changed word. */
function asOneEdit(edits: readonly Edit[], ladder: Ladder): Edit[] {
  return edits.map((edit, at) => ({ ...edit, ladder, isOtherHalf: at > 0 }));
}

/**
 * A change of exit status is a kind of its own, such as `exit status 0 → 1`. It covers whatever
 * else has changed in the case, so the kind is unchecked if anything has.
 */
function ladderOfStatus(failure: Failure, status: NonNullable<Failure["exitStatus"]>): Ladder {
  const meaning = shellMeaningOf(status.actual);
  const before =
    status.expected === undefined
      ? "new case with exit status"
      : `exit status ${status.expected} →`;
  const title = `${before} ${status.actual}${meaning ? ` (${meaning})` : ""}`;
  const [old, fresh] = [
    failure.expected.replace(STATUS_LINE, ""),
    failure.actual.replace(STATUS_LINE, ""),
  ];
  if (old === fresh) return ladderOf("the same output", rung(title));
  const known = new Set(old.split("\n")).add("[stderr]");
  const news = fresh.split("\n").find((line) => !known.has(line) && line.trim() !== "");
  return ladderOf(news?.trim() ?? "less output", rung(title, FREE));
}

/**
 * Returns the differences between the expected and actual text of a case that has moved or has a
 * new input.
 *
 * With a new input, each text starts with an `Input: …` header. The header's length is `from` in
 * `expected`, and `to` in `actual`. The headers are compared separately from the outputs, so that a
 * change of output is described just as it would be in any other case.
 */
function editsOfMoved(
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
