import type { Failure } from "../api/report.js";
import { offsetBy, withoutSpace } from "../changes/diff.js";
import { editsBetween } from "../changes/edits.js";
import { type Edit, FREE, type Ladder, ladderOf, single, vague } from "../changes/ladder.js";
import { type Block, blocksOf } from "../changes/rows.js";

const REMOVED_CASE = single("case removed, but still in the golden");
const MOVED_CASE = single("case moved, with the same input and output");

/** The edits of a shorter text are kept only on request, since a run may have a million such texts. */
const KEPT_LENGTH = 500;
const kept = new WeakMap<Failure, readonly Edit[]>();
/** Blocks take some ten times the memory of their texts, so only the latest are kept, up to these limits. */
const KEPT_DIFFS = { count: 16, length: 2_000_000 };
const keptBlocks = new Map<Failure, readonly Block[]>();

export function editsOf(failure: Failure, ignoreSpace: boolean): readonly Edit[] {
  const edits = kept.get(failure) ?? findEdits(failure, ignoreSpace);
  if (isLong(failure)) keepEdits(failure, edits);
  return edits;
}

/** Has `editsOf` give these edits from now on, and not find them again. */
export function keepEdits(failure: Failure, edits: readonly Edit[]): void {
  kept.set(failure, edits);
}

function isLong({ expected, actual }: Failure): boolean {
  return Math.max(expected.length, actual.length) >= KEPT_LENGTH;
}

/** A case or a file that comes or goes is all one edit. */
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

/** The input and the output are compared apart, so that an edit of the output has the same kind as in any other case. */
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

export function blocksIn(failure: Failure, ignoreSpace: boolean): readonly Block[] {
  const blocks = keptBlocks.get(failure) ?? findBlocks(failure, ignoreSpace);
  if (isLong(failure)) keptBlocks.set(failure, blocks);
  for (const oldest of keptBlocks.keys())
    if (oldest !== failure && keepsTooMuch()) keptBlocks.delete(oldest);
  return blocks;
}

function findBlocks(failure: Failure, ignoreSpace: boolean): readonly Block[] {
  const { expected, actual } = failure;
  // A case can fail under `-w` with only white space changed, as when its input is respaced.
  const hidesSpace = ignoreSpace && withoutSpace(expected) !== withoutSpace(actual);
  return blocksOf(expected, actual, editsOf(failure, ignoreSpace), hidesSpace);
}

function keepsTooMuch(): boolean {
  let length = 0;
  for (const { expected, actual } of keptBlocks.keys()) length += expected.length + actual.length;
  return keptBlocks.size > KEPT_DIFFS.count || length > KEPT_DIFFS.length;
}
