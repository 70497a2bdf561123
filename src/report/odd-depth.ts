// A kind such as `added log(item)` says nothing about the new line's indentation. In Python or YAML,
// a line at another depth has another meaning, so a report uses such a line as the kind's example.

import type { Focus } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import { groupBy } from "../files/counting.js";
import type { ChangedCase, Kind } from "../kinds/changes.js";
import { editsOf } from "../kinds/edits.js";
import { viewWith } from "./topics.js";

/** A depth is the usual one only if at least this many lines have it. */
const LEAST_USUAL_LINES = 5;

interface AddedLine {
  readonly changed: ChangedCase;
  readonly edit: Edit;
  readonly indentation: string;
}

/** If the kind adds whole lines, and all but one have the same indentation, returns that one. */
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

/** Undefined if the edit does anything but add whole lines. */
function indentationOf({ from, fromEnd, to, toEnd }: Edit, actual: string): string | undefined {
  const before = actual.slice(actual.lastIndexOf("\n", to - 1) + 1, to);
  const endsLine = toEnd === actual.length || actual[toEnd] === "\n";
  return from === fromEnd && before.trim() === "" && endsLine ? before : undefined;
}
