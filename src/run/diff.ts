// `--diff`: a run whose cases are the files that differ between two revisions, or two folders.

import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { Failure } from "../api/report.js";
import { decode } from "../files/encoding.js";
import { FileError, UsageError } from "../files/errors.js";
import { countNewlines, normalizeLineEndings, withFinalNewline } from "../files/line-endings.js";
import { identityOf, sortNaturally } from "../files/paths.js";
import { isBinary } from "../files/raw-bytes.js";
import type { Note } from "../files/read.js";
import { versionsInGit } from "../git/git.js";
import { type Version, type Versions, versionsInFolders } from "../git/versions.js";
import { isSame } from "./compare/normalize.js";
import { NOT_JUDGED } from "./compare/outcomes.js";
import { type Result, type Run, resultOf } from "./results.js";

export interface DiffOptions {
  /** Revisions, or the old folder. */
  readonly base: string;
  /** Pathspecs, or the new folder. */
  readonly paths: readonly string[];
  readonly ignoreSpace: boolean;
  readonly note: Note;
  readonly onProgress: (read: number, all: number) => void;
}

interface Contents {
  /** Undefined if it is binary. */
  readonly text: string | undefined;
  readonly encoding: string;
  readonly bytes: Buffer;
}

export function diffRun({ base, paths, ignoreSpace, note, onProgress }: DiffOptions): Run {
  const all = areFolders(base, paths)
    ? versionsInFolders(resolve(base), resolve(paths[0] ?? ""))
    : versionsInGit(base, paths, note);
  const results = withRenames(all).flatMap((versions, read) => {
    onProgress(read, all.length);
    return compare(versions, ignoreSpace) ?? [];
  });
  return {
    results: sortNaturally(results, ({ file }) => file),
    orphans: [],
    pruned: [],
    unchecked: 0,
    ignoreSpace,
    diff: { leftOut: 0 },
    isPartOfSuite(path) {
      const identity = identityOf(path);
      // A file that is only new may be this very report, from the last run.
      const tracked = all.flatMap(({ old, fresh }) => (old ? [old, fresh ?? old] : []));
      return identity !== undefined && tracked.some((each) => identityOf(each.path) === identity);
    },
  };
}

/** A folder and a revision may have one name. Then it is the folder only if another follows. */
function areFolders(base: string, paths: readonly string[]): boolean {
  const isFolder = (path = ""): boolean =>
    identityOf(path) !== undefined && statSync(path).isDirectory();
  if (!isFolder(base)) return false;
  if (paths.length === 1 && isFolder(paths[0])) return true;
  throw new UsageError(
    `${base} is a folder, so --diff needs just one more: --diff OLD NEW; for a revision of that name, write ${base}^0`,
  );
}

/** A deleted file and an added one with the same text are one that is renamed. */
function withRenames(all: readonly Versions[]): Versions[] {
  const keyOf = (version: Version | undefined): string | undefined => {
    try {
      const { text, bytes } = contentsOf(version);
      return text ?? bytes.toString("latin1");
    } catch {
      return undefined;
    }
  };
  const deleted = new Map(
    all.flatMap((each) => (each.fresh ? [] : [[keyOf(each.old), each] as const])),
  );
  const renamed = new Set<Versions>();
  const paired = all.map((each) => {
    const key = !each.old && deleted.size > 0 && keyOf(each.fresh);
    const from = key ? deleted.get(key) : undefined;
    if (!from || renamed.has(from)) return each;
    renamed.add(from);
    return { old: from.old, fresh: each.fresh };
  });
  return paired.filter((each) => !renamed.has(each));
}

function compare(versions: Versions, ignoreSpace: boolean): Result | undefined {
  const file = (versions.fresh ?? versions.old)?.file ?? "";
  const result = { file, golden: file, stage: "diff" };
  try {
    const failure = failureOf(file, versions, ignoreSpace);
    return (
      failure &&
      resultOf({ ...result, outcomes: [{ is: "failed", failure, turn: 0, isExtra: false }] })
    );
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return resultOf({ ...result, outcomes: [NOT_JUDGED], error: error.message });
  }
}

function failureOf(
  file: string,
  { old, fresh }: Versions,
  ignoreSpace: boolean,
): Failure | undefined {
  const [was, is] = [contentsOf(old), contentsOf(fresh)];
  const hasSameBytes = was.bytes.equals(is.bytes);
  const isText =
    was.text !== undefined &&
    is.text !== undefined &&
    (was.encoding === is.encoding || !old || !fresh);
  const texts = { expected: isText ? was.text : "", actual: isText ? is.text : "" };
  const isEqual = hasSameBytes || (isText && isSame(texts, ignoreSpace));
  const base = {
    file,
    line: 0,
    input: "",
    ...texts,
    ...(!isText && !hasSameBytes && { binary: true as const }),
  };
  if (!old) return { ...base, kind: "added", fileChange: "added" };
  if (!fresh) return { ...base, kind: "removed", fileChange: "deleted" };
  const line = isText && !isEqual ? firstChangedLine(texts.expected, texts.actual) : 0;
  if (old.file === file)
    return isEqual ? undefined : { ...base, line, kind: "changed", fileChange: "modified" };
  const shown = isEqual ? { ...base, expected: "", actual: "" } : base;
  return { ...shown, line, kind: "changed", fileChange: "renamed", oldFile: old.file };
}

/** It is read as a command's golden is, but a byte-order mark counts: another runner may mind it. */
function contentsOf(version: Version | undefined): Contents {
  const bytes = version?.read() ?? Buffer.alloc(0);
  const decoded = decode(bytes, { isRaw: true, needsMark: true, keepsCtrlZ: true });
  if ("problem" in decoded || isBinary(decoded.text))
    return { text: undefined, encoding: "", bytes };
  const text = withFinalNewline(normalizeLineEndings(decoded.text));
  return { text: decoded.bom ? `\ufeff${text}` : text, encoding: decoded.encoding, bytes };
}

function firstChangedLine(before: string, after: string): number {
  let at = 0;
  while (at < after.length - 1 && before.charCodeAt(at) === after.charCodeAt(at)) at++;
  return countNewlines(after.slice(0, at)) + 1;
}
