// Handles unresolved merge conflicts in an inline test file.

import type { ListedCase, Outputs } from "../cases.js";
import {
  conflictsIn,
  describeConflict,
  hasOpeningMarker,
  IN_MARKED_TEXT,
  overlaps,
  UnresolvedConflict,
} from "../conflicts.js";
import type { Mark } from "../marks.js";
import type { InlineFile } from "./rewrite.js";

/**
 * Throws if the file has a merge conflict. Conflict markers are allowed in two places:
 * - Within one case's expected text. That case fails unless it prints them, and an update
 *   overwrites them.
 * - Within one case whose input has them, since a parser may be tested on such text. If that case
 *   fails, an update must not record its output. The result gives the reason for each such case.
 */
export function checkConflicts(
  { path, text, cases }: InlineFile,
  listed: readonly ListedCase[],
  outputs: Outputs,
  marks: ReadonlyMap<number, Mark>,
): Map<number, string> {
  const refusals = new Map<number, string>();
  for (const conflict of conflictsIn(text)) {
    const [first, , last] = conflict.lines;
    let isAllowed = false;
    for (const [index, { line, lastLine, input }] of listed.entries()) {
      if (last < line || lastLine + 1 < first) continue;
      const { spans = [] } = cases[index] ?? {};
      const hasMarkers = [input, outputs.entryAt(index)].some(hasOpeningMarker);
      const touchesText = spans.some(([start, end]) => overlaps({ start, end }, conflict));
      if (marks.has(index) && touchesText && !hasMarkers)
        throw new UnresolvedConflict(path, conflict, IN_MARKED_TEXT);
      const isInText = spans.some(([start, end]) => start <= conflict.start && conflict.end <= end);
      if (!isInText)
        refusals.set(index, `it is not updated: ${describeConflict(path, conflict, "resolve it")}`);
      isAllowed ||= isInText || (hasMarkers && line <= first && last <= lastLine);
    }
    if (!isAllowed) throw new UnresolvedConflict(path, conflict, "resolve it by hand");
  }
  return refusals;
}
