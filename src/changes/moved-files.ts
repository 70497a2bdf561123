// Matches goldens whose test file is gone with test files that have no golden. Such a golden does
// not record its input, so the evidence is weak, and no pair is better than a wrong one. Only two
// things count:
//
// 1. The name. `old/loops.json` is paired with `new/loops.json`, if no other golden is so named.
// 2. Words that no other golden has. All syntax trees share words such as `type` and `start`, so
//    those prove nothing. Two trees that alone have the identifier `queue` are probably one test.

import { countsOf, groupBy } from "../plain/counting.js";

export interface Named {
  /** The golden's path, with `/` between its parts. */
  readonly golden: string;
  /** The golden's text, or the new test's output. */
  readonly text: string;
}

/** The goldens of the same stage whose tests are still there. */
export interface Others {
  readonly paths: readonly string[];
  /** Reads the texts of a sample of them. */
  texts(): string[];
}

/** How many parts of a path may be needed to tell it from others, as in `loops/output.js`. */
const NAME_PARTS = 3;
/** The share of their distinctive words that two texts must have in common. */
const MIN_SHARE = 0.6;
/** With fewer other goldens than this, every word looks distinctive, so more must be shared. */
const FEW_OTHERS = { count: 3, share: 0.8 };
const MAX_COMPARED_LENGTH = 200_000;

/** `formOf` returns a text in the form in which equal outputs are the same. */
export function findMovedFiles<Old extends Named, New extends Named>(
  gone: readonly Old[],
  come: readonly New[],
  others: Others,
  formOf: (text: string) => string = String,
): Map<New, Old> {
  const [partners, unpaired] = [new Map<New, Old>(), new Set(gone)];
  const waiting = (): New[] => come.filter((each) => !partners.has(each));
  /** Pairs each old and new item that share a key which no other item has. */
  const pairUnique = (keyOf: (item: Named) => string, taken: ReadonlySet<string>): void => {
    const olds = groupBy(unpaired, keyOf);
    for (const [key, [fresh, ...rivals]] of groupBy(waiting(), keyOf)) {
      const [old, ...alike] = olds.get(key) ?? [];
      if (!fresh || !old || rivals.length + alike.length > 0 || taken.has(key)) continue;
      partners.set(fresh, old);
      unpaired.delete(old);
    }
  };
  for (let parts = 1; parts <= NAME_PARTS; parts++) {
    const nameOf = (path: string): string => path.split("/").slice(-parts).join("/");
    pairUnique(({ golden }) => nameOf(golden), new Set(others.paths.map(nameOf)));
  }
  if (unpaired.size === 0 || partners.size === come.length) return partners;

  const texts = others.texts();
  pairUnique(({ text }) => formOf(text), new Set(["", ...texts.map(formOf)]));
  for (const [fresh, old] of byDistinctiveWords([...unpaired], waiting(), texts))
    if (unpaired.delete(old)) partners.set(fresh, old);
  return partners;
}

/** A word is distinctive if no other golden has it, and at most one old and one new text do. */
function* byDistinctiveWords<Old extends Named, New extends Named>(
  gone: readonly Old[],
  come: readonly New[],
  others: readonly string[],
): Iterable<[New, Old]> {
  const [oldWords = [], newWords = []] = [gone, come].map((all) =>
    all.map(({ text }) => wordsOf(text)),
  );
  const [oldCounts, newCounts] = [countsOf(oldWords.flat()), countsOf(newWords.flat())];
  const common = new Set(others.flatMap(wordsOf));
  const isDistinctive = (word: string): boolean =>
    !common.has(word) && (oldCounts.get(word) ?? 0) <= 1 && (newCounts.get(word) ?? 0) <= 1;
  const oldRare = oldWords.map((words) => words.filter(isDistinctive));
  const owners = new Map(oldRare.flatMap((words, at) => words.map((word) => [word, at])));
  const least = others.length < FEW_OTHERS.count ? FEW_OTHERS.share : MIN_SHARE;
  for (const [position, fresh] of come.entries()) {
    const rare = newWords[position]?.filter(isDistinctive) ?? [];
    for (const [at, shared] of countsOf(rare.flatMap((word) => owners.get(word) ?? []))) {
      const [old, share] = [gone[at], (2 * shared) / (rare.length + (oldRare[at]?.length ?? 0))];
      if (old && share >= least) yield [fresh, old];
    }
  }
}

/** Leaves out numbers, since positions and counts agree between unrelated texts by chance. */
function wordsOf(text: string): string[] {
  const words = text
    .slice(0, MAX_COMPARED_LENGTH)
    .match(/[\p{L}_][\p{L}\p{N}_]*|[^\s\p{L}\p{N}_]+/gu);
  return [...new Set(words)];
}
