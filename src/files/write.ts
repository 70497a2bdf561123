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
  rmdirSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { decode, encode, PLAIN_UTF8, type Reading, type TextFile } from "./encoding.js";
import { FileError, orUndefined, reasonOf } from "./errors.js";
import { MAX_FILE_BYTES, overLimit } from "./limits.js";
import { lock } from "./lock.js";
import { displayPath, isFile, isWithin, realPath } from "./paths.js";
import { type Note, readBytes, readText } from "./read.js";

export type Write = TextWrite | BytesWrite;

interface Destination {
  readonly path: string;
  /** True to delete the file. For a symbolic link, only the link is deleted. */
  readonly isRemoval?: boolean;
  /** For a file in a golden folder, the path of that folder. Empty folders are not left in it. */
  readonly folder?: string;
}

interface TextWrite extends Destination {
  readonly text: string;
  /** The file as it was read earlier, or undefined if it did not exist. */
  readonly before: TextFile | undefined;
  /** The options for `decode`, which is used to check that the new bytes read back as `text`. */
  readonly reading?: Reading;
}

interface BytesWrite extends Destination {
  readonly bytes: Uint8Array;
  readonly before: Buffer | undefined;
}

interface Staged {
  readonly write: Write;
  readonly temporary: string;
  readonly stats: Stats | undefined;
}

/**
 * Writes each file in full under a temporary name, and only then renames them into place, in order.
 * After an error or a kill, each file is therefore either completely old or completely new.
 *
 * Before the renames, each file is checked to be unchanged since it was read. Its folder is locked
 * from that check until the rename, so that another run cannot change it in between.
 */
export function writeAtomically(writes: readonly Write[], note?: Note): void {
  const staged = new Map<string, Staged>();
  const unlocks = new Map<string, () => void>();
  try {
    for (const write of writes) attempt(write, () => stage(write, staged));
    for (const { write, temporary } of staged.values()) {
      attempt(write, () => {
        const folder = dirname(temporary);
        if (!unlocks.has(folder)) unlocks.set(folder, lock(folder));
        assertUnchanged(write);
      });
    }
    // Delete first, because a new file may need the name of an old folder, or the other way round.
    for (const write of writes) if (write.isRemoval) attempt(write, () => rmSync(write.path));
    for (const [target, { write, temporary, stats }] of staged) {
      if (write.isRemoval) continue;
      attempt(write, () => {
        if (write.folder && !stats) makeRoomFor(target);
        renameSync(temporary, target);
      });
      if (stats && stats.nlink > 1)
        note?.(`${displayPath(write.path)} had other hard links, which keep the old text`);
    }
  } finally {
    for (const unlock of unlocks.values()) unlock();
    for (const { temporary } of staged.values()) rmSync(temporary, { force: true });
  }
  for (const { path, folder, isRemoval } of writes)
    if (folder && isRemoval) removeEmptyFolders(dirname(path), folder);
}

/** A folder at the file's path has lost all its goldens by now, and can hold only a desktop's files. */
function makeRoomFor(path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { recursive: true, force: true });
}

/** Removes a folder if it is empty, and then each empty one above it, up to and including `top`. */
function removeEmptyFolders(folder: string, top: string): void {
  orUndefined(() => {
    for (let each = folder; isWithin(top, each); each = dirname(each)) rmdirSync(each);
  });
}

/** Throws if the write can be predicted to fail. Changes nothing on disk. */
export function assertCanWrite(write: Write): void {
  attempt(write, () => bytesOf(write));
  assertHasPlace(write.folder ? join(write.folder, "any") : write.path);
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

/** Writes the file under a temporary name. `staged` is keyed by the path that it will then get. */
function stage(write: Write, staged: Map<string, Staged>): void {
  const { path, folder, isRemoval } = write;
  const bytes = bytesOf(write);
  const stats = isFile(path) ? statSync(path) : undefined;
  // A golden folder has no links in it, and the folder for this file may not be there yet.
  const target = folder ? path : targetOf(path);
  if (staged.has(target))
    throw new Error("two goldens lead to this same file; give each a file of its own");
  const home = folder ?? dirname(target);
  const temporary = join(home, `.regtest-${Math.random().toString(36).slice(2)}.tmp`);
  mkdirSync(home, { recursive: true });
  const descriptor = isRemoval ? undefined : openSync(temporary, "wx");
  staged.set(target, { write, temporary, stats });
  if (descriptor === undefined) return;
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
export function bytesOf(write: Write): Uint8Array {
  if ("bytes" in write) return write.bytes;
  const { text, before, reading } = write;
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

function assertUnchanged(write: Write): void {
  const { path, before } = write;
  const isSame = (): boolean =>
    "bytes" in write
      ? write.before?.equals(readBytes(path)) === true
      : write.before?.text === readText(path, undefined, write.reading).text;
  if (isFile(path) ? !isSame() : before !== undefined)
    throw new Error("it has changed since it was read; run the update again");
}
