// Where an edit stands, as far as its title says so.

import type { Atom } from "../tokens.js";
import { keyAt } from "../tree.js";

/** How far from an edit its context is looked for. */
const REACH = 48;
const WORD_BEFORE = /(?<![\p{L}\p{N}_])[\p{L}_][\p{L}\p{N}_]*[^\p{L}\n]{0,8}$/u;
const WORD_AFTER = /^[^\p{L}\n]{0,8}?(?<![\p{N}])[\p{L}_][\p{L}\p{N}_]*/u;

/** The digits in these are a width, and no serial number. */
export const SIZED_TYPE = /^([iuf]|.*int|.*float)(8|16|32|64|128)(_t)?$/i;
/** Values that say nothing without their key. */
export const GENERIC = /^(true|false|null|none|nil|undefined|yes|no|on|off)$/i;

/** Where an atom of the old text stands. */
export interface Site {
  readonly source: string;
  readonly atoms: readonly Atom[];
  readonly at: number;
  readonly scope: Scope;
}

/** What an item is inside of. */
export interface Scope {
  readonly depth: number;
  /** The key of the group or the string, or its name. */
  readonly label?: string;
  readonly group?: Atom;
  /** The item's place in the group. */
  readonly position?: number;
  readonly isQuoted?: boolean;
}

/** The key whose value this is. */
export function labelAt({ atoms, at, scope }: Site): string | undefined {
  return keyAt(atoms, at - 2) ?? (atoms.length === 1 || scope.isQuoted ? scope.label : undefined);
}

/** Such as ` after let`: the nearest word on the line, or else what the edit is inside of. */
export function contextOf(source: string, start: number, end: number, { label }: Scope): string {
  let before = WORD_BEFORE.exec(source.slice(Math.max(0, start - REACH), start))?.[0];
  // The letter of an escape keeps its backslash.
  if (before && source[start - before.length - 1] === "\\") before = `\\${before}`;
  if (before) return ` after ${withoutDigits(before.trim().replace(/\s+/g, " "))}`;
  const after = WORD_AFTER.exec(source.slice(end, end + REACH))?.[0];
  if (after) return ` before ${withoutDigits(after.replace(/^[\s:,;]+/, "").replace(/\s+/g, " "))}`;
  return label === undefined ? "" : ` in ${label}`;
}

/** With `#` for each number, in hex too, and for the digits that end a name or a part of one. */
export function withoutDigits(text: string): string {
  if (!/\d/.test(text)) return text;
  return text.replace(
    /(?:(?<![\w)\]])-(?=\d))?\w+(?:(?<=^-?\d+|\W\d+)\.\d+(?![\w.]))?/g,
    (word) => {
      if (/^-?(0x[\da-f]+|\d[\da-f.]*|(?=.*\d)[\da-f]{6,})$/i.test(word)) return "#";
      return SIZED_TYPE.test(word) ? word : word.replace(/\d+(?![\da-z]{3})/gi, "#");
    },
  );
}
