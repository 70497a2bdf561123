// What a merge conflict in a `.dat`, or in its golden, means for a run and for an update.

import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import {
  type Conflict,
  conflictsIn,
  describeConflict,
  hasOpeningMarker,
  MarkedTextConflict,
  MENDED_BY_UPDATE,
} from "../conflicts.js";
import type { Alignment } from "./alignment.js";
import type { Slot } from "./slot.js";

/**
 * Throws if the `.dat` has a conflict, or if one in the golden touches text that an update cannot
 * generate. Otherwise returns the golden's conflicts, which an update can mend.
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
    // Markers that the golden already has as inputs are cases like any other.
    const inDat = expected === undefined && !marks.has(index) && cases.conflicts?.get(index);
    if (inDat) throw new FileError(inDat);
    const input = cases.at(index) ?? "";
    if (!marks.has(index) || hasOpeningMarker(input)) continue;
    // A marker just above a header hides the header, so the entry may be inside another's slot.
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

/** Throws if accepting these slots would rewrite a part of a conflict, and leave the rest. */
export function refuseHalves(
  path: string,
  conflicts: readonly Conflict[],
  accepted: readonly Slot[],
  alignment: Alignment,
): void {
  for (const conflict of conflicts) {
    const taken = accepted.filter((slot) => overlaps(slot, conflict));
    const wrong = [...alignment.slots()].filter(
      (slot) => overlaps(slot, conflict) && slot.text !== slot.entry,
    );
    if (taken.length > 0 && taken.length < wrong.length)
      throw new FileError(describeConflict(path, conflict, "update the whole file to mend it"));
  }
}

function overlaps({ start, end }: Slot, conflict: Conflict): boolean {
  return start < conflict.end && conflict.start < end;
}
