// Pairs cases that have gone with cases that have come, as git does to find renamed files.
//
//     gone        come
//     print 1     say 2       "print 2" pairs with "say 2", which is similar
//     print 2     1 + 1       "1 + 1" pairs with its equal
//     1 + 1       end         "print 1" and "end" are unlike, and stay unpaired
//
// Equal texts are paired first. Each text that is left is compared with only a few others: those
// in the same place, and those that share its rarest words. So the time grows linearly.

import { countsOf, groupBy } from "../files/counting.js";
import { commonEnds } from "./diff.js";

export interface Candidate {
  /** What is compared: the case's input, or its output if the old input is not known. */
  readonly text: string;
  /** Of two equally similar candidates, the one with the same output is preferred. */
  readonly output: string | undefined;
  /** Candidates with the same value stand between the same two unchanged cases. */
  readonly place: string;
  /** True if a wrong partner would do harm, so that one from another place must be very similar. */
  readonly needsCloseMatch?: boolean;
}

/** A candidate, prepared for the search for a similar one. */
interface Profile<T> {
  readonly candidate: T;
  readonly position: number;
  readonly tokens: ReadonlyMap<string, number>;
  /** The tokens in order, without those that seem to have been renamed everywhere. */
  readonly shape: string;
}

const MIN_SIMILARITY = 0.5;
const CLOSE_SIMILARITY = 0.75;
/** What is added to the similarity, to choose among the candidates that are similar enough. */
const BONUS = { place: 0.25, shape: 0.2, output: 0.1 };
/** Candidates are looked up by this many of a text's rarest features, and this far to each side. */
const SEARCH = { features: 3, reach: 2, rounds: 3 };
/** A token that is this many times as common on one side as on the other has been renamed. */
const RENAMED_RATIO = 4;
const MAX_COMPARED_LENGTH = 20_000;
const WORD = /[\p{L}\p{N}_]/u;

const EQUALITY_KEYS: readonly ((candidate: Candidate) => string)[] = [
  ({ text, output, place }) => `${place}\0${text}\0${output}`,
  ({ text, output }) => `${text}\0${output}`,
  ({ text }) => text,
];

/** For each new candidate that has a partner, that partner. */
export function findRenames<Old extends Candidate, New extends Candidate>(
  gone: readonly Old[],
  come: readonly New[],
): Map<New, Old> {
  const [partners, unpaired] = [new Map<New, Old>(), new Set(gone)];
  const waiting = (): New[] => come.filter((each) => !partners.has(each));
  const pair = (fresh: New, old: Old | undefined): void => {
    if (old && !partners.has(fresh) && unpaired.delete(old)) partners.set(fresh, old);
  };
  for (const keyOf of EQUALITY_KEYS) {
    const equals = groupBy([...unpaired].reverse(), keyOf);
    for (const fresh of waiting()) pair(fresh, equals.get(keyOf(fresh))?.pop());
  }
  // A candidate whose few possible partners were all taken gets others in the next round.
  for (let round = 0; round < SEARCH.rounds && unpaired.size > 0; round++) {
    const before = partners.size;
    for (const { fresh, old } of similarPairs([...unpaired], waiting())) pair(fresh, old);
    if (partners.size === before) break;
  }
  return partners;
}

/** Possible pairs, the best first. A candidate may be in several. */
function similarPairs<Old extends Candidate, New extends Candidate>(
  gone: readonly Old[],
  come: readonly New[],
): { old: Old; fresh: New }[] {
  const [oldTokens, newTokens] = [gone.map(tokensOf), come.map(tokensOf)];
  const countTexts = (tokens: readonly string[][]): Map<string, number> =>
    countsOf(tokens.flatMap((own) => [...new Set(own)]));
  const [oldCounts, newCounts] = [countTexts(oldTokens), countTexts(newTokens)];
  const isKept = (token: string): boolean => {
    const [before, after] = [oldCounts.get(token) ?? 0, newCounts.get(token) ?? 0];
    const isInOneText = before + after === 1;
    return isInOneText || Math.max(before, after) < RENAMED_RATIO * Math.min(before, after);
  };
  const profiles = <T>(candidates: readonly T[], tokens: readonly string[][]): Profile<T>[] =>
    candidates.map((candidate, position) => {
      const own = tokens[position] ?? [];
      return { candidate, position, tokens: countsOf(own), shape: own.filter(isKept).join(" ") };
    });

  const index = new Map<string, { profiles: Profile<Old>[]; lookups: number }>();
  for (const profile of profiles(gone, oldTokens)) {
    for (const feature of featuresOf(profile)) {
      if (!index.has(feature)) index.set(feature, { profiles: [], lookups: 0 });
      index.get(feature)?.profiles.push(profile);
    }
  }
  const pairs = profiles(come, newTokens).flatMap((fresh) => {
    const [inPlace, ...others] = featuresOf(fresh).map((feature) => index.get(feature));
    const found = others.filter((list) => list !== undefined);
    const rarest = found.sort((a, b) => a.profiles.length - b.profiles.length);
    // The nth new candidate with a feature is compared with the old ones around the nth that have it.
    const nearby = [inPlace ?? [], rarest.slice(0, SEARCH.features)].flat().flatMap((list) => {
      const nth = Math.min(list.lookups, list.profiles.length - 1);
      return list.profiles.slice(Math.max(0, nth - SEARCH.reach), nth + SEARCH.reach + 1);
    });
    for (const list of [inPlace ?? [], found].flat()) list.lookups++;
    return Array.from(new Set(nearby), (old) => ({
      old: old.candidate,
      fresh: fresh.candidate,
      score: scoreOf(old, fresh),
      distance: Math.abs(old.position - fresh.position),
    })).filter(({ score }) => score > 0);
  });
  return pairs.sort((a, b) => b.score - a.score || a.distance - b.distance);
}

function tokensOf({ text }: Candidate): string[] {
  const start = text.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  return start.match(/[\p{L}\p{N}_]+|\S/gu) ?? [];
}

/** The keys under which a candidate is looked up. The first is its place. */
function featuresOf({ candidate, tokens, shape }: Profile<Candidate>): string[] {
  return [`place ${candidate.place}`, `shape ${shape}`, ...tokens.keys()];
}

/** It is 0 if the two are not similar enough to be a pair. */
function scoreOf(old: Profile<Candidate>, fresh: Profile<Candidate>): number {
  const [before, after] = [old.candidate, fresh.candidate];
  const similarity = sharedTokens(old.tokens, fresh.tokens);
  if (similarity < MIN_SIMILARITY && !differInOneWord(before.text, after.text)) return 0;
  const isInPlace = before.place === after.place;
  const hasSameShape = old.shape !== "" && old.shape === fresh.shape;
  const isClose = isInPlace || hasSameShape || similarity >= CLOSE_SIMILARITY;
  if (after.needsCloseMatch && !isClose) return 0;
  return (
    Math.max(similarity, MIN_SIMILARITY - BONUS.output) +
    (isInPlace ? BONUS.place : 0) +
    (hasSameShape ? BONUS.shape : 0) +
    (before.output === after.output ? BONUS.output : 0)
  );
}

/** Short texts such as `f(count)` and `f(counts)` share few tokens, but most of their characters. */
function differInOneWord(a: string, b: string): boolean {
  const [head, tail] = commonEnds(a, b);
  const differing = a.slice(head, a.length - tail) + b.slice(head, b.length - tail);
  return !/\s/.test(differing) && differing.length < 2 * (head + tail);
}

/** The share of their tokens that two texts have in common. Punctuation counts half as much as a word. */
function sharedTokens(a: ReadonlyMap<string, number>, b: ReadonlyMap<string, number>): number {
  let [shared, total] = [0, 0];
  for (const [own, other] of [
    [a, b],
    [b, a],
  ] as const) {
    for (const [token, count] of own) {
      const weight = WORD.test(token) ? 2 : 1;
      shared += weight * Math.min(count, other.get(token) ?? 0);
      total += weight * count;
    }
  }
  return total > 0 ? shared / total : 0;
}
