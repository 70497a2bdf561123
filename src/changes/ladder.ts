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

import { hashOf } from "../plain/hash.js";
import type { Hunk } from "./diff.js";

/**
 * The descriptions of an edit are ranked by `height`, from exact to general. This is the lowest
 * rank, for a description that spells out all of the new text, such as `added field line: 7`.
 */
const EXACT = 0;
/**
 * The rank of a description that says how to derive the new text from the old, by copying or by a
 * rule. For example, `added field raw: ‹name›` says that `raw` has the same value as the existing
 * field `name`.
 */
export const DERIVED = 1;
/**
 * The rank of a description that says exactly what changed, but less about where: `removed ;`
 * instead of `removed ; after end`.
 */
export const WIDER = 2;
/**
 * Descriptions of an edit at this rank or above have a placeholder that any value fits, such as the
 * `#` in `added field line: #`. A wrong value would fit too, so the report calls them unchecked.
 */
export const FREE = 3;
/**
 * The rank of the most general descriptions of an edit. They keep only the first word, as in
 * `added let …`, or a field's key, as in `added field line`.
 */
export const TOP = FREE + 7;

/** Describes a number that changes by varying amounts, as in `column by any amount`. */
export const ANY_AMOUNT = " by any amount";

const MAX_TITLE_LENGTH = 1000;

/**
 * One of the titles under which a report could list an edit, such as `added field line: #`. The
 * greater its `height`, the more general it is.
 */
export interface Rung {
  readonly title: string;
  /** Identifies the kind of change. Edits reported under the same key are grouped together. */
  readonly key: string;
  readonly height: number;
  /** True if the title is too general to say what the new text is, as in `added let …`. */
  readonly isVague?: boolean;
  /**
   * True if labels were renumbered, as in `.L1` → `.L7`, but the new numbers could not be checked
   * because each label occurs only once.
   */
  readonly isRenumbering?: boolean;
  /** Set if only the edits of this stage can be reported under the title. See `withinStage`. */
  readonly stage?: string;
}

/**
 * The titles under which a report could list one edit, from exact (`added field line: 7`) to
 * general (`added field line`).
 */
export interface Ladder {
  /** From the most exact to the most general. */
  readonly rungs: readonly [Rung, ...Rung[]];
  /** What the general titles leave out, such as `7` for `added field line: #`. */
  readonly value: string;
  /** Identifies the whole list of titles, so that equal edits can be grouped by it. */
  readonly key: string;
}

/**
 * One small difference between two texts: a range of the old text, and the range of new text that
 * replaces it. `ladder` holds the ways in which a report can describe it.
 */
export interface Edit extends Hunk {
  ladder: Ladder;
  /** True if the edit removes moved text from its old place, or inserts it in its new place. */
  readonly isMove?: boolean;
  /**
   * True for the extra edit of a change that touches two places, so that the change is counted only
   * once. Examples are the old place of moved text, and the `)` when `x` becomes `Some(x)`.
   */
  readonly isOtherHalf?: boolean;
  /** True if the edit is inside text that has moved, and so is out of order with other edits. */
  readonly isInMoved?: boolean;
  /**
   * True if the edit changes a number that identifies something rather than measuring it. Examples
   * are the 1 in the label `.L1`, and the 8 in the stack slot `8(%rbp)`.
   */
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
 * Builds a title that quotes the user's text literally. Elsewhere, `#` and `…` are placeholders, so
 * `added #` means that some number was added. If the user's text really contains `#` or `…`, the
 * title gets a different key, so that the report does not group the two meanings together.
 */
export function quoting(title: string, height = EXACT): Rung {
  const made = rung(title, height);
  return /[#…]/.test(title) ? { ...made, key: `${made.key}\0` } : made;
}

/**
 * Sorts the possible descriptions of one edit (its "rungs") from exact to general, for example
 * `added field line: 7` and then `added field line: #`, where `#` stands for any number. `value` is
 * what the general descriptions leave out: here, `7`. False, undefined and repeated arguments are
 * dropped.
 */
export function ladderOf(
  value: string,
  lowest: Rung,
  ...higher: (Rung | false | undefined)[]
): Ladder {
  const rungs: [Rung, ...Rung[]] = [lowest];
  // Different edits must get different keys. The most exact title is usually enough for that. But a
  // title with a placeholder such as `#` fits many edits, so append the actual value.
  let key = lowest.height < FREE ? lowest.key : `${lowest.key}\0${rung(value).key}`;
  for (const each of higher) {
    if (!each || rungs.some((lower) => lower.key === each.key)) continue;
    rungs.push(each);
    key += `\n${each.key}`;
  }
  return { rungs: rungs.sort((a, b) => a.height - b.height), value: rung(value).key, key };
}

/**
 * Keeps a ladder's general titles from joining its edit with those of other stages. Otherwise a
 * wrong answer such as `55 → 45` would be one of the many places of `number down by any amount`,
 * whenever a listing's addresses shift too.
 */
export function withinStage(ladder: Ladder, stage: string): Ladder {
  if (ladder.rungs.every(({ height }) => height < FREE)) return ladder;
  const confine = (each: Rung): Rung =>
    each.height < FREE ? each : { stage, ...each, key: `${each.key}\0${stage}` };
  const [lowest, ...higher] = ladder.rungs;
  const rungs = [confine(lowest), ...higher.map(confine)] as const;
  return { rungs, value: ladder.value, key: `${ladder.key}\0${stage}` };
}

/** Returns the ids that select a rung: its own, and the one that it has where there is no stage. */
export function idsOf({ key, stage }: Rung): string[] {
  const keys = stage === undefined ? [key] : [key, key.slice(0, -stage.length - 1)];
  return keys.map((each) => idOf({ key: each }));
}

export function single(title: string): Ladder {
  return ladderOf("", rung(title));
}

/**
 * Describes a change by an amount in two ways: exactly, as in `spaces +1`, and in general, as in
 * `spaces by any amount`.
 */
export function shifted(name: string, amount: number): Ladder {
  return ladderOf(signed(amount), rung(`${name} ${signed(amount)}`), rung(name + ANY_AMOUNT, FREE));
}

export function signed(amount: number | bigint): string {
  return amount < 0 ? String(amount) : `+${amount}`;
}

/**
 * Returns the id by which `--accept` selects a kind of change. It is a hash of the key, so it is
 * the same in every run.
 */
export function idOf({ key }: Pick<Rung, "key">): string {
  return (hashOf(key) * 16 + (hashOf(key, 1) >>> 28)).toString(36).padStart(7, "0");
}
