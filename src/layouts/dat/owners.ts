// Decides which case owns each *piece* of a golden. A piece runs from one `Input:` header to the
// next. For example, if the golden has pieces for `a`, `b` and `c`, and the cases are now `a` and
// `c`, the owners are [0, UNCLAIMED, 1].
//
// The headers are the only evidence, and they can mislead: two cases can have the same input, a
// case's output can look like a header, and a stage can use `echo` to put any text in a header.
//
// Each case makes a *claim* for the header that it expects, and an *inner claim* for each part of
// its output that looks like a header. The claims are matched to the pieces in order, as a diff
// matches lines. The resulting list of owners is a *reading*.
//
// Several readings are made: forwards and backwards, and with and without the inner claims. The
// most likely one is used, and a case is *disputed* if another reading gives it different pieces.
// For example, if the golden has two pieces for `x` and only one case `x` is left, reading forwards
// gives it the first piece and reading backwards the second, so that case is disputed.

import { align } from "../../changes/align.js";
import { countsOf } from "../../plain/counting.js";
import { headerFor, headerOf, inputOf, piecesOf } from "../transcript.js";

/** Stands in for a case index when a part of the golden belongs to no case. */
export const UNCLAIMED = -1;

/** What is needed about this run's cases to match them to the golden's entries. */
export interface CasesToAlign {
  readonly length: number;
  inputAt(index: number): string;
  /** Returns the case's `Input:` header, or the header it would have if it had printed an entry. */
  headerAt(index: number): string;
  /**
   * Returns the case's new entry: its `Input:` header and output. That is "" if the stage left the
   * case out of the golden by returning `quiet`, and undefined if the case did not run.
   */
  entryAt(index: number): string | undefined;
  /** Whether the case is marked or has `want` lines. Such a case usually has no entry. */
  isHandWritten(index: number): boolean;
  /** Whether the case has `want` lines. An entry of its own is stale, and an update deletes it. */
  hasWants(index: number): boolean;
  /** Whether the case is marked `skip`, and has no `want` lines to take the place of an entry. */
  isSkipped(index: number): boolean;
  /**
   * True if there is no way to know the case's `Input:` header. That happens when the stage chooses
   * the text of its headers (by returning `echo`), but this case was skipped or failed, so nothing
   * was chosen for it.
   */
  hasUnknownHeader(index: number): boolean;
}

export interface Pieces {
  readonly length: number;
  at(position: number): string;
}

export interface Ownership {
  /**
   * For each piece of the golden (the text from one `Input:` header to the next), the index of the
   * case that it belongs to, or UNCLAIMED if there is none. The case indexes never decrease.
   */
  readonly owners: ArrayLike<number>;
  /** The cases for which another plausible matching would pick different text in the golden. */
  readonly disputed: ReadonlySet<number>;
}

/**
 * An `Input:` header to look for in the golden. `index` is the case that it comes from, and `key`
 * is the header, normalised for comparison. An undefined key matches nothing.
 */
interface Claim {
  readonly index: number;
  readonly key: string | undefined;
  /** True if this is not the case's real header, but a part of its output that looks like one. */
  readonly isInner?: boolean;
}

/**
 * Decides which case each piece of the golden belongs to. A piece is the text from one `Input:`
 * header to the next. `canonical` normalises a header for comparison.
 */
export function findOwners(
  pieces: Pieces,
  cases: CasesToAlign,
  canonical: (header: string) => string,
): Ownership {
  const plain = oneForOne(pieces, cases);
  if (plain) return { owners: plain, disputed: new Set() };

  const keyOf = keyMaker(cases, canonical);
  const keys = Array.from({ length: pieces.length }, (_, position) => keyOf(pieces.at(position)));
  const [headers, byHeaders] = bestReading(cases, keys, keyOf);
  const withInner = withInnerClaims(headers, byHeaders, cases, keyOf);
  const [owners, ...alternatives] = plausibleReadings(headers, withInner, byHeaders, keys);
  return {
    owners: withEntriesOfSilentCases(owners, keys, headers, cases),
    disputed: disputedCases(owners, alternatives),
  };
}

/**
 * Returns the cases' real `Input:` headers, each followed by any parts of that case's output that
 * look like headers. Those are added only for the cases in `owners`, which have text in the golden.
 */
function withInnerClaims(
  headers: readonly Claim[],
  owners: readonly number[],
  cases: CasesToAlign,
  keyOf: (text: string) => string,
): Claim[] {
  const owning = new Set(owners);
  return headers.flatMap((claim) =>
    owning.has(claim.index) ? [claim, ...innerClaims(cases, claim.index, keyOf)] : claim,
  );
}

/**
 * Returns the plausible ways to match the golden's `Input:` headers to cases, most likely first.
 * Each is a list with one case index per header. `byHeaders` is the one that ignores any output
 * that merely looks like a header.
 */
function plausibleReadings(
  headers: readonly Claim[],
  withInner: readonly Claim[],
  byHeaders: number[],
  keys: readonly string[],
): [number[], ...number[][]] {
  if (withInner.length === headers.length) return [byHeaders, read(headers, keys, "backwards")];
  const byAll = read(withInner, keys, "forwards");
  // A case's output can contain a line that looks like an `Input:` header. `byAll` allows for such
  // lines, and `byHeaders` does not. If `byHeaders` leaves some of the golden's headers unmatched,
  // they are most likely such lines, so prefer `byAll`.
  if (byHeaders.includes(UNCLAIMED)) return [byAll, read(withInner, keys, "backwards")];
  return [byHeaders, read(headers, keys, "backwards"), byAll];
}

/**
 * Returns the cases whose text in the golden is in doubt, because one of the `alternatives` would
 * give them different text than `owners` does.
 */
function disputedCases(owners: readonly number[], alternatives: readonly number[][]): Set<number> {
  return new Set(
    alternatives.flatMap((other) =>
      owners.flatMap((owner, at) => (owner === other[at] ? [] : [owner, other[at] ?? UNCLAIMED])),
    ),
  );
}

/**
 * The fast path for the usual situation, where the golden has exactly the cases' `Input:` headers,
 * in order. Returns the case index for each header, or undefined if the headers differ in any way.
 */
function oneForOne(pieces: Pieces, cases: CasesToAlign): Int32Array | undefined {
  const owners = new Int32Array(pieces.length);
  let position = 0;
  for (let index = 0; index < cases.length; index++) {
    if (cases.entryAt(index) === "" || cases.hasWants(index)) continue;
    if (position < pieces.length && headerOf(pieces.at(position)) === cases.headerAt(index))
      owners[position++] = index;
    else if (!cases.isHandWritten(index)) return undefined;
  }
  return position === pieces.length ? owners : undefined;
}

/**
 * Returns a function that gives the key by which an entry is matched to a case. The key is normally
 * the entry's whole `Input:` header.
 *
 * The header of a multi-line input continues on lines that start with `  ...:`. If a case's output
 * also starts with `  ...:`, there is no telling where the header ends. Only the header's first
 * line is then used as the key.
 */
function keyMaker(
  cases: CasesToAlign,
  canonical: (header: string) => string,
): (text: string) => string {
  const firstLineOf = (header: string): string =>
    header.slice(0, header.indexOf("\n", header.indexOf("Input:")) + 1);
  const runOn = new Set<string>();
  for (let index = 0; index < cases.length; index++) {
    const [entry, header] = [cases.entryAt(index), cases.headerAt(index)];
    if (entry && headerOf(entry).length > header.length) runOn.add(canonical(firstLineOf(header)));
  }
  return (text) => {
    const header = headerOf(text);
    const short = runOn.size > 0 ? canonical(firstLineOf(header)) : undefined;
    return short !== undefined && runOn.has(short) ? short : canonical(header);
  };
}

/**
 * Matches the cases' `Input:` headers to those in the golden. Returns the headers that were looked
 * for, and the case index for each of the golden's headers.
 *
 * A `todo` or `skip` case often has no entry. So if it shares a header with ordinary cases, the
 * first attempt gives them priority. If some entries remain unmatched, a second attempt treats both
 * kinds of case alike. The second result is used only if it matches more entries.
 */
function bestReading(
  cases: CasesToAlign,
  keys: readonly string[],
  keyOf: (text: string) => string,
): [claims: Claim[], owners: number[]] {
  const countUnclaimed = (owners: readonly number[]): number =>
    owners.filter((owner) => owner === UNCLAIMED).length;
  const sparing = outerClaims(cases, keys, keyOf);
  const owners = read(sparing, keys, "forwards");
  const holdsBack = ({ index, key }: Claim): boolean =>
    key === undefined && cases.isHandWritten(index) && !cases.hasWants(index);
  if (countUnclaimed(owners) === 0 || !sparing.some(holdsBack)) return [sparing, owners];
  const eager = sparing.map((claim) =>
    holdsBack(claim) ? { ...claim, key: keyOf(cases.headerAt(claim.index)) } : claim,
  );
  const others = read(eager, keys, "forwards");
  return countUnclaimed(others) < countUnclaimed(owners) ? [eager, others] : [sparing, owners];
}

/**
 * Returns the `Input:` header to look for in the golden for each case.
 *
 * Some cases need not have an entry: `todo` and `skip` cases, and those that the stage leaves out
 * of the golden by returning `quiet`. Ordinary cases come first. For example, if an ordinary case
 * and a `todo` both have the input `x`, the `todo` looks for `Input: x` only if the golden has that
 * header twice. Cases with `want` lines come last. A case that looks for no header gets an undefined `key`.
 */
function outerClaims(
  cases: CasesToAlign,
  keys: readonly string[],
  keyOf: (text: string) => string,
): Claim[] {
  const firm = Array.from({ length: cases.length }, (_, index) =>
    cases.entryAt(index) === "" || cases.isHandWritten(index)
      ? undefined
      : keyOf(cases.headerAt(index)),
  );
  const [found, needed] = [countsOf(keys), countsOf(firm)];
  const optional = countsOf(
    firm.flatMap((key, index) =>
      key || cases.hasWants(index) ? [] : keyOf(cases.headerAt(index)),
    ),
  );
  const takenBefore = (index: number, key: string): number =>
    (needed.get(key) ?? 0) + (cases.hasWants(index) ? (optional.get(key) ?? 0) : 0);
  const spareKeyOf = (index: number): string | undefined =>
    [cases.headerAt(index), headerFor(cases.inputAt(index))]
      .map(keyOf)
      .find((key) => (found.get(key) ?? 0) > takenBefore(index, key));
  return firm.map((key, index) => ({ index, key: key ?? spareKeyOf(index) }));
}

/** Returns the parts of the case's output that look like `Input:` headers. */
function innerClaims(cases: CasesToAlign, index: number, keyOf: (text: string) => string): Claim[] {
  const entry = cases.entryAt(index);
  if (!entry?.includes("Input:", cases.headerAt(index).length)) return [];
  return piecesOf(entry)
    .slice(1)
    .map((piece) => ({ index, key: keyOf(piece), isInner: true }));
}

/**
 * Matches the `Input:` headers in the new output (`claims`) to those in the golden (`keys`),
 * working in the given direction. Returns the case index for each of the golden's headers.
 *
 * Output can itself look like a header. Suppose that a case used to print the line `Input: 1`, and
 * now prints `Input: 2`. The golden's `Input: 1` then matches nothing. It is assigned to that case,
 * as old output, so that it is not reported as a removed case.
 */
function read(
  claims: readonly Claim[],
  keys: readonly string[],
  direction: "forwards" | "backwards",
): number[] {
  const turn = <T>(items: readonly T[]): readonly T[] =>
    direction === "forwards" ? items : items.toReversed();
  const claimAt = keys.map((): Claim | undefined => undefined);
  const turned = turn(claims);
  for (const [left, right] of align(
    turned.map(({ key }) => key),
    turn(keys),
  ))
    if (left !== undefined && right !== undefined) claimAt[right] = turned[left];

  const met = new Set(claimAt);
  const unmet = countsOf(
    claims.flatMap((claim) => (claim.isInner && !met.has(claim) ? claim.index : [])),
  );

  const owners: number[] = [];
  let [current, currentAt] = [UNCLAIMED, 0];
  for (const [position, claim] of turn(claimAt).entries()) {
    if (claim && !claim.isInner) [current, currentAt] = [claim.index, position];
    const isInner = claim ? claim.index === current : (unmet.get(current) ?? 0) > 0;
    if (!claim && isInner) unmet.set(current, (unmet.get(current) ?? 0) - 1);
    owners.push(UNCLAIMED);
    // A case's text must be contiguous, so it also gets any unmatched text between its own parts.
    for (; isInner && currentAt <= position; currentAt++) owners[currentAt] = current;
  }
  return owners;
}

/**
 * Finds the entries of cases whose `Input:` header is unknown, so that an update does not delete
 * them. A header is unknown if the stage normally chooses its text, but the case was skipped or
 * failed. Such a case is given an unmatched entry that lies where its own entry should be.
 */
function withEntriesOfSilentCases(
  given: readonly number[],
  keys: readonly string[],
  claims: readonly Claim[],
  cases: CasesToAlign,
): number[] {
  const owners = [...given];
  const owning = new Set(owners);
  const ofMovedCases = new Set(
    claims.filter(({ index }) => !owning.has(index)).map(({ key }) => key),
  );
  const hasNoUse = (index: number): boolean => !owning.has(index) && !cases.hasUnknownHeader(index);
  let next = 0;
  for (const [position, owner] of given.entries()) {
    if (owner !== UNCLAIMED) next = owner + 1;
    if (owner !== UNCLAIMED || ofMovedCases.has(keys[position])) continue;
    // A stage can choose the text of a case's `Input:` header. It may have done so only for a case
    // that is now skipped, in which event this run cannot know that the header differs from the
    // input. So give an unmatched entry to a skipped case if the entry is where that case's should
    // be, and its header resembles the case's input.
    const isAlone =
      given[position + 1] !== UNCLAIMED && (owning.has(next + 1) || next + 1 === cases.length);
    const isInItsPlace =
      cases.isSkipped(next) && !owning.has(next) && (isAlone || cases.isSkipped(next + 1));
    if (isInItsPlace && mayBeEchoOf(cases.inputAt(next), inputOf(keys[position] ?? ""))) {
      owners[position] = next++;
      continue;
    }
    while (next < cases.length && hasNoUse(next)) next++;
    if (next < cases.length && !owning.has(next)) owners[position] = next++;
  }
  return owners;
}

/**
 * Whether `shown`, the text after `Input:` in a golden, could be the stage's own way of displaying
 * `input`. It could if either text contains all the words of the other. For example, a stage might
 * show the input `add 1 2` as just `add`. But `add 1 3` is more likely the old input of a case that
 * has since been edited.
 */
function mayBeEchoOf(input: string, shown: string): boolean {
  const [fewer = [], more = []] = [input, shown]
    .map((text): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [])
    .sort((a, b) => a.length - b.length);
  return fewer.length > 0 && fewer.every((word) => more.join(" ").includes(word));
}
