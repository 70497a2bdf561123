// Compares two texts as flat sequences of tokens, ignoring brackets and quotes. This is the
// fallback for changes that a comparison of trees describes badly: text that is wrapped at
// different words, or moved into or out of a block.
//
// For example, when "say it in⏎other words" becomes "say it⏎in other words", both lines have
// changed, but the sequence of tokens has not. Only a line break has moved.

import { diffItems, type Hunk, offsetBy } from "./diff.js";
import { isAllThatIsLeft } from "./matching.js";
import { type Atom, tokenize } from "./tokens.js";

/**
 * If changed lines keep less than this fraction of their tokens (counted on the shorter side), they
 * are treated as replaced outright instead of edited.
 */
const LEAST_KEPT = 0.5;
const MAX_LENGTH = 20_000;

export interface FlatDiff {
  readonly old: readonly Atom[];
  readonly fresh: readonly Atom[];
  /** The ranges that differ, as token indexes. The tokens outside them are paired in order. */
  readonly hunks: readonly Hunk[];
  /** The total number of characters in the tokens that differ, on both sides. */
  readonly cost: number;
}

/**
 * Diffs `span` line by line, and then token by token within the changed lines. Digits are ignored.
 * Returns undefined if the span is longer than `MAX_LENGTH`, to keep the total work linear.
 */
export function flatDiff(before: string, after: string, span: Hunk): FlatDiff | undefined {
  if (span.fromEnd - span.from + span.toEnd - span.to > MAX_LENGTH) return undefined;
  const old = tokenize(before, span.from, span.fromEnd, { hasStrings: false });
  const fresh = tokenize(after, span.to, span.toEnd, { hasStrings: false });
  const [oldLines, freshLines] = [linesOf(old), linesOf(fresh)];
  const hunks = diffItems(oldLines.keys, freshLines.keys).flatMap((lines): Hunk[] => {
    const [from = 0, fromEnd = 0] = [oldLines.starts[lines.from], oldLines.starts[lines.fromEnd]];
    const [to = 0, toEnd = 0] = [freshLines.starts[lines.to], freshLines.starts[lines.toEnd]];
    const parts = diffItems(shapesOf(old.slice(from, fromEnd)), shapesOf(fresh.slice(to, toEnd)));
    const kept = parts.reduce((left, part) => left - (part.fromEnd - part.from), fromEnd - from);
    const isReplaced = kept < LEAST_KEPT * Math.min(fromEnd - from, toEnd - to);
    if (isReplaced || isAllThatIsLeft(old.slice(from, fromEnd), fresh.slice(to, toEnd)))
      return [{ from, fromEnd, to, toEnd }];
    return parts.map((part) => offsetBy(part, from, to));
  });
  const lengthOf = (tokens: readonly Atom[]): number =>
    tokens.reduce((sum, { start, end }) => sum + end - start, 0);
  const cost = hunks.reduce(
    (sum, { from, fromEnd, to, toEnd }) =>
      sum + lengthOf(old.slice(from, fromEnd)) + lengthOf(fresh.slice(to, toEnd)),
    0,
  );
  return { old, fresh, hunks, cost };
}

function shapesOf(tokens: readonly Atom[]): number[] {
  return tokens.map(({ shape }) => shape);
}

/**
 * Groups tokens into lines. `starts` holds the index of each line's first token, followed by the
 * total number of tokens. `keys` holds a string to compare each line by.
 */
function linesOf(tokens: readonly Atom[]): { starts: number[]; keys: string[] } {
  const starts = tokens.flatMap(({ startsLine }, at) => (startsLine || at === 0 ? at : []));
  const keys = starts.map((start, line) => shapesOf(tokens.slice(start, starts[line + 1])).join());
  return { starts: [...starts, tokens.length], keys };
}
