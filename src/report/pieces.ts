// A line of a diff as pieces that are safe to show, each changed or not.

import type { Ladder } from "../changes/ladder.js";
import { spellOut } from "../changes/look-alikes.js";
import type { Mark } from "../changes/rows.js";
import { inline, showSpaces, trailingSpaceAt, wholeCharacterAt } from "./visible.js";

export interface Piece {
  readonly text: string;
  /** Its kinds of change, if it is changed. */
  readonly ladder?: Ladder;
}

/** With `reach`, unchanged text is left out where it is further than that from any change. */
export function piecesOf(line: string, marks: readonly Mark[], reach = Infinity): Piece[] {
  const trailing = trailingSpaceAt(line);
  const shown = (start: number, end: number): string => {
    const split = Math.min(Math.max(trailing, start), end);
    return inline(line.slice(start, split)) + showSpaces(line.slice(split, end));
  };
  const pieces: Piece[] = [];
  let at = 0;
  const keepUpTo = (end: number, isBeforeChange: boolean): void => {
    const headEnd = at > 0 || !isBeforeChange ? wholeCharacterAt(line, at + reach) : at;
    const tailStart = isBeforeChange ? wholeCharacterAt(line, end - reach) : end;
    const text =
      headEnd + 1 < tailStart ? `${shown(at, headEnd)}…${shown(tailStart, end)}` : shown(at, end);
    if (at < end) pieces.push({ text });
  };

  for (const {
    range: [start, end],
    edit: { ladder },
    alike,
  } of marks) {
    keepUpTo(start, true);
    const changed = line.slice(Math.max(start, at), end);
    const text = inline(spellOut(changed, alike));
    if (changed !== "")
      pieces.push({ text: changed.trim() === "" ? showSpaces(text) : text, ladder });
    at = Math.max(at, end);
  }
  keepUpTo(line.length, false);
  return pieces;
}
