import { readFileSync, statSync } from "node:fs";
import { FileError, reasonOf } from "../errors.js";
import { MAX_FILE_BYTES, overLimit } from "../limits.js";
import { type Decoded, decode } from "./encoding.js";
import { displayPath } from "./paths.js";

export interface TextFile extends Decoded {
  readonly size: number;
}

/** Takes a remark that is no failure. */
export type Note = (message: string) => void;

export function readText(path: string, note?: Note): TextFile {
  const bytes = readBytes(path);
  const decoded = decode(bytes);
  if ("problem" in decoded) throw unreadable(path, decoded.problem);
  // A stage may print a NUL, so a transcript may hold one. No other text does.
  if (decoded.text.includes("\0") && !/^[\r\n]+Input: /.test(decoded.text)) {
    throw unreadable(path, "it is a binary file, not text");
  }
  if (decoded.encoding === "Windows-1252") {
    note?.(`${displayPath(path)} is not UTF-8, so it is read as Windows-1252`);
  }
  return { ...decoded, size: bytes.length };
}

function readBytes(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error("it is not a regular file");
    if (stats.size > MAX_FILE_BYTES) throw new Error(overLimit("it", MAX_FILE_BYTES));
    return readFileSync(path);
  } catch (error) {
    throw unreadable(path, reasonOf(error));
  }
}

function unreadable(path: string, reason: string): FileError {
  return new FileError(`cannot read ${displayPath(path)}: ${reason}`);
}
