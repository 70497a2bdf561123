// Users' text, made safe to print and plain to see.

import { codePointOf } from "../changes/look-alikes.js";

/** Controls, and whatever else takes no room or passes for a space. Tabs and newlines are apart. */
export const HIDDEN =
  /(?![ \t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}\ufffe\uffff]/gu;

const ESCAPE = /\\(?:x[\da-f]{2}|u[\da-f]{4}|u\{[\da-f]+\}|.)|<(?:U\+|0x)[\da-f]+>/gi;
const MAX_ESCAPE_LENGTH = 12;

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

/** The length of the longest. There may be too many to be the arguments of a call. */
export function widthOf(texts: readonly string[]): number {
  return texts.reduce((most, { length }) => Math.max(most, length), 0);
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

/** It cuts no escape in two. */
export function clip(text: string, width: number): string {
  if (text.length <= width) return text;
  const end = wholeCharacterAt(text, width - 1);
  const reach = Math.max(0, end - MAX_ESCAPE_LENGTH);
  const around = text.slice(reach, end + MAX_ESCAPE_LENGTH).matchAll(ESCAPE);
  const cut = [...around].find(({ 0: whole, index }) => reach + index + whole.length > end);
  return `${text.slice(0, Math.min(end, reach + (cut?.index ?? end)))}…`;
}

/** JSON, with the controls escaped that JSON allows but YAML and terminals do not. */
export function quote(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
