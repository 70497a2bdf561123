// Handles unresolved merge conflicts in an inline test file.

import type { Note } from "../../files/read.js";
import {
  conflictsIn,
  describeConflict,
  hasOpeningMarker,
  MarkedTextConflict,
  overlaps,
} from "../conflicts.js";
import type { Outputs } from "../layout.js";
import type { ListedCase } from "../listed-cases.js";
import type { Mark } from "../marks.js";
import type { InlineFile } from "./rewrite.js";

/**
 * Returns the cases that an update must not change because a merge conflict overlaps them, with the
 * reason for each. A conflict that is entirely within one case's expected text is simply
 * overwritten. Throws if a conflict touches the expected text of a `todo` or `skip` case.
 */
export function casesInConflicts(
  { path, text, cases }: InlineFile,
  listed: readonly ListedCase[],
  outputs: Outputs,
  marks: ReadonlyMap<number, Mark>,
  note: Note | undefined,
): Map<number, string> {
  const reasons = new Map<number, string>();
  for (const conflict of conflictsIn(text)) {
    const [first, , last] = conflict.lines;
    const description = describeConflict(path, conflict, "resolve it");
    let isMeant = false;
    for (const [index, { line, lastLine, input }] of listed.entries()) {
      if (last < line || lastLine + 1 < first) continue;
      const { spans = [] } = cases[index] ?? {};
      const printsMarkers = [input, outputs.entryAt(index)].some(hasOpeningMarker);
      const touchesText = spans.some(([start, end]) => overlaps({ start, end }, conflict));
      if (marks.has(index) && touchesText && !printsMarkers)
        throw new MarkedTextConflict(path, conflict);
      if (!spans.some(([start, end]) => start <= conflict.start && conflict.end <= end))
        reasons.set(index, `it is not updated: ${description}`);
      isMeant ||= printsMarkers && line <= first && last <= lastLine;
    }
    if (!isMeant) note?.(description);
  }
  return reasons;
}
