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

/** The value in `owners` for a piece of the golden that belongs to no case. */
export const UNCLAIMED = -1;

/** What is needed about this run's cases to match them to the golden's entries. */
export interface CasesToAlign {
  readonly length: number;
  inputAt(index: number): string;
  /** Returns the case's `Input:` header, or the header it would have if it had printed an entry. */
  headerAt(index: number): string;
  /**
   * Returns the case's new entry (its header and output). That is "" if the case returned `quiet`,
   * and undefined if it did not run.
   */
  entryAt(index: number): string | undefined;
  /** Whether the case is marked `todo` or `skip`. Such a case often has no entry in the golden. */
  isMarked(index: number): boolean;
  isSkipped(index: number): boolean;
  /**
   * True if the case's header could be anything: its stage uses `echo` to choose headers, but this
   * case was skipped or failed before it could return one.
   */
  hasUnknownHeader(index: number): boolean;
}

export interface Pieces {
  readonly length: number;
  at(position: number): string;
}

export interface Ownership {
  /** The index of the case that owns each piece. Apart from UNCLAIMED, they never decrease. */
  readonly owners: ArrayLike<number>;
  /** The cases that would own different pieces under another plausible matching. */
  readonly disputed: ReadonlySet<number>;
}

/**
 * A header in the new output, which a piece of the golden may match. `index` is the case that
 * printed it, and `key` is the header in comparable form. An undefined key matches nothing.
 */
interface Claim {
  readonly index: number;
  readonly key: string | undefined;
  /** True if this is not the case's real header, but a part of its output that looks like one. */
  readonly isInner?: boolean;
}

/**
 * Decides which case owns each piece of the golden. `canonical` converts a header to the form in
 * which headers are compared.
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
 * Returns the claims in `headers`, plus a claim for each part of a case's output that looks like a
 * header. Only cases that own a piece of the golden get these extra claims.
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
 * Returns the most likely reading (a list of each piece's owner), followed by the other plausible
 * ones. `byHeaders` is the reading that uses only the cases' real headers.
 */
function plausibleReadings(
  headers: readonly Claim[],
  withInner: readonly Claim[],
  byHeaders: number[],
  keys: readonly string[],
): [number[], ...number[][]] {
  if (withInner.length === headers.length) return [byHeaders, read(headers, keys, "backwards")];
  const byAll = read(withInner, keys, "forwards");
  // If the real headers leave pieces unclaimed, those pieces are most likely output that looks like
  // a header, so prefer the reading that accounts for such output.
  if (byHeaders.includes(UNCLAIMED)) return [byAll, read(withInner, keys, "backwards")];
  return [byHeaders, read(headers, keys, "backwards"), byAll];
}

/** Returns the cases that own different pieces in `owners` and in any of the alternatives. */
function disputedCases(owners: readonly number[], alternatives: readonly number[][]): Set<number> {
  return new Set(
    alternatives.flatMap((other) =>
      owners.flatMap((owner, at) => (owner === other[at] ? [] : [owner, other[at] ?? UNCLAIMED])),
    ),
  );
}

/**
 * The fast path for the usual situation, where the golden has exactly the cases' headers, in order.
 * Returns each piece's owner, or undefined if the headers differ in any way.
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
 * Returns a function that computes the key by which an entry is matched: normally its whole header.
 * But output that starts with `  ...:` looks like another line of the header. For a case with such
 * output, only the header's first line is used.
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
 * Matches the cases' real headers to the pieces, and returns the claims with the owners. A `todo`
 * or `skip` case may have no entry, so at first it yields to other cases with the same header. If
 * that leaves pieces unclaimed, a second attempt lets it compete with them, and is used if it
 * leaves fewer unclaimed.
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
 * Returns one claim for each case's real header. A `quiet`, `todo` or `skip` case may have no
 * entry, so its claim gets a key only if the golden has more entries with that header than the
 * other cases need.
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

/** Returns a claim for each part of the case's output that looks like an `Input:` header. */
function innerClaims(cases: CasesToAlign, index: number, keyOf: (text: string) => string): Claim[] {
  const entry = cases.entryAt(index);
  if (!entry?.includes("Input:", cases.headerAt(index).length)) return [];
  return piecesOf(entry)
    .slice(1)
    .map((piece) => ({ index, key: keyOf(piece), isInner: true }));
}

/**
 * Matches the claims to the pieces' keys, starting from the given end, and returns each piece's
 * owner. If a case prints something that looks like a header but matches no piece, that output has
 * probably changed, so the case is given the next unmatched piece instead.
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
    // A case's text must be contiguous, so the case also gets any unclaimed pieces between its own.
    for (; isInner && currentAt <= position; currentAt++) owners[currentAt] = current;
  }
  return owners;
}

/**
 * Gives unclaimed pieces to the cases whose header is unknown, going by position. A case that was
 * skipped or has failed never returned its `echo`, so its entry may have a header that matches
 * nothing. Without this step the entry would look removed, and an update would delete it.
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
    // If the only case that returns an `echo` is skipped, nothing shows that the stage uses `echo`.
    // So a skipped case also gets a piece that is in its position and resembles its input.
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
 * Whether `shown`, the text in a header, could be a stage's `echo` of `input`. It could if one of
 * them contains all the words of the other, as `x<TAB>y` contains `x`. If a word was replaced, the
 * entry more likely belongs to a case that was reworded.
 */
function mayBeEchoOf(input: string, shown: string): boolean {
  const [fewer = [], more = []] = [input, shown]
    .map((text): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [])
    .sort((a, b) => a.length - b.length);
  return fewer.length > 0 && fewer.every((word) => more.join(" ").includes(word));
}
