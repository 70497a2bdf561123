// Text as users save it, and back again to the same form.

import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";
import { bytesOfText, hasOnlySpeltSurrogates, RAW_BYTES, textOfBytes } from "./raw-bytes.js";

const WIDE_ENCODINGS = ["UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE"] as const;

export type Encoding = "UTF-8" | "Windows-1252" | (typeof WIDE_ENCODINGS)[number];

/** All that a file holds besides its text. */
export interface Storage {
  readonly encoding: Encoding;
  readonly bom: boolean;
  readonly ctrlZ: boolean;
}

export interface TextFile extends Storage {
  /** With the line endings that the file has. */
  readonly text: string;
}

/**
 * The same bytes can be an editor's doing or a program's: a BOM, a final Ctrl-Z, a code page. So a
 * golden is read in the light of the output that it is to hold.
 */
export interface Reading {
  /** The output, or at least its two ends. What it has itself is not taken for the file's own. */
  readonly like?: string;
  /** A final Ctrl-Z is a part of the text. */
  readonly keepsCtrlZ?: boolean;
  /** The output is a program's bytes, so those that are not UTF-8 are no code page. */
  readonly isRaw?: boolean;
  /** Only a mark makes it UTF-16 or UTF-32. */
  readonly needsMark?: boolean;
  /** What it is in if it has no mark, where that is known. */
  readonly encoding?: Encoding;
}

export const PLAIN_UTF8: Storage = { encoding: "UTF-8", bom: false, ctrlZ: false };

const BOM = "\ufeff";
const CTRL_Z = "\x1a";
const SAMPLE_BYTES = 4096;

// UTF-32LE comes first: its mark begins with UTF-16LE's.
const MARKS: readonly (readonly [Encoding, Buffer])[] = [
  ["UTF-8", Buffer.of(0xef, 0xbb, 0xbf)],
  ["UTF-32LE", Buffer.of(0xff, 0xfe, 0, 0)],
  ["UTF-32BE", Buffer.of(0, 0, 0xfe, 0xff)],
  ["UTF-16LE", Buffer.of(0xff, 0xfe)],
  ["UTF-16BE", Buffer.of(0xfe, 0xff)],
];

/** The file's text and how it is stored, or why it is not text. */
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
    return { problem: `it begins as ${encoding} but is not valid ${encoding}` };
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

/** A program's output. If that is not valid in its encoding, it is kept as bytes. */
export function decodeOutput(bytes: Buffer, encoding: string | undefined): string {
  if (encoding === undefined || /^utf-?8$/i.test(encoding)) return textOfBytes(bytes);
  const name = /^(win(dows)?|cp)-?1252$/i.test(encoding) ? "Windows-1252" : encoding;
  const text = toText(bytes, name);
  return text.includes("\ufffd") || !text.isWellFormed() ? textOfBytes(bytes) : text;
}

/** The text with its raw bytes taken for Windows-1252. */
export function asWindows1252(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(RAW_BYTES, (raw) => toText(bytesOfText(raw), "Windows-1252"));
}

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

/** Without a mark, a wide encoding shows by yielding no NUL and plenty of ASCII. */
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

// Windows-1252 leaves five bytes unassigned. They map to the controls of the same value, as in
// Windows itself, so that no two files read alike and every file can be written back.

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
