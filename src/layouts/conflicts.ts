// Finds the unresolved merge conflicts that git leaves in a text:
//
//     <<<<<<< HEAD
//     ours
//     =======
//     theirs
//     >>>>>>> topic
//
// A test may contain such lines on purpose, so each layout decides when they count as a conflict.

import { FileError } from "../files/errors.js";
import { lineCounter } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";

export interface Conflict {
  /** The line numbers of the `<<<<<<<`, `=======` and `>>>>>>>` markers. */
  readonly lines: readonly [number, number, number];
  readonly start: number;
  readonly end: number;
}

const MARKER = /^(?:[<>]{7}(?: .*)?|={7})$/gm;

/**
 * The error for a conflict that an update cannot resolve, because it is in text that people write.
 * It fails the file even if all its cases are skipped.
 */
export class UnresolvedConflict extends FileError {
  constructor(path: string, conflict: Conflict, advice: string) {
    super(describeConflict(path, conflict, advice));
  }
}

export const IN_MARKED_TEXT =
  "it touches the expected text of a todo or skip case, so resolve it by hand";

export function conflictsIn(text: string): Conflict[] {
  if (!hasOpeningMarker(text)) return [];
  const conflicts: Conflict[] = [];
  const lineAt = lineCounter(text);
  let [start, middle] = [-1, -1];
  for (const { 0: marker, index } of text.matchAll(MARKER)) {
    if (marker[0] === "<") [start, middle] = [index, -1];
    else if (marker[0] === "=") middle = start < 0 ? -1 : index;
    else if (middle >= 0) {
      const lines = [lineAt(start), lineAt(middle), lineAt(index)] as const;
      conflicts.push({ lines, start, end: index + marker.length });
      [start, middle] = [-1, -1];
    }
  }
  return conflicts;
}

/**
 * Whether the text contains `<<<<<<<`. If a case's input or output does, callers assume that the
 * markers in its golden are intended, and are not a conflict.
 */
export function hasOpeningMarker(text: string | undefined): boolean {
  return text?.includes("<<<<<<<") === true;
}

export function describeConflict(path: string, { lines }: Conflict, advice: string): string {
  return `${displayPath(path)}:${lines[0]}: unresolved merge conflict; ${advice}`;
}

/**
 * Returns the error to report for a file that failed to parse. If the file has a merge conflict,
 * that is the likely cause, so the error names the conflict first.
 */
export function blamingConflict(error: unknown, path: string, text: string): unknown {
  const [conflict] = error instanceof FileError ? conflictsIn(text) : [];
  if (!conflict) return error;
  return new FileError(
    describeConflict(path, conflict, `resolve it (${(error as Error).message})`),
  );
}

/** True if a range of the file's text has any part in common with the conflict. */
export function overlaps(
  { start, end }: Pick<Conflict, "start" | "end">,
  conflict: Conflict,
): boolean {
  return start < conflict.end && conflict.start < end;
}
