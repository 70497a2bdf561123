// Writes changes to files in git's patch format, as `git diff --binary` would, for `git apply`.
// A file that is not UTF-8 text gets a binary patch, so the patch itself is always UTF-8.

import { isUtf8 } from "node:buffer";
import { hash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { formatPatch, type StructuredPatchHunk, structuredPatch } from "diff";
import { orUndefined } from "../files/errors.js";
import { portablePath, realPath } from "../files/paths.js";
import { ask, currentRepository } from "./repository.js";

/** The `diff` package is quadratic in the number of differences. Past this, a file is replaced. */
const MAX_DIFFERENCES = 1000;
const BYTES_PER_LINE = 52;
const BASE_85 =
  "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";

export interface FileChange {
  readonly path: string;
  /** The contents before and after. One is undefined if the file is new, or is deleted. */
  readonly old: Buffer | undefined;
  readonly fresh: Buffer | undefined;
  /** git's mode for the old file, such as `100644`. */
  readonly mode: string;
}

/** Paths start at the top of the repository or, if there is none, at the current folder. */
export function* patchOf(changes: readonly FileChange[]): Iterable<string> {
  if (changes.length === 0) return;
  const repository = orUndefined(currentRepository);
  const top = realPath(repository?.top ?? process.cwd());
  const askGit = (...args: string[]): string => (repository && ask(repository, args)) ?? "";
  const algorithm = askGit("rev-parse", "--show-object-format") === "sha256" ? "sha256" : "sha1";
  // With `core.autocrlf`, a file has CRLF on disk and LF in git. The patch must have what git has,
  // or it would not apply to a clone on another system.
  const listing = changes.some(({ old }) => old?.includes("\r\n"))
    ? askGit("ls-files", "--eol", "-z")
    : "";
  const converted = new Set(
    Array.from(listing.matchAll(/(?:^|\0)i\/lf +w\/crlf [^\t]*\t([^\0]*)/g), ([, name]) => name),
  );
  for (const { path, old, fresh, mode } of changes) {
    const name = portablePath(top, path);
    const stored = (bytes: Buffer | undefined): Buffer | undefined =>
      bytes && converted.has(name)
        ? Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1")
        : bytes;
    yield patchOfFile({ path: name, old: stored(old), fresh: stored(fresh), mode }, algorithm);
  }
}

function patchOfFile({ path, old, fresh, mode }: FileChange, algorithm: string): string {
  const isText = [old, fresh].every((bytes) => !bytes || (isUtf8(bytes) && !bytes.includes(0)));
  const text = formatPatch({
    isGit: true,
    oldFileName: old ? `a/${path}` : "/dev/null",
    newFileName: fresh ? `b/${path}` : "/dev/null",
    oldHeader: undefined,
    newHeader: undefined,
    isCreate: !old,
    isDelete: !fresh,
    oldMode: mode,
    hunks: isText ? hunksBetween(old?.toString() ?? "", fresh?.toString() ?? "") : [],
  }).slice(0, -1);
  if (isText) return text;
  const idOf = (bytes: Buffer = Buffer.alloc(0)): string =>
    hash(algorithm, Buffer.concat([Buffer.from(`blob ${bytes.length}\0`), bytes]));
  const ids = [old, fresh].map((bytes) => (bytes ? idOf(bytes) : idOf().replace(/./g, "0")));
  return `${text}\nindex ${ids.join("..")}\nGIT binary patch\n${literalOf(fresh)}\n${literalOf(old)}`;
}

function hunksBetween(old: string, fresh: string): StructuredPatchHunk[] {
  const options = { context: 3, maxEditLength: MAX_DIFFERENCES };
  const found = structuredPatch("", "", old, fresh, undefined, undefined, options);
  if (found) return found.hunks;
  const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const signed = (sign: string, lines: readonly string[]): string[] =>
    lines.flatMap((line) =>
      line.endsWith("\n")
        ? sign + line.slice(0, -1)
        : [sign + line, "\\ No newline at end of file"],
    );
  const [before, after] = [linesOf(old), linesOf(fresh)];
  const lines = [...signed("-", before), ...signed("+", after)];
  return [{ oldStart: 1, oldLines: before.length, newStart: 1, newLines: after.length, lines }];
}

/** Returns a file's contents deflated, in base 85. A letter starts each line, for its length. */
function literalOf(bytes: Buffer = Buffer.alloc(0)): string {
  const packed = deflateSync(bytes);
  let text = `literal ${bytes.length}\n`;
  for (let start = 0; start < packed.length; start += BYTES_PER_LINE) {
    const line = packed.subarray(start, start + BYTES_PER_LINE);
    const padded = Buffer.concat([line], Math.ceil(line.length / 4) * 4);
    text += BASE_85[9 + line.length];
    for (let at = 0; at < padded.length; at += 4)
      for (let power = 4; power >= 0; power--)
        text += BASE_85[Math.floor(padded.readUInt32BE(at) / 85 ** power) % 85];
    text += "\n";
  }
  return text;
}
