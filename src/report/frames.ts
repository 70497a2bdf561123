// Keeps the carets of a compiler's error message aligned when it is shown in a diff.
//
// Reports normally replace an invisible character with an escape such as `<U+00A0>`. In a code
// frame (a source line with carets below it), that would push the text away from the carets. So
// there the character is replaced by a symbol of the same width, and named at the end of the line:
//
//   let␣x = y;  ◀ has <U+00A0>
//           ^ unknown name y

import { codePointOf } from "../changes/look-alikes.js";
import type { Block, Side } from "../changes/rows.js";
import { HIDDEN, showHidden } from "./visible.js";

/** Matches a line that points at the line above, such as `  |   ^^^` or `  ~~~`. */
const UNDERLINE = /^\P{L}*([\^~]|[-─━┬]{2})/u;
const NOT_ASCII = /[^\0-\x7f]/gu;

/**
 * Finds source lines in the diff that have carets (`^^^`) below them, as in a compiler error. Shows
 * their invisible characters as symbols of the same width, so that the carets stay aligned.
 */
export function withFramesInLine(blocks: readonly Block[]): readonly Block[] {
  const inLine = new Map<Side | undefined, Side>();
  for (const name of ["old", "fresh"] as const) {
    let above: Side | undefined;
    for (const { rows } of blocks) {
      for (const { [name]: side } of rows) {
        if (side && UNDERLINE.test(side.text))
          for (const each of [above, side])
            if (each && namesIn(each).length > 0) inLine.set(each, keepingWidth(each));
        above = side ?? above;
      }
    }
  }
  if (inLine.size === 0) return blocks;
  return blocks.map(({ rows, edits }) => ({
    edits,
    rows: rows.map((row) => ({
      ...row,
      old: inLine.get(row.old) ?? row.old,
      fresh: inLine.get(row.fresh) ?? row.fresh,
    })),
  }));
}

/** Returns escapes such as `<U+00A0>` for the line's invisible and look-alike characters. */
function namesIn({ text, highlights }: Side): string[] {
  const alike = highlights.flatMap((highlight) => highlight.alike);
  const names = (text.match(NOT_ASCII) ?? []).flatMap((char) => {
    if (showHidden(char) !== char) return showHidden(char);
    return alike.includes(char) ? codePointOf(char) : [];
  });
  return [...new Set(names)];
}

/**
 * Replaces a line's invisible non-ASCII characters without changing its width, and appends their
 * names. An unusual space becomes `␣`, and a control character or invalid byte becomes `�`. A
 * zero-width character becomes a combining dot under the preceding character.
 */
function keepingWidth(side: Side): Side {
  const standIn = (char: string): string => {
    if (char < "\x80") return char;
    if (/\p{Z}/u.test(char)) return "␣";
    return /[\p{Cc}\p{Cs}]/u.test(char) ? "�" : "\u0323".repeat(char.length);
  };
  return {
    ...side,
    text: `${side.text.replace(HIDDEN, standIn)}  ◀ has ${namesIn(side).join(", ")}`,
    highlights: side.highlights.map((highlight) => ({ ...highlight, alike: [] })),
  };
}
