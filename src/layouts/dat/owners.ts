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
import { countsOf } from "../../files/counting.js";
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
  /** Whether the case is marked `todo` or `skip`. Such a case often has no entry in the golden. */
  isMarked(index: number): boolean;
  isSkipped(index: number): boolean;
  /**
   * True if the case's `Input:` header could be anything. A stage can choose a header's text by
   * returning `echo`. This stage does so, but the case was skipped or failed before it returned.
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
  // If some of the golden's `Input:` lines match no case, they are most likely output that only
  // looks like a header. So prefer `byAll`, the matching that allows for such output.
  if (byHeaders.includes(UNCLAIMED)) return [byAll, read(withInner, keys, "backwards")];
  return [byHeaders, read(headers, keys, "backwards"), byAll];
}

/** Returns the cases that gain or lose text of the golden if an alternative replaces `owners`. */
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
    if (cases.entryAt(index) === "") continue;
    if (position === pieces.length || headerOf(pieces.at(position)) !== cases.headerAt(index))
      return undefined;
    owners[position++] = index;
  }
  return position === pieces.length ? owners : undefined;
}

/**
 * Returns a function that gives the key by which an entry is matched to a case: its `Input:`
 * header. The header of a multi-line input continues on lines that start with `  ...:`. If a case's
 * output starts that way too, the header's end is unclear, so the key is just its first line.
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
 * Matches the cases' `Input:` headers to those in the golden. Returns the headers that it looked
 * for, and the case index for each of the golden's headers.
 *
 * A `todo` or `skip` case may have no entry, so other cases with the same header get priority. If
 * that leaves entries unmatched, it tries again without that priority, and keeps the second result
 * if fewer are left unmatched.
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
  const holdsBack = ({ index, key }: Claim): boolean => key === undefined && cases.isMarked(index);
  if (countUnclaimed(owners) === 0 || !sparing.some(holdsBack)) return [sparing, owners];
  const eager = sparing.map((claim) =>
    holdsBack(claim) ? { ...claim, key: keyOf(cases.headerAt(claim.index)) } : claim,
  );
  const others = read(eager, keys, "forwards");
  return countUnclaimed(others) < countUnclaimed(owners) ? [eager, others] : [sparing, owners];
}

/**
 * Returns the `Input:` header to look for in the golden for each case. A case may have no entry if
 * it is `todo` or `skip`, or if the stage left it out with `quiet`. Its `key` is then undefined,
 * unless the golden has more entries with that header than the other cases need.
 */
function outerClaims(
  cases: CasesToAlign,
  keys: readonly string[],
  keyOf: (text: string) => string,
): Claim[] {
  const firm = Array.from({ length: cases.length }, (_, index) =>
    cases.entryAt(index) === "" || cases.isMarked(index) ? undefined : keyOf(cases.headerAt(index)),
  );
  const [found, needed] = [countsOf(keys), countsOf(firm)];
  const spareKeyOf = (index: number): string | undefined =>
    [cases.headerAt(index), headerFor(cases.inputAt(index))]
      .map(keyOf)
      .find((key) => (found.get(key) ?? 0) > (needed.get(key) ?? 0));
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
 * Matches the headers in the new output (`claims`) to those in the golden (`keys`), working in the
 * given direction. Returns the index of the case that each of the golden's headers belongs to.
 *
 * A case's output may itself contain a line that looks like a header. If the golden has no such
 * line, it has probably changed, so the golden's next unmatched header is taken as its old form.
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
 * Gives the golden's unmatched entries, by position, to cases whose `Input:` header is unknown. A
 * stage can choose a header's text by returning `echo`, but a skipped or failed case returns
 * nothing. Without this step, such a case's entry would match no case, and an update would delete
 * it.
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
    // A stage can change a case's `Input:` header by returning `echo`. If it does so only for a
    // case that is now skipped, this run shows no sign of that. So a skipped case also gets an
    // unmatched entry that is in its position and whose header resembles its input.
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
 * `input`. It could if one of them contains all the words of the other, as `x<TAB>y` contains `x`.
 * If each has a word that the other lacks, `shown` is more likely the old input of an edited case.
 */
function mayBeEchoOf(input: string, shown: string): boolean {
  const [fewer = [], more = []] = [input, shown]
    .map((text): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [])
    .sort((a, b) => a.length - b.length);
  return fewer.length > 0 && fewer.every((word) => more.join(" ").includes(word));
}
