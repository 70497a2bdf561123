// Matches cases that have disappeared with cases that have appeared, much as git detects renamed
// files. This is how a reworded or moved case is linked to its old expected text.
//
//   old         new
//   print 1     say 2       "say 2" is paired with "print 2", which is similar
//   print 2     1 + 1       "1 + 1" is paired with the identical old text
//   1 + 1       end         "end" and "print 1" are not similar, so both stay unpaired
//
// Identical texts are paired first. Comparing all the remaining texts with each other would take
// quadratic time, so each new text is compared with only a few old ones: those at the same place in
// the file, and those that share its rarest words. The resulting pairs are scored by similarity,
// and taken from the best down.

import { countsOf, groupBy } from "../plain/counting.js";
import { commonEnds } from "./diff.js";

export interface Candidate {
  /** The text to compare, which is the case's input. */
  readonly text: string;
  /** The case's output, if known. It breaks ties: a match with the same output is preferred. */
  readonly output: string | undefined;
  /**
   * Identifies the case's position in its file. Two cases have the same `place` if they lie between
   * the same two unchanged cases.
   */
  readonly place: string;
  /**
   * True for a new case that is marked `todo` or `skip`. It inherits the expected text of its match,
   * and no test would notice a wrong one. So the old case must be very similar, or at the same place
   * in the file.
   */
  readonly isMarked?: boolean;
}

/** An old or a new case, with the precomputed data used to search for similar cases. */
interface Profile<T> {
  readonly candidate: T;
  readonly position: number;
  readonly tokens: ReadonlyMap<string, number>;
  /**
   * The text's tokens in order, without those that appear to have been renamed everywhere. If
   * `print` became `say` in many cases, `print x + 1` and `say x + 1` both have the shape `x + 1`.
   */
  readonly shape: string;
}

const MIN_SIMILARITY = 0.5;
const CLOSE_SIMILARITY = 0.75;
/**
 * Bonuses added to the similarity score of an old and a new case, for having the same position in
 * the file (`place`), the same text apart from renamed words (`shape`), or the same `output`. They
 * only rank pairs that are already similar enough.
 */
const BONUS = { place: 0.25, shape: 0.2, output: 0.1 };
const BEST_SCORE = 1 + BONUS.place + BONUS.shape + BONUS.output;
/**
 * Limits on the search for old cases that resemble a new one. An index lists the old cases that
 * have each feature, such as a particular word.
 *
 * - `features`: how many of the new case's features to look up, starting with the rarest
 * - `reach`: how many neighbours to try on each side of the likeliest old case in each list
 * - `rounds`: how many times the whole search may run
 */
const SEARCH = { features: 3, reach: 2, rounds: 3 };
/**
 * Detects a word that was renamed throughout, such as `print` to `say`. A word counts as renamed if
 * it occurs in at least this many times as many old texts as new ones, or the other way round.
 */
const RENAMED_RATIO = 4;
const MAX_COMPARED_LENGTH = 20_000;
const WORD = /[\p{L}\p{N}_]/u;

/** The ways in which an old and a new case can be identical, tried from the strictest down. */
const EQUALITY_KEYS: readonly ((candidate: Candidate) => string)[] = [
  ({ text, output, place }) => `${place}\0${text}\0${output}`,
  ({ text, output }) => `${text}\0${output}`,
  ({ text }) => text,
];

/**
 * Matches cases that have disappeared (`gone`) with identical or similar cases that have appeared
 * (`come`). Returns a map from each new case that found a match to its old case.
 */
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
    // If only the inputs are equal, a marked case goes first, since its text cannot be generated.
    const byNeed = waiting().sort(
      (a, b) => Number(b.isMarked ?? false) - Number(a.isMarked ?? false),
    );
    for (const fresh of byNeed) pair(fresh, equals.get(keyOf(fresh))?.pop());
  }
  // Each new case is compared with only a few old ones, and those may all get paired with other new
  // cases. So repeat the search among the cases that are left.
  for (let round = 0; round < SEARCH.rounds && unpaired.size > 0; round++) {
    const before = partners.size;
    for (const { fresh, old } of similarPairs([...unpaired], waiting())) pair(fresh, old);
    if (partners.size === before) break;
  }
  return partners;
}

/**
 * Returns the pairs of an old and a new case that are similar enough, best first. A case may be in
 * several pairs.
 */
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

  const [olds, news] = [profiles(gone, oldTokens), profiles(come, newTokens)];
  const twins = twinsAmong(olds, news);
  const taken = new Set(twins.values());
  const index = new Map<string, { profiles: Profile<Old>[]; lookups: number }>();
  for (const profile of olds.filter((each) => !taken.has(each))) {
    for (const feature of featuresOf(profile)) {
      if (!index.has(feature)) index.set(feature, { profiles: [], lookups: 0 });
      index.get(feature)?.profiles.push(profile);
    }
  }
  const pairs = news.flatMap((fresh) => {
    const twin = twins.get(fresh);
    if (twin)
      return { old: twin.candidate, fresh: fresh.candidate, score: BEST_SCORE, distance: 0 };
    const [inPlace, ...others] = featuresOf(fresh).map((feature) => index.get(feature));
    const found = others.filter((list) => list !== undefined);
    const rarest = found.sort((a, b) => a.profiles.length - b.profiles.length);
    // Too many old cases may contain a word to try them all. But cases usually keep their order. So
    // the fifth new case with the word, say, is compared only with the fifth old case with it, and
    // a few on either side. Other features are treated in the same way as words.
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

/**
 * Finds the cases that need no search, as most do after a rename. Such a case has exactly one old
 * case with its place, its output and its shape, and the two are similar.
 */
function twinsAmong<Old extends Candidate, New extends Candidate>(
  olds: readonly Profile<Old>[],
  news: readonly Profile<New>[],
): Map<Profile<New>, Profile<Old>> {
  const keyOf = ({ candidate: { place, output }, shape }: Profile<Candidate>): string =>
    `${place}\0${shape}\0${output}`;
  const [byKey, twins] = [groupBy(olds, keyOf), new Map<Profile<New>, Profile<Old>>()];
  for (const [key, [fresh, rival]] of groupBy(news, keyOf)) {
    const [old, alike] = byKey.get(key) ?? [];
    if (old && fresh?.shape && !rival && !alike && scoreOf(old, fresh) > 0) twins.set(fresh, old);
  }
  return twins;
}

function tokensOf({ text }: Candidate): string[] {
  const start = text.slice(0, MAX_COMPARED_LENGTH).toLowerCase();
  return start.match(/[\p{L}\p{N}_]+|\S/gu) ?? [];
}

/**
 * Returns the keys under which a case is indexed, so that similar cases can be looked up. The first
 * is its position in the file. Then come its `shape` (its text without any words that were renamed
 * throughout) and each of its tokens.
 */
function featuresOf({ candidate, tokens, shape }: Profile<Candidate>): string[] {
  return [`place ${candidate.place}`, `shape ${shape}`, ...tokens.keys()];
}

/** Scores how well an old and a new case match. Returns 0 if they are too different. */
function scoreOf(old: Profile<Candidate>, fresh: Profile<Candidate>): number {
  const [before, after] = [old.candidate, fresh.candidate];
  const similarity = sharedTokens(old.tokens, fresh.tokens);
  if (similarity < MIN_SIMILARITY && !differInOneWord(before.text, after.text)) return 0;
  const isInPlace = before.place === after.place;
  const hasSameShape = old.shape !== "" && old.shape === fresh.shape;
  const isClose = isInPlace || hasSameShape || similarity >= CLOSE_SIMILARITY;
  if (after.isMarked && !isClose) return 0;
  return (
    Math.max(similarity, MIN_SIMILARITY - BONUS.output) +
    (isInPlace ? BONUS.place : 0) +
    (hasSameShape ? BONUS.shape : 0) +
    (before.output === after.output ? BONUS.output : 0)
  );
}

/**
 * True if two texts differ only within one word, and have most of their characters in common. This
 * catches short texts such as `f(count)` and `f(counts)`, which share few whole tokens.
 */
function differInOneWord(a: string, b: string): boolean {
  const [head, tail] = commonEnds(a, b);
  const differing = a.slice(head, a.length - tail) + b.slice(head, b.length - tail);
  return !/\s/.test(differing) && differing.length < 2 * (head + tail);
}

/**
 * Returns the fraction of their tokens that two texts have in common, from 0 to 1. Punctuation
 * counts half as much as a word.
 */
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
