// Decodes a file's bytes into text, and encodes text back into the same form. For example, a golden
// saved as UTF-16 with a byte order mark (BOM) is still UTF-16 with a BOM after an update.
//
// A BOM decides the encoding. A file without one is UTF-8 if it is valid UTF-8, and otherwise
// Windows-1252. The exception is a file full of NUL bytes, which may be UTF-16 or UTF-32 (the
// "wide" encodings).

import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { bytesOfText, hasOnlySpeltSurrogates, RAW_BYTES, textOfBytes } from "./raw-bytes.js";

// The BOM of each encoding, with a character for each byte. UTF-32LE must be tried before UTF-16LE,
// because its BOM starts with the same two bytes.
const BOMS = [
  ["UTF-8", "\xef\xbb\xbf"],
  ["UTF-32LE", "\xff\xfe\0\0"],
  ["UTF-32BE", "\0\0\xfe\xff"],
  ["UTF-16LE", "\xff\xfe"],
  ["UTF-16BE", "\xfe\xff"],
] as const;

export type Encoding = (typeof BOMS)[number][0] | "Windows-1252";

/**
 * How a file's text is stored: its encoding, and whether it starts with a BOM or ends with Ctrl-Z
 * (the DOS end-of-file marker).
 */
export interface Storage {
  readonly encoding: Encoding;
  readonly bom: boolean;
  readonly ctrlZ: boolean;
}

export interface TextFile extends Storage {
  /** The decoded text, with its line endings unchanged. */
  readonly text: string;
}

/**
 * Hints for decoding a file. A BOM, a final Ctrl-Z or non-UTF-8 bytes in a golden may have been
 * added by an editor, or may really be part of the tested program's output. To tell which, the
 * decoder needs to know about the output that the golden will be compared with.
 */
export interface Reading {
  /**
   * The output that the file will be compared with, or a sample of it. It shows which unusual bytes
   * to expect. For example, if the output starts with a BOM, the file's BOM is kept as part of its
   * text, and not stripped. Likewise, a final Ctrl-Z in the output keeps the file's Ctrl-Z, and
   * NULs in the output stop the file's NULs from being taken as a sign of UTF-16.
   */
  readonly like?: string;
  /** True if a final Ctrl-Z is part of the text, rather than an end-of-file marker to strip. */
  readonly keepsCtrlZ?: boolean;
  /**
   * True if the file will be compared with a program's output as raw bytes. Bytes that are not
   * valid UTF-8 are then preserved, and not decoded as Windows-1252.
   */
  readonly isRaw?: boolean;
  /** True if the file is read as UTF-16 or UTF-32 only when it starts with a BOM. */
  readonly needsBom?: boolean;
}

export const PLAIN_UTF8: Storage = { encoding: "UTF-8", bom: false, ctrlZ: false };

const BOM = "\ufeff";
const CTRL_Z = "\x1a";

/** Returns a file's text and how it is stored, or the reason why it cannot be read as text. */
export function decode(
  bytes: Buffer,
  reading: Reading = {},
): TextFile | { readonly problem: string } {
  const encoding = encodingOf(bytes, reading);
  if (encoding === "Windows-1252" && bytes.includes(0))
    return { problem: "it is a binary file, not text" };
  const problem = `it looks like ${encoding} but is not valid ${encoding}; save it again as UTF-8`;
  return decodeAs(bytes, encoding, reading) ?? { problem };
}

/** Returns the encoding in which to read the bytes. They may turn out not to be valid in it. */
export function encodingOf(bytes: Buffer, { like = "", isRaw, needsBom }: Reading = {}): Encoding {
  const named = encodingOfBom(bytes);
  if (named) return named === encodingOfBom(bytesOfText(like.slice(0, 4))) ? "UTF-8" : named;
  const wide = needsBom || like.includes("\0") ? undefined : wideEncodingOf(bytes);
  return wide ?? (isRaw || isValid(bytes, "UTF-8") ? "UTF-8" : "Windows-1252");
}

/** Decodes the bytes, without their BOM and final Ctrl-Z. Returns undefined if they are invalid. */
export function decodeAs(
  bytes: Buffer,
  encoding: Encoding,
  { like = "", isRaw, keepsCtrlZ = like.endsWith(CTRL_Z) }: Reading = {},
): TextFile | undefined {
  if (!(isRaw && encoding === "UTF-8") && !isValid(bytes, encoding))
    return isRaw ? { text: textOfBytes(bytes), ...PLAIN_UTF8 } : undefined;
  const whole = toText(bytes, encoding);
  const bom = whole.startsWith(like.startsWith(BOM) ? BOM + BOM : BOM);
  const ctrlZ = whole.endsWith(CTRL_Z) && !keepsCtrlZ && !whole.includes("\0");
  return { text: whole.slice(bom ? BOM.length : 0, ctrlZ ? -1 : undefined), encoding, bom, ctrlZ };
}

export function encode(text: string, { encoding, bom, ctrlZ }: Storage): Buffer {
  const opening = bom && !text.startsWith(BOM) ? BOM : "";
  return toBytes(opening + text + (ctrlZ && !text.endsWith(CTRL_Z) ? CTRL_Z : ""), encoding);
}

export function isKnownEncoding(name: string): boolean {
  return iconv().encodingExists(name);
}

/**
 * Decodes a program's output. Output that is not valid in the given encoding is decoded as UTF-8,
 * with each invalid byte kept as a lone surrogate so that nothing is lost (see raw-bytes.ts).
 */
export function decodeOutput(bytes: Buffer, encoding: string | undefined): string {
  if (encoding === undefined || /^utf-?8$/i.test(encoding)) return textOfBytes(bytes);
  const name = /^(win(dows)?|cp)-?1252$/i.test(encoding) ? "Windows-1252" : encoding;
  const text = toText(bytes, name);
  return text.includes("\ufffd") || !text.isWellFormed() ? textOfBytes(bytes) : text;
}

/**
 * Decodes as Windows-1252 the bytes that were not valid UTF-8, and leaves the rest of the text
 * alone. `text` comes from `textOfBytes`, which keeps each such byte as a lone surrogate.
 */
export function asWindows1252(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(RAW_BYTES, (raw) => toText(bytesOfText(raw), "Windows-1252"));
}

function encodingOfBom(bytes: Buffer): Encoding | undefined {
  return BOMS.find(([, bom]) => bytes.toString("latin1", 0, bom.length) === bom)?.[0];
}

/**
 * Recognizes UTF-16 or UTF-32 without a BOM: the NUL bytes turn out to be parts of ASCII
 * characters, and those make up a good part of the text. The chardet library is not used, because
 * it takes "a\n" in UTF-16 for UTF-32, and misses some files that contain Chinese.
 */
function wideEncodingOf(bytes: Buffer): Encoding | undefined {
  if (!bytes.includes(0)) return undefined;
  return BOMS.map(([encoding]) => encoding).find((encoding) => {
    const text = toText(bytes.subarray(0, 4096), encoding);
    const ascii = text.replace(/[^\t-\r -~]/g, "");
    return encoding !== "UTF-8" && !/[\0\ufffd]/.test(text) && ascii.length > 0.3 * text.length;
  });
}

export function isValid(bytes: Buffer, encoding: Encoding): boolean {
  if (encoding === "UTF-8") return isUtf8(bytes) || hasOnlySpeltSurrogates(textOfBytes(bytes));
  return toBytes(toText(bytes, encoding), encoding).equals(bytes);
}

// Windows-1252 leaves five byte values unassigned, such as 0x81. `toText` and `toBytes` map them to
// the control characters with the same value (U+0081), as Windows does. This way, different files
// never decode to the same text, and every file can be written back unchanged.

export function toText(bytes: Buffer, encoding: string): string {
  if (encoding === "UTF-8") return textOfBytes(bytes);
  const text = iconv().decode(bytes, encoding as Encoding, { stripBOM: false });
  if (encoding !== "Windows-1252") return text;
  return text.replace(/\ufffd/g, (_, at: number) => bytes.toString("latin1", at, at + 1));
}

function toBytes(text: string, encoding: Encoding): Buffer {
  if (encoding === "UTF-8") return bytesOfText(text);
  const bytes = iconv().encode(text, encoding, { addBOM: false });
  if (encoding !== "Windows-1252") return bytes;
  for (const { index } of text.matchAll(/[\x81\x8d\x8f\x90\x9d]/g))
    bytes[index] = text.charCodeAt(index);
  return bytes;
}

function iconv(): typeof Iconv {
  return createRequire(import.meta.url)("iconv-lite");
}
