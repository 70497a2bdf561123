// Handles unresolved merge conflicts in a `.dat` file or its golden.

import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import {
  type Conflict,
  conflictsIn,
  describeConflict,
  hasOpeningMarker,
  MarkedTextConflict,
  MENDED_BY_UPDATE,
  overlaps,
} from "../conflicts.js";
import type { Alignment } from "./alignment.js";
import type { Slot } from "./slot.js";

/**
 * Throws if the `.dat` has a merge conflict, or if a conflict in the golden touches the text of a
 * `todo` or `skip` case, which an update cannot regenerate. Otherwise returns the golden's
 * conflicts, which an update can overwrite.
 */
export function checkConflicts(path: string, alignment: Alignment, note?: Note): Conflict[] {
  const { golden, transcript } = alignment;
  const { cases, marks, outputs, selection } = transcript;
  const isOnPurpose = (): boolean => outputs.texts().some(hasOpeningMarker);
  const conflicts = hasOpeningMarker(golden) && !isOnPurpose() ? conflictsIn(golden) : [];
  if (conflicts.length === 0 && !cases.conflicts?.size) return [];

  for (const slot of alignment.slots()) {
    const { index, removed, expected } = slot;
    if (removed || selection?.indexes.has(index) === false) continue;
    // A line such as `<<<<<<< HEAD` in the `.dat` is a merge conflict only if the golden has no
    // entry for it. If there is an entry, the line is an intended input.
    const inDat = expected === undefined && !marks.has(index) && cases.conflicts?.get(index);
    if (inDat) throw new FileError(inDat);
    const input = cases.at(index) ?? "";
    if (!marks.has(index) || hasOpeningMarker(input)) continue;
    // An entry is recognised by an empty line followed by `Input:`. A conflict marker between those
    // two lines makes the entry look like part of the previous one, so `slot` would miss it. To
    // catch that, also search the conflict for this case's `Input:` line.
    const header = `\nInput: ${input.split("\n")[0]}\n`;
    const touching = conflicts.find(
      (each) => overlaps(slot, each) || golden.slice(each.start, each.end).includes(header),
    );
    if (touching) throw new MarkedTextConflict(path, touching);
  }
  if (conflicts[0] && outputs.isComplete)
    note?.(describeConflict(path, conflicts[0], MENDED_BY_UPDATE));
  return conflicts;
}

/** Throws if writing the accepted changes would replace only part of a merge conflict. */
export function refuseHalves(
  path: string,
  conflicts: readonly Conflict[],
  accepted: readonly Slot[],
  alignment: Alignment,
): void {
  if (conflicts.length === 0) return;
  const outdated = [...alignment.slots()].filter(({ text, entry }) => text !== entry);
  for (const conflict of conflicts) {
    const taken = accepted.filter((slot) => overlaps(slot, conflict));
    const wrong = outdated.filter((slot) => overlaps(slot, conflict));
    if (taken.length > 0 && taken.length < wrong.length)
      throw new FileError(describeConflict(path, conflict, "update the whole file to replace it"));
  }
}
