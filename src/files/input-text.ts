// The text that a function gets for a file that is one case. A parser's tests are malformed on
// purpose, and such a file is never written back, so no bytes are refused.

import { isUtf8 } from "node:buffer";
import { decode, type Encoding, markOf, toText, wideEncodingOf } from "./encoding.js";
import { hasOnlySpeltSurrogates, textOfBytes } from "./raw-bytes.js";

export interface InputText {
  readonly text: string;
  readonly encoding: Encoding;
  /** Some bytes are not valid in it, and have become U+FFFD. */
  readonly isMalformed: boolean;
}

const LF = 0x0a;
/** So many NULs, each where a wide encoding would have one, are no accident. */
const MANY_NULS = 9;
/** The share of NULs in UTF-16 of which three characters in four are Latin. */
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

/** In a short file, a NUL or two beside letters is enough to look wide. So more is asked of it. */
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

/** Whether it ends within a character of a wide encoding. */
function isCutShort(bytes: Buffer, encoding: Encoding): boolean {
  if (encoding.startsWith("UTF-32")) return bytes.length % 4 !== 0;
  return encoding.startsWith("UTF-16") && bytes.length % 2 !== 0;
}
