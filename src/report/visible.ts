// Makes text from the user's tests safe to print, and makes its invisible characters visible.

import stringWidth from "string-width";
import { codePointOf } from "../changes/look-alikes.js";

/**
 * Matches control characters, zero-width characters, and characters that look like a space. It does
 * not match an ordinary space, a tab or a newline.
 */
export const HIDDEN =
  /(?![ \t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Z}\p{Default_Ignorable_Code_Point}\ufffe\uffff]/gu;

const ESCAPE = /\\(?:x[\da-f]{2}|u[\da-f]{4}|u\{[\da-f]+\}|.)|<(?:U\+|0x)[\da-f]+>/gi;
const MAX_ESCAPE_LENGTH = 12;

/**
 * Replaces invisible characters with symbols such as `␛` or `<U+00A0>`, and bytes that are not
 * valid text with `<0xE9>` or the like. Tabs and newlines are left unchanged.
 */
export function showHidden(text: string): string {
  return text.replace(HIDDEN, (char) => {
    const code = char.charCodeAt(0);
    if (char < " ") return String.fromCharCode(0x2400 + code);
    return code >= 0xdc80 && code <= 0xdcff
      ? `<0x${(code & 0xff).toString(16).toUpperCase()}>`
      : codePointOf(char);
  });
}

/** Like `showHidden`, but also replaces tabs and newlines, so the text stays on one line. */
export function inline(text: string): string {
  return showHidden(text).replaceAll("\t", "⇥").replaceAll("\n", "⏎");
}

/**
 * Returns the terminal columns of the widest text. `Math.max(...widths)` is avoided because a very
 * long list would exceed the limit on a call's arguments.
 */
export function widthOf(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, columnsOf(text)), 0);
}

/** Plain ASCII is measured here, which saves most runs the time that string-width takes to load. */
export function columnsOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}

export function padded(text: string, columns: number): string {
  return text + " ".repeat(Math.max(columns - columnsOf(text), 0));
}

export function showSpaces(text: string): string {
  return text.replaceAll(" ", "·");
}

export function trailingSpaceAt(text: string): number {
  let at = text.length;
  while (text[at - 1] === " ") at--;
  return at;
}

/** Like `inline`, but also shows trailing spaces, as `·`. */
export function visibleLine(text: string): string {
  const end = trailingSpaceAt(text);
  return inline(text.slice(0, end)) + showSpaces(text.slice(end));
}

/** Returns `offset`, or `offset - 1` if cutting the text there would split a surrogate pair. */
export function wholeCharacterAt(text: string, offset: number): number {
  return (text.codePointAt(offset - 1) ?? 0) > 0xffff ? offset - 1 : offset;
}

/**
 * Truncates text to `width` characters, ending it with `…`. It never cuts in the middle of an
 * escape such as `\x1b` or `<U+00A0>`.
 */
export function clip(text: string, width: number): string {
  if (text.length <= width) return text;
  const end = wholeCharacterAt(text, width - 1);
  const reach = Math.max(0, end - MAX_ESCAPE_LENGTH);
  const around = text.slice(reach, end + MAX_ESCAPE_LENGTH).matchAll(ESCAPE);
  const cut = [...around].find(({ 0: whole, index }) => reach + index + whole.length > end);
  return `${text.slice(0, Math.min(end, reach + (cut?.index ?? end)))}…`;
}

/**
 * Like `JSON.stringify`, but also escapes the characters that are legal in JSON yet unsafe in YAML
 * or a terminal, such as DEL and U+2028.
 */
export function quote(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
