// Finds an added line that is indented differently from all the others of its kind.
//
// A kind of change such as `added log(item)` ignores the new line's indentation. But in Python or
// YAML, indentation changes the meaning, so the report shows such a line as the kind's example.

import type { Focus } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import { type ChangedCase, type Kind, viewWith } from "../kinds/changes.js";
import { editsOf } from "../kinds/failure-edits.js";
import { groupBy } from "../plain/counting.js";

/** An indentation counts as the usual one only if at least this many added lines have it. */
const LEAST_USUAL_LINES = 5;

interface AddedLine {
  readonly changed: ChangedCase;
  readonly edit: Edit;
  readonly indentation: string;
}

/**
 * If this kind of change adds whole lines, and all but one are indented alike, returns the odd one
 * out.
 */
export function lineAtOddDepth(kind: Kind, isOfKind: Focus): AddedLine | undefined {
  const lines: AddedLine[] = [];
  for (const each of kind.cases) {
    const changed = viewWith(each, kind, false);
    for (const edit of editsOf(changed.failure, false).filter(isOfKind)) {
      const indentation = indentationOf(edit, changed.failure.actual);
      if (indentation === undefined) return undefined;
      lines.push({ changed, edit, indentation });
    }
  }
  const depths = [...groupBy(lines, ({ indentation }) => indentation).values()];
  if (depths.length !== 2 || lines.length <= LEAST_USUAL_LINES) return undefined;
  return depths.find(({ length }) => length === 1)?.[0];
}

/**
 * Returns the indentation of the lines that an edit adds, or undefined if the edit does anything
 * other than add whole lines.
 */
function indentationOf({ from, fromEnd, to, toEnd }: Edit, actual: string): string | undefined {
  const before = actual.slice(actual.lastIndexOf("\n", to - 1) + 1, to);
  const endsLine = toEnd === actual.length || actual[toEnd] === "\n";
  return from === fromEnd && before.trim() === "" && endsLine ? before : undefined;
}
