import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { decode, encode, PLAIN_UTF8, type Reading, type TextFile } from "./encoding.js";
import { FileError, reasonOf } from "./errors.js";
import { MAX_FILE_BYTES, overLimit } from "./limits.js";
import { lock } from "./lock.js";
import { displayPath, realPath } from "./paths.js";
import { type Note, readText } from "./read.js";

export interface Write {
  readonly path: string;
  readonly text: string;
  /** The file as it was read earlier, or undefined if it did not exist. */
  readonly before: TextFile | undefined;
  /** The options for `decode`, which is used to check that the new bytes read back as `text`. */
  readonly reading?: Reading;
  /** True to delete the file. For a symbolic link, only the link is deleted. */
  readonly isRemoval?: boolean;
}

interface Staged {
  readonly write: Write;
  readonly temporary: string;
  readonly target: string;
  readonly stats: Stats | undefined;
}

/**
 * Writes each file in full under a temporary name, and only then renames them into place, in order.
 * After an error or a kill, each file is therefore either completely old or completely new.
 *
 * Before the renames, each file is checked to be unchanged since it was read. The file is locked
 * from that check until its rename, so that another run cannot change it in between.
 */
export function writeAtomically(writes: readonly Write[], note?: Note): void {
  const staged: Staged[] = [];
  const unlocks: (() => void)[] = [];
  try {
    for (const write of writes) attempt(write, () => stage(write, staged));
    for (const { write, target } of staged) {
      attempt(write, () => {
        unlocks.push(lock(target));
        assertUnchanged(write);
      });
    }
    for (const { write, temporary, target, stats } of staged) {
      attempt(write, () => (write.isRemoval ? rmSync(write.path) : renameSync(temporary, target)));
      if (write.isRemoval)
        note?.(`${displayPath(write.path)} is removed, since the output is now empty`);
      else if (stats && stats.nlink > 1)
        note?.(`${displayPath(write.path)} had other hard links, which keep the old text`);
    }
  } finally {
    for (const unlock of unlocks) unlock();
    for (const { temporary } of staged) rmSync(temporary, { force: true });
  }
}

/** Throws if the write can be predicted to fail. Changes nothing on disk. */
export function assertCanWrite(write: Write): void {
  attempt(write, () => bytesOf(write));
  assertHasPlace(write.path);
}

/** Throws unless the nearest existing folder above the file is writable. */
export function assertHasPlace(path: string): void {
  attempt({ path }, () => {
    let folder = dirname(targetOf(path));
    while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
    if (!statSync(folder).isDirectory()) throw new Error(`${displayPath(folder)} is not a folder`);
    accessSync(folder, constants.W_OK);
  });
}

function attempt({ path }: Pick<Write, "path">, step: () => void): void {
  try {
    step();
  } catch (error) {
    throw new FileError(`cannot write ${displayPath(path)}: ${reasonOf(error)}`);
  }
}

function stage(write: Write, staged: Staged[]): void {
  const bytes = bytesOf(write);
  const stats = statSync(write.path, { throwIfNoEntry: false });
  const target = targetOf(write.path);
  if (staged.some((other) => other.target === target))
    throw new Error("two goldens lead to this same file; give each a file of its own");
  const temporary = join(dirname(target), `.regtest-${Math.random().toString(36).slice(2)}.tmp`);
  mkdirSync(dirname(target), { recursive: true });
  const descriptor = openSync(temporary, "wx");
  staged.push({ write, temporary, target, stats });
  try {
    writeFileSync(descriptor, bytes);
    if (stats && process.getuid?.() === 0) fchownSync(descriptor, stats.uid, stats.gid);
    if (stats) fchmodSync(descriptor, stats.mode);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Follows symbolic links to the file that would be written, even if it does not exist yet. */
export function targetOf(path: string): string {
  const real = realPath(path);
  if (!lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink()) return real;
  // `statSync` throws if the links form a loop, which prevents endless recursion.
  statSync(real, { throwIfNoEntry: false });
  return targetOf(resolve(realPath(dirname(real)), readlinkSync(real)));
}

/** Encodes the text, and throws unless decoding the result would give the same text. */
function bytesOf({ text, before, reading }: Write): Buffer {
  const storage = before ?? PLAIN_UTF8;
  const bytes = encode(text, storage);
  if (bytes.length > MAX_FILE_BYTES) throw new Error(overLimit("the new text", MAX_FILE_BYTES));
  const again = decode(bytes, reading);
  if ("problem" in again || again.text !== text) {
    throw new Error(
      `${storage.encoding} cannot hold the new text; save the file as UTF-8 with a BOM, or delete it`,
    );
  }
  return bytes;
}

function assertUnchanged({ path, before, reading }: Write): void {
  const now = statSync(path, { throwIfNoEntry: false }) && readText(path, undefined, reading);
  if (now?.text !== before?.text)
    throw new Error("it has changed since it was read; run the update again");
}
