// In a code frame, a line of carets points into the line above. An escape such as `<U+00A0>` would
// shift one against the other, so there each character keeps its width, and is named after the line.

import { codePointOf } from "../changes/look-alikes.js";
import type { Block, Side } from "../changes/rows.js";
import { HIDDEN, showHidden } from "./visible.js";

const UNDERLINE = /^\P{L}*([\^~]|[-─━┬]{2})/u;
const NOT_ASCII = /[^\0-\x7f]/gu;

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

function namesIn({ text, marks }: Side): string[] {
  const alike = marks.flatMap((mark) => mark.alike);
  const names = (text.match(NOT_ASCII) ?? []).flatMap((char) => {
    if (showHidden(char) !== char) return showHidden(char);
    return alike.includes(char) ? codePointOf(char) : [];
  });
  return [...new Set(names)];
}

/** A space becomes `␣`, a control or a byte `�`, and what takes no room a dot below the character before it. */
function keepingWidth(side: Side): Side {
  const standIn = (char: string): string => {
    if (char < "\x80") return char;
    if (/\p{Z}/u.test(char)) return "␣";
    return /[\p{Cc}\p{Cs}]/u.test(char) ? "�" : "\u0323".repeat(char.length);
  };
  return {
    ...side,
    text: `${side.text.replace(HIDDEN, standIn)}  ◀ has ${namesIn(side).join(", ")}`,
    marks: side.marks.map((mark) => ({ ...mark, alike: [] })),
  };
}
