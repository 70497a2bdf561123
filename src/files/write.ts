import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { decode, encode, PLAIN_UTF8, type TextFile } from "./encoding.js";
import { FileError, reasonOf } from "./errors.js";
import { MAX_FILE_BYTES, overLimit } from "./limits.js";
import { displayPath } from "./paths.js";
import { readText } from "./read.js";

export interface Write {
  readonly path: string;
  readonly text: string;
  /** The file as it was read, if there was one. Its format is kept. */
  readonly before: TextFile | undefined;
}

/**
 * Writes each file in full under another name, and only then renames them into place, in order.
 * So a fault or a kill leaves every file whole: either old or new.
 */
export function writeAtomically(writes: readonly Write[]): void {
  const staged: { write: Write; temporary: string; target: string }[] = [];
  try {
    for (const write of writes) {
      attempt(write, () => {
        const bytes = bytesOf(write);
        const stats = assertUnchanged(write);
        const target = stats ? realpathSync(write.path) : write.path;
        const temporary = join(
          dirname(target),
          `.regtest-${Math.random().toString(36).slice(2)}.tmp`,
        );
        mkdirSync(dirname(target), { recursive: true });
        const descriptor = openSync(temporary, "wx");
        staged.push({ write, temporary, target });
        fill(descriptor, bytes, stats);
      });
    }
    for (const { write, temporary, target } of staged)
      attempt(write, () => renameSync(temporary, target));
  } finally {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
  }
}

function attempt({ path }: Write, step: () => void): void {
  try {
    step();
  } catch (error) {
    throw new FileError(`cannot write ${displayPath(path)}: ${reasonOf(error)}`);
  }
}

/** Encodes the text, and refuses it unless it would read back the same. */
function bytesOf({ text, before }: Write): Buffer {
  const format = before ?? PLAIN_UTF8;
  const bytes = encode(text, format);
  if (bytes.length > MAX_FILE_BYTES) throw new Error(overLimit("the new text", MAX_FILE_BYTES));
  const again = decode(bytes);
  if ("problem" in again || again.text !== text) {
    throw new Error(
      `${format.encoding} cannot hold the new text; save the file as UTF-8 with a BOM, or delete it`,
    );
  }
  return bytes;
}

function assertUnchanged({ path, before }: Write): Stats | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  const text = stats && readText(path).text;
  if (text !== before?.text) throw new Error("it has changed since it was read");
  return stats;
}

function fill(descriptor: number, bytes: Buffer, original: Stats | undefined): void {
  try {
    writeFileSync(descriptor, bytes);
    if (original && process.getuid?.() === 0) fchownSync(descriptor, original.uid, original.gid);
    if (original) fchmodSync(descriptor, original.mode);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
