// Which case each piece of a golden belongs to.
//
// A golden has no marks but its headers, and output can look like a header, inputs can repeat, and
// a stage can echo what it likes. So the pieces are matched to the cases in each way that is
// plausible. The best reading stands, and a case's text is certain only if the others agree on it.

import { align } from "../../changes/align.js";
import { countsOf } from "../../files/counting.js";
import { headerFor, headerOf, inputOf, piecesOf } from "../transcript.js";

/** The owner of a piece that no case claims. */
export const UNCLAIMED = -1;

/** What is known of the cases of this run. */
export interface CasesToAlign {
  readonly length: number;
  inputAt(index: number): string;
  /** The header that it has, or would have had. */
  headerAt(index: number): string;
  /** Empty if it was quiet, and undefined if it did not run. */
  entryAt(index: number): string | undefined;
  /** It may well have no entry in the golden. */
  isMarked(index: number): boolean;
  isSkipped(index: number): boolean;
  /** Its stage uses `echo`, and it was skipped or has failed, so its header may be any. */
  hasUnknownHeader(index: number): boolean;
}

export interface Pieces {
  readonly length: number;
  at(position: number): string;
}

export interface Ownership {
  /** For each piece. They never go down, but for unclaimed pieces. */
  readonly owners: ArrayLike<number>;
  /** The cases on whose text the readings differ. */
  readonly disputed: ReadonlySet<number>;
}

/** Something in the output that a piece of the golden could stand for. */
interface Claim {
  readonly index: number;
  readonly key: string | undefined;
  /** It is output that looks like a header. */
  readonly isInner?: boolean;
}

/** `canonical` gives the form in which headers are compared. */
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

/** Adds a claim for each line of output that looks like a header, if its case has an entry. */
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

/** The reading to use, and then the other plausible ones. `byHeaders` is the reading without inner claims. */
function plausibleReadings(
  headers: readonly Claim[],
  withInner: readonly Claim[],
  byHeaders: number[],
  keys: readonly string[],
): [number[], ...number[][]] {
  if (withInner.length === headers.length) return [byHeaders, read(headers, keys, "backwards")];
  const byAll = read(withInner, keys, "forwards");
  // Pieces that no header claims are most likely output that looks like a header.
  if (byHeaders.includes(UNCLAIMED)) return [byAll, read(withInner, keys, "backwards")];
  return [byHeaders, read(headers, keys, "backwards"), byAll];
}

/** The cases that gain or lose a piece in some other reading. */
function disputedCases(owners: readonly number[], alternatives: readonly number[][]): Set<number> {
  return new Set(
    alternatives.flatMap((other) =>
      owners.flatMap((owner, at) => (owner === other[at] ? [] : [owner, other[at] ?? UNCLAIMED])),
    ),
  );
}

/** The usual state of things, and quick to see: the golden has the cases' headers, and no others. */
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

/** Where a case's output looks like more of its input, only the first line of a header can count. */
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

/** A marked case may have no entry, so it leaves one to another case, unless that would leave more unclaimed. */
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

/** A quiet or a marked case claims an entry only if the golden has more than the other cases need. */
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

function innerClaims(cases: CasesToAlign, index: number, keyOf: (text: string) => string): Claim[] {
  const entry = cases.entryAt(index);
  if (!entry?.includes("Input:", cases.headerAt(index).length)) return [];
  return piecesOf(entry)
    .slice(1)
    .map((piece) => ({ index, key: keyOf(piece), isInner: true }));
}

/** Each piece's owner. A case that prints what looks like a header gets the next piece that nothing matches. */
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
    // A case's text is in one piece, so it takes the unclaimed pieces between its own too.
    for (; isInner && currentAt <= position; currentAt++) owners[currentAt] = current;
  }
  return owners;
}

/** The entry of a case that could not tell its header would seem removed, and an update would drop it. */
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
    // The only case that returns an `echo` may be skipped, so that the stage is not seen to use any.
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

/** An echo adds to its input or takes from it, as `x<TAB>y` does. One that swaps a word is a reworded case. */
function mayBeEchoOf(input: string, shown: string): boolean {
  const [fewer = [], more = []] = [input, shown]
    .map((text): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [])
    .sort((a, b) => a.length - b.length);
  return fewer.length > 0 && fewer.every((word) => more.join(" ").includes(word));
}
