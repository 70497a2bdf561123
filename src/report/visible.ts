// Users' text, made safe to print and plain to see.

import { codePointOf } from "../changes/look-alikes.js";

/** Controls, and whatever else takes no room or passes for a space. Tabs and newlines are apart. */
const HIDDEN = /(?![ \t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}\ufffe\uffff]/gu;

/** Shows hidden characters, as `␛` or `<U+00A0>`, and bytes that are no text, as `<0xE9>`. Tabs and newlines stay. */
export function showHidden(text: string): string {
  return text.replace(HIDDEN, (char) => {
    const code = char.charCodeAt(0);
    if (char < " ") return String.fromCharCode(0x2400 + code);
    return code >= 0xdc80 && code <= 0xdcff
      ? `<0x${(code & 0xff).toString(16).toUpperCase()}>`
      : codePointOf(char);
  });
}

/** As `showHidden`, for text that must stay on one line. */
export function inline(text: string): string {
  return showHidden(text).replaceAll("\t", "⇥").replaceAll("\n", "⏎");
}

export function showSpaces(text: string): string {
  return text.replaceAll(" ", "·");
}

export function trailingSpaceAt(text: string): number {
  let at = text.length;
  while (text[at - 1] === " ") at--;
  return at;
}

/** One line of text, with its trailing spaces shown too. */
export function visibleLine(text: string): string {
  const end = trailingSpaceAt(text);
  return inline(text.slice(0, end)) + showSpaces(text.slice(end));
}

/** The offset, or the one before it if it would cut a character in two. */
export function wholeCharacterAt(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset - 1 : offset;
}

export function clip(text: string, width: number): string {
  return text.length > width ? `${text.slice(0, wholeCharacterAt(text, width - 1))}…` : text;
}

/** JSON, with the controls escaped that JSON allows but YAML and terminals do not. */
export function quote(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
