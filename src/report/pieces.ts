// Splits one line of a diff into changed and unchanged pieces, with invisible characters made
// visible. For example, after `load` became `ld`, the line `ld r1, x` is split into `ld` (changed)
// and ` r1, x` (unchanged).

import type { Ladder } from "../changes/ladder.js";
import { spellOut } from "../changes/look-alikes.js";
import type { Highlight } from "../changes/rows.js";
import { inline, showSpaces, trailingSpaceAt, wholeCharacterAt } from "./visible.js";

export interface Piece {
  readonly text: string;
  /** Set only if this text is changed. Lists the kinds of change that its edit could belong to. */
  readonly ladder?: Ladder;
}

/**
 * Splits a line at its `highlights`, which are the changed ranges. If `reach` is given, unchanged text
 * more than that many characters away from any change is replaced with `…`.
 */
export function piecesOf(
  line: string,
  highlights: readonly Highlight[],
  reach = Infinity,
): Piece[] {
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
  } of highlights) {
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
