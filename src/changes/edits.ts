// Cuts the difference between two texts into edits.

import { type Edit, single } from "./ladder.js";
import { changedParts } from "./large.js";
import { Walk } from "./walk.js";

export interface EditOptions {
  readonly ignoreSpace?: boolean;
  /** The case's, with `/` between its parts. */
  readonly path?: string;
}

/** Texts that differ have at least one. But for those in moved text, they are in order in both. */
export function editsBetween(
  before: string,
  after: string,
  { ignoreSpace, path }: EditOptions = {},
): readonly Edit[] {
  if (before === after) return [];
  const whole = { from: 0, fromEnd: before.length, to: 0, toEnd: after.length };
  const edits = new Walk(before, after, path).edits(changedParts(before, after));
  const isSpace = ({ from, fromEnd, to, toEnd }: Edit): boolean =>
    /^[ \t]*$/.test(before.slice(from, fromEnd) + after.slice(to, toEnd));
  const counted = ignoreSpace ? edits.filter((edit) => !isSpace(edit)) : edits;
  return counted.length > 0 ? counted : [{ ...whole, ladder: single("white space") }];
}
