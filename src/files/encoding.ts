// Decodes a file's bytes into text, and encodes text back into the same form. For example, a golden
// saved as UTF-16 with a byte order mark (BOM) is still UTF-16 with a BOM after an update.
//
// A BOM decides the encoding. Without a BOM, the candidates are UTF-16 and UTF-32 (the "wide"
// encodings), then UTF-8, then Windows-1252. A file that fits none of them is treated as binary.

import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { bytesOfText, hasOnlySpeltSurrogates, RAW_BYTES, textOfBytes } from "./raw-bytes.js";

const WIDE_ENCODINGS = ["UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE"] as const;

export type Encoding = "UTF-8" | "Windows-1252" | (typeof WIDE_ENCODINGS)[number];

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
  readonly needsMark?: boolean;
  /** The encoding to use if the file has no BOM. By default, the encoding is guessed. */
  readonly encoding?: Encoding;
}

export const PLAIN_UTF8: Storage = { encoding: "UTF-8", bom: false, ctrlZ: false };

const BOM = "\ufeff";
const CTRL_Z = "\x1a";
const SAMPLE_BYTES = 4096;

// The BOM of each encoding. UTF-32LE must be tried before UTF-16LE, because its BOM starts with the
// same two bytes.
const MARKS: readonly (readonly [Encoding, Buffer])[] = [
  ["UTF-8", Buffer.of(0xef, 0xbb, 0xbf)],
  ["UTF-32LE", Buffer.of(0xff, 0xfe, 0, 0)],
  ["UTF-32BE", Buffer.of(0, 0, 0xfe, 0xff)],
  ["UTF-16LE", Buffer.of(0xff, 0xfe)],
  ["UTF-16BE", Buffer.of(0xfe, 0xff)],
];

/** Returns a file's text and how it is stored, or the reason why it cannot be read as text. */
export function decode(
  bytes: Buffer,
  reading: Reading = {},
): TextFile | { readonly problem: string } {
  const { like = "", isRaw, keepsCtrlZ = like.endsWith(CTRL_Z) } = reading;
  const mark = markOf(bytes);
  const isOutputsMark = mark !== undefined && mark === markOf(bytesOfText(like.slice(0, 4)));
  const encoding = isOutputsMark
    ? "UTF-8"
    : (mark ?? reading.encoding ?? guessEncoding(bytes, reading));
  if (!encoding) return { problem: "it is a binary file, not text" };

  const whole = toText(bytes, encoding);
  const isSound =
    encoding === "UTF-8"
      ? !mark || isRaw || hasOnlySpeltSurrogates(whole)
      : toBytes(whole, encoding).equals(bytes);
  if (!isSound) {
    if (isRaw) return { text: textOfBytes(bytes), ...PLAIN_UTF8 };
    return {
      problem: `it looks like ${encoding} but is not valid ${encoding}; save it again as UTF-8`,
    };
  }
  const isOutputsBom = isOutputsMark || like.startsWith(BOM);
  const bom = mark !== undefined && (!isOutputsBom || whole.startsWith(BOM + BOM));
  const ctrlZ = whole.endsWith(CTRL_Z) && !keepsCtrlZ;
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

/** Returns the encoding indicated by the BOM at the start of the bytes, if there is a BOM. */
export function markOf(bytes: Buffer): Encoding | undefined {
  return MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
}

function guessEncoding(bytes: Buffer, { like, isRaw, needsMark }: Reading): Encoding | undefined {
  const hasNul = bytes.includes(0);
  const wide = hasNul && !needsMark && !like?.includes("\0") && wideEncodingOf(bytes);
  if (wide) return wide;
  if (isRaw || isUtf8(bytes) || hasOnlySpeltSurrogates(textOfBytes(bytes))) return "UTF-8";
  const sample = bytes.toString("latin1", 0, SAMPLE_BYTES);
  return hasNul || shareOf(/[^\t-\r -\xff]/g, sample) > 0.1 ? undefined : "Windows-1252";
}

/**
 * Detects UTF-16 or UTF-32 without a BOM. The bytes must contain NULs, and must decode to text that
 * has no NULs and plenty of ASCII.
 */
export function wideEncodingOf(bytes: Buffer): Encoding | undefined {
  if (!bytes.includes(0)) return undefined;
  return WIDE_ENCODINGS.find((encoding) => readsAsLatinText(bytes, encoding));
}

function readsAsLatinText(bytes: Buffer, encoding: Encoding): boolean {
  const sample = toText(bytes.subarray(0, SAMPLE_BYTES), encoding);
  return !/[\0\ufffd]/.test(sample) && shareOf(/[\t-\r -~]/g, sample) > 0.3;
}

function shareOf(pattern: RegExp, text: string): number {
  return (text.match(pattern)?.length ?? 0) / text.length;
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
