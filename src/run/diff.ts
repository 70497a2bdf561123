// Implements `--diff`, which compares two git revisions or two folders. No test is run. Each file
// that differs becomes a failed case, with the old version as its expected text and the new version
// as its output, so that the usual reporters can show it.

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
  /** The git revision or range of revisions. When comparing folders, the old folder. */
  readonly base: string;
  /** The git pathspecs that limit the diff. When comparing folders, the new folder. */
  readonly paths: readonly string[];
  readonly ignoreSpace: boolean;
  readonly note: Note;
  readonly onProgress: (read: number, all: number) => void;
}

interface Contents {
  /** The decoded text, or undefined if the file is binary. */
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
      // A report must not overwrite a file that is being compared. Newly added files are exempt,
      // because one of them may be the report that the previous run wrote.
      const tracked = all.flatMap(({ old, fresh }) => (old ? [old, fresh ?? old] : []));
      return identity !== undefined && tracked.some((each) => identityOf(each.path) === identity);
    },
  };
}

/**
 * True if `--diff` was given two folders, and false if `base` is a git revision. Throws if `base`
 * is a folder but `paths` is not exactly one other folder. It is not safe to guess then, because
 * the user may have meant a revision with the same name as the folder.
 */
function areFolders(base: string, paths: readonly string[]): boolean {
  const isFolder = (path = ""): boolean =>
    identityOf(path) !== undefined && statSync(path).isDirectory();
  if (!isFolder(base)) return false;
  if (paths.length === 1 && isFolder(paths[0])) return true;
  throw new UsageError(
    `${base} is a folder, so --diff needs exactly one other folder: --diff OLD NEW; for a revision of that name, write ${base}^0`,
  );
}

/** Detects renames: merges a deleted file and an added file if they have the same contents. */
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

/**
 * Reads and decodes one version of a file. A byte-order mark is kept in the text, because adding or
 * removing one may matter to the test runner that owns the file. In other respects, the file is
 * decoded like a golden that holds a command's output.
 */
function contentsOf(version: Version | undefined): Contents {
  const bytes = version?.read() ?? Buffer.alloc(0);
  const decoded = decode(bytes, { isRaw: true, needsBom: true, keepsCtrlZ: true });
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
