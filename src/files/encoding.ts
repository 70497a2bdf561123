// Text as users save it, and back again to the same form.

import { isAscii, isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type Iconv from "iconv-lite";

const WIDE_ENCODINGS = ["UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE"] as const;

export type Encoding = "UTF-8" | "Windows-1252" | (typeof WIDE_ENCODINGS)[number];

/** All that a file holds besides its text. */
export interface Format {
  readonly encoding: Encoding;
  readonly bom: boolean;
  readonly ctrlZ: boolean;
}

export interface TextFile extends Format {
  /** With the line endings that the file has. */
  readonly text: string;
  /** In bytes. */
  readonly size: number;
}

export const PLAIN_UTF8: Format = { encoding: "UTF-8", bom: false, ctrlZ: false };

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

/** The file's text and format, or why it is not text. */
export function decode(bytes: Buffer): TextFile | { readonly problem: string } {
  const marked = MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0];
  const encoding = marked ?? guessEncoding(bytes);
  if (!encoding) return { problem: "it is a binary file, not text" };

  const whole = toText(bytes, encoding);
  const sound =
    encoding === "UTF-8" ? !marked || isUtf8(bytes) : toBytes(whole, encoding).equals(bytes);
  if (!sound) return { problem: `it begins as ${encoding} but is not valid ${encoding}` };
  const ctrlZ = whole.endsWith(CTRL_Z);
  const text = whole.slice(marked ? BOM.length : 0, ctrlZ ? -1 : undefined);
  return { text, encoding, bom: marked !== undefined, ctrlZ, size: bytes.length };
}

export function encode(text: string, { encoding, bom, ctrlZ }: Format): Buffer {
  return toBytes((bom ? BOM : "") + text + (ctrlZ ? CTRL_Z : ""), encoding);
}

/** A program's output. Bytes that are not UTF-8 stay distinct from one another. */
export function decodeOutput(bytes: Buffer): string {
  return toText(bytes, isUtf8(bytes) ? "UTF-8" : "Windows-1252");
}

function guessEncoding(bytes: Buffer): Encoding | undefined {
  const hasNul = bytes.includes(0);
  const wide = hasNul
    ? WIDE_ENCODINGS.find((encoding) => readsAsLatinText(bytes, encoding))
    : undefined;
  if (wide) return wide;
  if (isUtf8(bytes)) return "UTF-8";
  const sample = bytes.toString("latin1", 0, SAMPLE_BYTES);
  return hasNul || shareOf(/[^\t-\r -\xff]/g, sample) > 0.1 ? undefined : "Windows-1252";
}

/** Without a mark, a wide encoding shows by yielding no NUL and plenty of ASCII. */
function readsAsLatinText(bytes: Buffer, encoding: Encoding): boolean {
  const sample = toText(bytes.subarray(0, SAMPLE_BYTES), encoding);
  return !/[\0\ufffd]/.test(sample) && shareOf(/[\t-\r -~]/g, sample) > 0.3;
}

function shareOf(pattern: RegExp, text: string): number {
  return (text.match(pattern)?.length ?? 0) / text.length;
}

// Windows-1252 leaves five bytes unassigned. They map to the controls of the same value, as in
// Windows itself, so that no two files read alike and every file can be written back.

function toText(bytes: Buffer, encoding: Encoding): string {
  if (encoding === "UTF-8") return bytes.toString(isAscii(bytes) ? "latin1" : "utf8");
  const text = iconv().decode(bytes, encoding, { stripBOM: false });
  if (encoding !== "Windows-1252") return text;
  return text.replace(/\ufffd/g, (_, at: number) => bytes.toString("latin1", at, at + 1));
}

function toBytes(text: string, encoding: Encoding): Buffer {
  if (encoding === "UTF-8") return Buffer.from(text);
  const bytes = iconv().encode(text, encoding, { addBOM: false });
  if (encoding !== "Windows-1252") return bytes;
  for (const { index } of text.matchAll(/[\x81\x8d\x8f\x90\x9d]/g))
    bytes[index] = text.charCodeAt(index);
  return bytes;
}

function iconv(): typeof Iconv {
  return createRequire(import.meta.url)("iconv-lite");
}
