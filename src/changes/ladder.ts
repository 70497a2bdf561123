// The titles that describe an edit. One edit fits several titles, from the exact one to the most
// general. That list is the edit's *ladder*, and each title is a *rung* with a *height*. For
// example, when `{a: 1}` becomes `{a: 1, line: 7}`, the ladder is:
//
//     added field line       the highest rung: it names only the key
//     added field line: #    any number fits
//     added field line: 7    the lowest rung: the exact change
//
// Edits that share a rung can be reported as one kind of change. pick.ts chooses which rung to use.
//
// A *hole* is a part of the new text that a title does not spell out. There are three sorts:
//
//     carried over   wrapped in Some(‹it›)      the old text, which is then compared separately
//     derived        added field raw: ‹name›    follows from the old text by a rule
//     free           added field line: #        any value fits
//
// Without a free hole, the old text and the title determine the new text, apart from white space.
// With one, they do not, and the report calls the kind *unchecked*.

import { hashOf } from "../files/hash.js";
import type { Hunk } from "./diff.js";

/** The height of a title that spells out all of the new text, such as `added field line: 7`. */
const EXACT = 0;
/**
 * The height of a title in which some new text is a copy of old text or follows from it by a rule,
 * such as `added field raw: ‹name›`.
 */
export const DERIVED = 1;
/**
 * The height of an exact or derived title that says less about where the edit is, such as
 * `removed ;` instead of `removed ; after end`.
 */
export const WIDER = 2;
/**
 * Titles at this height or above have a part that any value fits, such as the `#` in
 * `added field line: #`. The report calls them unchecked.
 */
export const FREE = 3;
/** The height of the most general title, which keeps only the first word or the field's key. */
export const TOP = FREE + 7;

/** The end of a title for a number that changes by varying amounts: `column by any amount`. */
export const ANY_AMOUNT = " by any amount";

const MAX_TITLE_LENGTH = 1000;

/** One of the titles that describe an edit. The greater its height, the more general it is. */
export interface Rung {
  readonly title: string;
  /** Identifies the kind of change: edits whose rungs have the same key are of the same kind. */
  readonly key: string;
  readonly height: number;
  /** True if the title is so general that it does not say what the new text is: `added let …`. */
  readonly isVague?: boolean;
  /**
   * True if this is a renumbering that is unchecked only because each label occurs just once, so
   * that there is no second use to check its new number against.
   */
  readonly isRenumbering?: boolean;
}

/** All the titles that describe one edit. */
export interface Ladder {
  /** The titles, from the most exact to the most general. */
  readonly rungs: readonly [Rung, ...Rung[]];
  /** What the general titles leave out, such as `7` for `added field line: #`. */
  readonly value: string;
  /** Identifies the ladder: equal ladders have equal keys. */
  readonly key: string;
}

/** One change: a range of the old text, the range of new text that replaces it, and its titles. */
export interface Edit extends Hunk {
  ladder: Ladder;
  /** True if the edit removes moved text from its old place, or inserts it in its new place. */
  readonly isMove?: boolean;
  /**
   * True for the extra edit of a change that touches two places, so that it is counted only once:
   * the old place of moved text, or the closing part of a wrapper or a pair of quotes.
   */
  readonly isOtherHalf?: boolean;
  /** True if the edit is inside text that has moved, and so is out of order with other edits. */
  readonly isInMoved?: boolean;
  /** True if the edit changes a serial number, as in the label `.L1` or the address `8(%rbp)`. */
  readonly isRenumbering?: boolean;
  /**
   * For a change of indentation: the new width divided by the old, and whether the line is inside
   * brackets.
   */
  readonly growth?: { readonly ratio: number; readonly isInBrackets: boolean };
}

export function rung(title: string, height = EXACT): Rung {
  if (title.length <= MAX_TITLE_LENGTH) return { title, key: title, height };
  // In V8, a slice of a string keeps the whole string in memory, so store a copy instead.
  const short = `${structuredClone(title.slice(0, MAX_TITLE_LENGTH)).toWellFormed()}…`;
  return { title: short, key: `${short}${hashOf(title)} ${hashOf(title, 1)}`, height };
}

export function vague(title: string, height = FREE): Rung {
  return { ...rung(title, height), isVague: true };
}

/**
 * Returns the rung with a different title but the same key. A kind's id is a hash of its key, so
 * this lets a title be reworded without changing an id that has been released.
 */
export function retitled(made: Rung, title: string): Rung {
  return { ...made, title };
}

/**
 * Makes a rung whose title quotes the user's text. A literal `#` or `…` in that text gets a
 * different key, so that it is not confused with the same character used as a placeholder.
 */
export function quoting(title: string, height = EXACT): Rung {
  const made = rung(title, height);
  return /[#…]/.test(title) ? { ...made, key: `${made.key}\0` } : made;
}

/** Builds a ladder from its rungs, sorted by height. False, undefined and repeats are dropped. */
export function ladderOf(
  value: string,
  lowest: Rung,
  ...higher: (Rung | false | undefined)[]
): Ladder {
  const rungs: [Rung, ...Rung[]] = [lowest];
  // An exact title already contains the value. Any other needs it added to make the key unique.
  let key = lowest.height < FREE ? lowest.key : `${lowest.key}\0${rung(value).key}`;
  for (const each of higher) {
    if (!each || rungs.some((lower) => lower.key === each.key)) continue;
    rungs.push(each);
    key += `\n${each.key}`;
  }
  return { rungs: rungs.sort((a, b) => a.height - b.height), value: rung(value).key, key };
}

export function single(title: string): Ladder {
  return ladderOf("", rung(title));
}

/** Returns the ladder for a change by an amount, such as `spaces +1` and `spaces by any amount`. */
export function shifted(name: string, amount: number): Ladder {
  return ladderOf(signed(amount), rung(`${name} ${signed(amount)}`), rung(name + ANY_AMOUNT, FREE));
}

export function signed(amount: number | bigint): string {
  return amount < 0 ? String(amount) : `+${amount}`;
}

/** Returns the id that `--accept` takes. It is a hash of the key, so is the same in every run. */
export function idOf({ key }: Pick<Rung, "key">): string {
  return (hashOf(key) * 16 + (hashOf(key, 1) >>> 28)).toString(36).padStart(7, "0");
}
