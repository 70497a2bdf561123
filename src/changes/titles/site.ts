// Finds words that tell the reader where an edit is. In the description `operator: + → -` that is
// the key `operator`, and in `removed ; after end` it is the neighbouring word `end`.

import type { Atom } from "../tokens.js";
import { keyAt } from "../tree.js";

/** How many characters before and after an edit are searched for a word to locate it by. */
const REACH = 48;
const WORD_BEFORE = /(?<![\p{L}\p{N}_])[\p{L}_][\p{L}\p{N}_]*[^\p{L}\n]{0,8}$/u;
const WORD_AFTER = /^[^\p{L}\n]{0,8}?(?<![\p{N}])[\p{L}_][\p{L}\p{N}_]*/u;

/** Matches type names such as `i32` and `uint8_t`, whose digits are a size, not a serial number. */
export const SIZED_TYPE = /^([iuf]|.*int|.*float)(8|16|32|64|128)(_t)?$/i;
/** Matches values such as `true` and `null`, which tell a reader nothing without their key. */
export const GENERIC = /^(true|false|null|none|nil|undefined|yes|no|on|off)$/i;

/** The position of a token or group in the old text: it is `atoms[at]`, inside `scope`. */
export interface Site {
  readonly source: string;
  readonly atoms: readonly Atom[];
  readonly at: number;
  readonly scope: Scope;
}

/** Describes the brackets or the string that enclose the text being compared. */
export interface Scope {
  readonly depth: number;
  /**
   * The name before the enclosing brackets, such as `f` in `f(x)`. Failing that, the key of the
   * enclosing brackets or string, such as `k` in `k: [x]`.
   */
  readonly label?: string;
  readonly group?: Atom;
  /** The index of the current item among the items of the enclosing brackets. */
  readonly position?: number;
  readonly isQuoted?: boolean;
}

/**
 * Returns the key of the value `atoms[at]`, such as `size` in `size: 3`. A value that is a whole
 * list item, or is inside a string, takes the name or key of what encloses it: `f` in `f(3)`, or
 * `k` in `{k: "a 3"}`.
 */
export function labelAt({ atoms, at, scope }: Site): string | undefined {
  return keyAt(atoms, at - 2) ?? (atoms.length === 1 || scope.isQuoted ? scope.label : undefined);
}

/**
 * Returns a phrase that locates an edit, such as ` after let` or ` before x`, using a nearby word
 * on the same line. If there is none, names the enclosing group, as in ` in body`, or returns "".
 */
export function contextOf(source: string, start: number, end: number, { label }: Scope): string {
  let before = WORD_BEFORE.exec(source.slice(Math.max(0, start - REACH), start))?.[0];
  // If the word starts with the letter of an escape such as `\n`, include the backslash.
  if (before && source[start - before.length - 1] === "\\") before = `\\${before}`;
  if (before) return ` after ${withoutDigits(before.trim().replace(/\s+/g, " "))}`;
  const after = WORD_AFTER.exec(source.slice(end, end + REACH))?.[0];
  if (after) return ` before ${withoutDigits(after.replace(/^[\s:,;]+/, "").replace(/\s+/g, " "))}`;
  return label === undefined ? "" : ` in ${label}`;
}

/**
 * Replaces each decimal or hex number with `#`, and also the digits that end a name or a part of a
 * name. For example, `x1 = 0x1f` becomes `x# = #`. Type names such as `i32` are kept.
 */
export function withoutDigits(text: string): string {
  if (!/\d/.test(text)) return text;
  return text.replace(
    /(?:(?<![\w)\]])-(?=\d))?\w+(?:(?<=^-?\d+|\W\d+)\.\d+(?![\w.]))?/g,
    (word) => {
      if (/^-?(0x[\da-f]+|\d[\da-f.]*|(?=.*\d)[\da-f]{6,})$/i.test(word)) return "#";
      if (/^-\d+n$/.test(word)) return "#n";
      return SIZED_TYPE.test(word) ? word : word.replace(/\d+(?![\da-z]{3})/gi, "#");
    },
  );
}
