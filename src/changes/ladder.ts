// A kind of change is a rewrite with holes, and its title says what it is. One edit is an instance
// of several, from the exact one to the most general. Those are the rungs of its *ladder*.
//
// What fills a hole is carried over from the old text, and then compared further; or derived from
// it; or free. A kind with no free hole leaves just one new text for an old one, but for white
// space. A kind with a free hole is *unchecked*.

import { hashOf } from "../files/hash.js";
import type { Hunk } from "./diff.js";

/** All that is new is in its title. */
const EXACT = 0;
/** Some of what is new is a copy, or follows by a rule. */
export const DERIVED = 1;
/** As one of those, with less of its context. */
export const WIDER = 2;
/** From this height up, a hole is free. */
export const FREE = 3;
/** It keeps only the first word, or the key. */
export const TOP = FREE + 7;

/** How the title of a shift of many sizes goes on. */
export const ANY_AMOUNT = " by any amount";

const MAX_TITLE_LENGTH = 1000;

export interface Rung {
  readonly title: string;
  /** Edits that have a rung with one key are of one kind. */
  readonly key: string;
  readonly height: number;
  /** Its holes are nearly all there is to it, so it tells a reader nothing of what is new. */
  readonly isVague?: boolean;
  /** It is free only because no number recurs, by which to check the others. */
  readonly isRenumbering?: boolean;
}

export interface Ladder {
  /** The lowest first. */
  readonly rungs: readonly [Rung, ...Rung[]];
  /** What it has in the free holes of its higher rungs. */
  readonly value: string;
  /** Equal for equal ladders. */
  readonly key: string;
}

export interface Edit extends Hunk {
  ladder: Ladder;
  /** It takes text away from its old place, or puts it in its new one. */
  readonly isMove?: boolean;
  /** It is the other half of an edit in two places: a move, a wrapper, a pair of quotes. */
  readonly isOtherHalf?: boolean;
  /** It is in text that has moved, and so is out of order with the others. */
  readonly isInMoved?: boolean;
  /** A serial number changes, as in a label or a stack slot. */
  readonly isRenumbering?: boolean;
  /** For indentation: how many times as deep it is. */
  readonly growth?: { readonly ratio: number; readonly isInBrackets: boolean };
}

export function rung(title: string, height = EXACT): Rung {
  if (title.length <= MAX_TITLE_LENGTH) return { title, key: title, height };
  // A slice would keep the whole title in memory for as long as the rung lives, so it is copied.
  const short = `${structuredClone(title.slice(0, MAX_TITLE_LENGTH)).toWellFormed()}…`;
  return { title: short, key: `${short}${hashOf(title)} ${hashOf(title, 1)}`, height };
}

export function vague(title: string, height = FREE): Rung {
  return { ...rung(title, height), isVague: true };
}

/** The id goes by the key, which stays as it was released, though its title is put in better words. */
export function retitled(made: Rung, title: string): Rung {
  return { ...made, title };
}

/** For a title that quotes the user's text, in which a `#` or a `…` is no hole. */
export function quoting(title: string, height = EXACT): Rung {
  const made = rung(title, height);
  return /[#…]/.test(title) ? { ...made, key: `${made.key}\0` } : made;
}

export function ladderOf(
  value: string,
  lowest: Rung,
  ...higher: (Rung | false | undefined)[]
): Ladder {
  const rungs: [Rung, ...Rung[]] = [lowest];
  // An exact title has the value in it already.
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

/** `name +1`, and above it, by any amount. */
export function shifted(name: string, amount: number): Ladder {
  return ladderOf(signed(amount), rung(`${name} ${signed(amount)}`), rung(name + ANY_AMOUNT, FREE));
}

export function signed(amount: number | bigint): string {
  return amount < 0 ? String(amount) : `+${amount}`;
}

/** It depends on nothing but the key, so it is the same in every run. */
export function idOf({ key }: Pick<Rung, "key">): string {
  return (hashOf(key) * 16 + (hashOf(key, 1) >>> 28)).toString(36).padStart(7, "0");
}
