import { isUtf8 } from "node:buffer";
import { closeSync, constants, fstatSync, openSync, read, readFileSync, readSync } from "node:fs";
import { promisify } from "node:util";
import {
  decode,
  decodeAs,
  encodingOf,
  isValid,
  type Reading,
  type TextFile,
  toText,
} from "./encoding.js";
import { FileError, reasonOf } from "./errors.js";
import { MAX_FILE_BYTES, overLimit } from "./limits.js";
import { displayPath } from "./paths.js";

/** Shows the user a note, which does not fail the run. `quoted` is text to print below it. */
export type Note = (message: string, quoted?: string) => void;

/** Without `O_NONBLOCK`, opening a named pipe would block until something writes to it. */
const READ_WITHOUT_WAITING = constants.O_RDONLY | constants.O_NONBLOCK;
const NO_FILE = "it is not a regular file";
const SMALL_FILE = Buffer.allocUnsafeSlow(64 * 1024);

export function readText(path: string, note?: Note, reading?: Reading): TextFile {
  return decodeFile(path, readBytes(path), note, reading);
}

export function decodeFile(path: string, bytes: Buffer, note?: Note, reading?: Reading): TextFile {
  const decoded = decode(bytes, reading);
  if ("problem" in decoded) throw unreadable(path, decoded.problem);
  if (decoded.encoding === "Windows-1252") note?.(describeCodePage(path));
  return decoded;
}

/**
 * Decodes a test file that is one case. Invalid bytes become U+FFFD, with a note rather than an
 * error: a parser's test files are often malformed on purpose, and they are never written back.
 */
export function decodeInput(path: string, bytes: Buffer, note?: Note): string {
  const encoding = encodingOf(bytes, { needsBom: hasStrayNuls(bytes) });
  if (encoding === "Windows-1252") note?.(describeCodePage(path));
  const decoded = decodeAs(bytes, encoding);
  if (decoded) return decoded.text;

  note?.(`${displayPath(path)} has bytes that are not valid ${encoding}, which are read as U+FFFD`);
  if (encoding === "UTF-8") return new TextDecoder().decode(bytes);
  const isCutShort = bytes.length % (encoding.startsWith("UTF-32") ? 4 : 2) !== 0;
  return toText(bytes, encoding).replace(/^\ufeff/, "") + (isCutShort ? "\ufffd" : "");
}

/**
 * True if the file has a few NULs that are characters of their own, as in "a\0b\n". A lexer's test
 * may be like that, and if it is short, it is often valid UTF-16 as well.
 */
function hasStrayNuls(bytes: Buffer): boolean {
  if (!bytes.includes(0)) return false;
  const nuls = bytes.reduce((count, byte) => count + Number(byte === 0), 0);
  if (nuls > 8) return false;
  const encoding = encodingOf(bytes);
  const wide = toText(bytes, encoding);
  const endsInNarrowNewline = bytes.at(-1) === 0x0a && !wide.endsWith("\n");
  if (!isValid(bytes, encoding) || endsInNarrowNewline || wide.length < 2) return true;
  const isReadable = isUtf8(bytes) && !/[^\0\t-\r -\uffff]/.test(bytes.toString());
  if (nuls === 1) return isReadable || !wide.endsWith("\n");
  return isReadable && !wide.includes("\n") && nuls < (3 / 8) * bytes.length;
}

function describeCodePage(path: string): string {
  return `${displayPath(path)} is not UTF-8, so it is read as Windows-1252`;
}

export function readBytes(path: string, limit = MAX_FILE_BYTES): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, READ_WITHOUT_WAITING);
    const small = readSmall(descriptor);
    if (small) return small;
    sizeWithinLimit(descriptor, limit);
    return readFileSync(descriptor);
  } catch (error) {
    const isNoFile = ["EISDIR", "ESPIPE"].includes(String((error as NodeJS.ErrnoException).code));
    throw unreadable(path, isNoFile ? NO_FILE : reasonOf(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Reads a file. A large file is read on another thread, so the caller can keep working. */
export async function readBytesInBackground(path: string): Promise<Buffer> {
  const descriptor = openSync(path, READ_WITHOUT_WAITING);
  try {
    const small = readSmall(descriptor);
    if (small) return small;
    const buffer = Buffer.allocUnsafe(sizeWithinLimit(descriptor));
    const { bytesRead } = await promisify(read)(descriptor, buffer, 0, buffer.length, 0);
    if (bytesRead < buffer.length)
      throw new Error("the file became shorter while it was being read; run again");
    return buffer;
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Returns the file's contents if they are smaller than `SMALL_FILE`, or else undefined. Most files
 * are small, and asking for a file's size first would take as long as reading it.
 */
function readSmall(descriptor: number): Buffer | undefined {
  const size = readSync(descriptor, SMALL_FILE, 0, SMALL_FILE.length, 0);
  const isWhole = size < SMALL_FILE.length && readSync(descriptor, SMALL_FILE, size, 1, size) === 0;
  return isWhole ? Buffer.from(SMALL_FILE.subarray(0, size)) : undefined;
}

function sizeWithinLimit(descriptor: number, limit = MAX_FILE_BYTES): number {
  const stats = fstatSync(descriptor);
  if (!stats.isFile()) throw new Error(NO_FILE);
  if (stats.size > limit) throw new Error(overLimit("it", limit));
  return stats.size;
}

function unreadable(path: string, reason: string): FileError {
  return new FileError(`cannot read ${displayPath(path)}: ${reason}`);
}
