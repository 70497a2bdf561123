// Any bytes as a string, without loss. Valid UTF-8 is its text, and each other byte is a lone
// surrogate from U+DC80 to U+DCFF, which no text has. Python calls this "surrogateescape".

import { isAscii, isUtf8 } from "node:buffer";

const ESCAPE = "\x1b";
const RAW_BASE = 0xdc00;
export const RAW_BYTES = /[\udc80-\udcff]+/gu;

/** In bytes that are read as Latin-1: a sequence that may be UTF-8, or one byte that cannot be. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export function textOfBytes(bytes: Buffer): string {
  if (isAscii(bytes)) return bytes.toString("latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(SEQUENCE, (sequence) => {
    const part = Buffer.from(sequence, "latin1");
    return isUtf8(part) ? part.toString() : raw(part);
  });
}

export function bytesOfText(text: string): Buffer {
  if (text.isWellFormed()) return Buffer.from(text);
  const parts = text.split(/([\udc80-\udcff]+)/u);
  // Latin-1 keeps the low byte of each unit.
  return Buffer.concat(parts.map((part, n) => Buffer.from(part, n % 2 === 0 ? "utf8" : "latin1")));
}

/** A function's lone surrogates become the three bytes that WTF-8 gives each, so that they stay apart. */
export function spellOutSurrogates(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(/\p{Cs}/gu, (surrogate) => {
    const unit = surrogate.charCodeAt(0);
    return raw([0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]);
  });
}

/** Whether all the raw bytes in a text are such surrogates. */
export function hasOnlySpeltSurrogates(text: string): boolean {
  return text.replace(/\udced[\udca0-\udcbf][\udc80-\udcbf]/gu, "").isWellFormed();
}

/** Data has no lines, so a CR in it is no line ending. Text in a code page is not data. */
export function isBinary(text: string): boolean {
  return (
    text.includes("\0") ||
    (!text.isWellFormed() && /[^\t-\r -\uffff]/.test(text.replaceAll(ESCAPE, "")))
  );
}

function raw(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => String.fromCharCode(RAW_BASE + byte)).join("");
}
