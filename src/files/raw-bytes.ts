// Stores arbitrary bytes in a string without loss. Valid UTF-8 is decoded as usual. Every other
// byte (a "raw byte") becomes a lone surrogate from U+DC80 to U+DCFF, which valid text never
// contains. For example, the byte 0xFF becomes U+DCFF. Python calls this "surrogateescape".

import { isAscii, isUtf8 } from "node:buffer";

const ESCAPE = "\x1b";
const RAW_BASE = 0xdc00;
export const RAW_BYTES = /[\udc80-\udcff]+/gu;

/**
 * Matches what looks like a multi-byte UTF-8 sequence, or else a single non-ASCII byte. It is
 * applied to bytes decoded as Latin-1, where each character stands for one byte.
 */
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
  // In the parts at odd indexes, each character stands for one byte that was not valid UTF-8.
  // Encoding them as Latin-1 keeps only the low byte of each, so U+DCFF becomes 0xFF again.
  return Buffer.concat(parts.map((part, n) => Buffer.from(part, n % 2 === 0 ? "utf8" : "latin1")));
}

/**
 * Prepares text that may contain lone surrogates to be written to a file. Encoding it as UTF-8
 * would turn every lone surrogate into U+FFFD, so `"\ud800"` and `"\ud801"` would look equal.
 * Instead, each is written as the three bytes that UTF-8 would use if it allowed surrogates. This
 * encoding is known as WTF-8.
 */
export function spellOutSurrogates(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(/\p{Cs}/gu, (surrogate) => {
    const unit = surrogate.charCodeAt(0);
    return raw([0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]);
  });
}

/**
 * Takes a result of `textOfBytes`, and returns true if the original bytes were valid WTF-8. That is
 * UTF-8 in which a lone surrogate may also appear, encoded as three bytes. `spellOutSurrogates`
 * produces such bytes.
 */
export function hasOnlySpeltSurrogates(text: string): boolean {
  return text.replace(/\udced[\udca0-\udcbf][\udc80-\udcbf]/gu, "").isWellFormed();
}

/**
 * True if the text is binary data, in which a CR must not be treated as a line ending. Binary data
 * contains a NUL, or else control characters together with invalid UTF-8 or a lone CR. Either of
 * those alone is not enough, since text may be in Windows-1252, or have old Mac line endings.
 */
export function isBinary(text: string): boolean {
  if (text.includes("\0")) return true;
  const isOdd = !text.isWellFormed() || (text.includes("\r") && /\r(?!\n)/.test(text));
  return isOdd && /[^\t-\r -\uffff]/.test(text.replaceAll(ESCAPE, ""));
}

function raw(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => String.fromCharCode(RAW_BASE + byte)).join("");
}
