// Reads files that are kept in Git LFS, for which git itself stores only a small pointer file.
// git-lfs is never run, because it would write to the repository.

import { join, resolve } from "node:path";
import { isFile } from "../files/paths.js";
import { readBytes } from "../files/read.js";
import { ask, type Repository } from "./repository.js";

const VERSION = "version https://git-lfs.github.com/spec/v1";
const MAX_POINTER_BYTES = 1024;

export class Lfs {
  private readonly folder: string;
  private readonly isSetUp: boolean;

  constructor(repository: Repository) {
    const settings = ask(repository, ["config", "--get-regexp", "^(filter\\.)?lfs\\."]) ?? "";
    const chosen = settings.match(/(?<=^lfs\.storage ).+/gm)?.at(-1);
    this.folder = resolve(repository.store, chosen ?? "lfs", "objects");
    this.isSetUp = /^filter\.lfs\.(clean|process) ./m.test(settings);
  }

  /**
   * Returns the LFS pointer that git would store for a file in the working tree. Returns the bytes
   * unchanged if LFS is not set up, or if they are empty or already a pointer.
   */
  storedFormOf(bytes: Buffer): Buffer {
    if (!this.isSetUp || bytes.length === 0 || hashIn(bytes)) return bytes;
    const hash = process.getBuiltinModule("node:crypto").hash("sha256", bytes);
    return Buffer.from(`${VERSION}\noid sha256:${hash}\nsize ${bytes.length}\n`);
  }

  /**
   * Returns the contents that an LFS pointer refers to, or undefined if they have not been fetched.
   * Bytes that are not a pointer are returned unchanged.
   */
  contentsOf(bytes: Buffer): Buffer | undefined {
    const hash = hashIn(bytes);
    if (!hash) return bytes;
    const path = join(this.folder, hash.slice(0, 2), hash.slice(2, 4), hash);
    return isFile(path) ? readBytes(path) : undefined;
  }
}

function hashIn(bytes: Buffer): string | undefined {
  const text = bytes.length < MAX_POINTER_BYTES ? bytes.toString("latin1") : "";
  return text.startsWith(VERSION) ? /^oid sha256:([\da-f]{64})$/m.exec(text)?.[1] : undefined;
}
