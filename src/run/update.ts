// Writes accepted changes into goldens.

import type { Failure } from "../api/verdicts.js";
import { FileError } from "../files/errors.js";
import {
  isUnended,
  normalizeLineEndings,
  usualLineEnding,
  withFinalNewline,
} from "../files/line-endings.js";
import { type Write, writeAtomically } from "../files/write.js";
import { byFile, type Draft, hasFailed, isChange, type Result } from "./results.js";

/** Whether to take a change. */
export type Accept = (failure: Failure) => boolean;

/** Whether one file's results may be written: not after an error or a fault, in either view. */
export function isUpdatable(results: readonly Result[]): boolean {
  return results.every(({ status, failures }) => status !== "error" && failures.every(isChange));
}

/** Writes what is accepted, and returns the results as they then stand. */
export function updateGoldens(results: readonly Result[], accept: Accept): Result[] {
  return byFile(results).flatMap((ofFile) => {
    if (!isUpdatable(ofFile)) return ofFile;
    const changing = ofFile.filter((result) => isChanging(result, accept));
    try {
      writeAtomically(writesFor(changing, accept));
      return ofFile.map((result) =>
        changing.includes(result) ? afterWriting(result, accept) : result,
      );
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      return ofFile.map(
        (result): Result =>
          hasFailed(result) ? { ...result, status: "error", error: error.message } : result,
      );
    }
  });
}

/** The `.txt` goes last: while it is missing, the next update writes both goldens again. */
export function writesFor(results: readonly Result[], accept: Accept): Write[] {
  return results.flatMap(({ draft }) => (draft ? [rewrite(draft, accept)] : [])).reverse();
}

function isChanging({ status, failures }: Result, accept: Accept): boolean {
  return failures.some(accept) || (status === "missing" && failures.length === 0);
}

function afterWriting({ draft, ...result }: Result, accept: Accept): Result {
  const failures = result.failures.filter((failure) => !accept(failure));
  return {
    ...result,
    status: failures.length > 0 ? "fail" : "updated",
    failures,
    written: result.failures.filter(accept),
  };
}

/** Pieces that are not replaced keep their own line endings, and new ones get the usual. */
function rewrite({ path, before, pieces }: Draft, accept: Accept): Write {
  const old = before?.text ?? "";
  const ending = usualLineEnding(old);
  const unended = isUnended(old);
  const takeOld = lineReader(unended ? old + ending : old);

  const meant: string[] = [];
  const parts = pieces.map(({ expected, actual, failure }) => {
    const kept = takeOld(expected.length);
    const replaced = actual !== undefined && (!failure || accept(failure));
    meant.push(replaced ? actual : expected);
    if (!replaced) return kept;
    return ending === "\n" ? actual : actual.replaceAll("\n", ending);
  });

  const whole = parts.join("");
  // A kept CR before a new LF would read as one line ending, so such a mixture cannot be kept.
  const isSound = !old.includes("\r") || normalizeLineEndings(whole) === meant.join("");
  const text = isSound ? whole : meant.join("").replaceAll("\n", ending);
  if (!unended) return { path, before, text };
  const trimmed = text.replace(/(\r\n|\r|\n)$/, "");
  const staysUnended = withFinalNewline(normalizeLineEndings(trimmed)) === meant.join("");
  return { path, before, text: staysUnended ? trimmed : text };
}

/** Reads on through `text`, by lengths that count a CRLF as one character. */
function lineReader(text: string): (length: number) => string {
  const hasCrlf = text.includes("\r\n");
  let end = 0;
  return (length) => {
    const start = end;
    if (!hasCrlf) end += length;
    else for (let count = 0; count < length; count++) end += text.startsWith("\r\n", end) ? 2 : 1;
    return text.slice(start, end);
  };
}
