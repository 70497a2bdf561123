// Decodes a test file that is a single case into the string that is passed to the stage's function.
// Decoding never fails: a parser's test files are often malformed on purpose, and these files are
// never written back, so invalid bytes can safely be replaced.

import { isUtf8 } from "node:buffer";
import { decode, type Encoding, markOf, toText, wideEncodingOf } from "./encoding.js";
import { hasOnlySpeltSurrogates, textOfBytes } from "./raw-bytes.js";

export interface InputText {
  readonly text: string;
  readonly encoding: Encoding;
  /** True if some bytes were invalid in this encoding, and were replaced with U+FFFD. */
  readonly isMalformed: boolean;
}

const LF = 0x0a;
/** With at least this many NUL bytes, a guess that a file is UTF-16 or UTF-32 is trusted. */
const MANY_NULS = 9;
/**
 * The fraction of NUL bytes at which a file looks like UTF-16. In UTF-16, text that is all Latin-1
 * characters is half NULs. The threshold is lower, so that a quarter of the characters can be from
 * other scripts.
 */
const DENSE_NULS = 3 / 8;

export function inputTextOf(bytes: Buffer): InputText {
  const encoding = markOf(bytes) ?? unmarkedEncodingOf(bytes);
  const decoded = decode(bytes, { encoding });
  if (!("problem" in decoded)) return { text: decoded.text, encoding, isMalformed: false };
  return { text: withReplacements(bytes, encoding), encoding, isMalformed: true };
}

function unmarkedEncodingOf(bytes: Buffer): Encoding {
  const wide = wideEncodingOf(bytes);
  if (wide && isSurelyWide(bytes, wide)) return wide;
  return isUtf8(bytes) || hasOnlySpeltSurrogates(textOfBytes(bytes)) ? "UTF-8" : "Windows-1252";
}

/**
 * Confirms a guess that a file without a BOM is UTF-16 or UTF-32. A short UTF-8 file with one or
 * two NULs next to letters can look like UTF-16, so a file with few NULs needs more evidence.
 */
function isSurelyWide(bytes: Buffer, encoding: Encoding): boolean {
  const nuls = bytes.reduce((count, byte) => count + Number(byte === 0), 0);
  if (nuls >= MANY_NULS) return true;
  const text = toText(bytes, encoding);
  const endsInNarrowNewline = bytes.at(-1) === LF && !text.endsWith("\n");
  if (isCutShort(bytes, encoding) || endsInNarrowNewline || text.length < 2) return false;

  const isGarbledAsUtf8 = !isUtf8(bytes) || /[^\0\t-\r -\xff]/.test(bytes.toString("latin1"));
  if (nuls === 1) return isGarbledAsUtf8 && text.endsWith("\n");
  return isGarbledAsUtf8 || text.includes("\n") || nuls / bytes.length >= DENSE_NULS;
}

function withReplacements(bytes: Buffer, encoding: Encoding): string {
  const text = encoding === "UTF-8" ? bytes.toString() : toText(bytes, encoding);
  const rest = isCutShort(bytes, encoding) ? "\ufffd" : "";
  return text.replace(/^\ufeff/, "") + rest;
}

/** True if the bytes end in the middle of a UTF-16 or UTF-32 code unit. */
function isCutShort(bytes: Buffer, encoding: Encoding): boolean {
  if (encoding.startsWith("UTF-32")) return bytes.length % 4 !== 0;
  return encoding.startsWith("UTF-16") && bytes.length % 2 !== 0;
}
