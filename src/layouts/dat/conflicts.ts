// Reads a golden that has an unresolved merge conflict. git cuts such a file without regard to its
// entries, so one side's `Input:` line may follow a marker instead of an empty line. Here each
// branch's version of the golden is put together again, and their entries are merged:
//
//     ours     base, x          the merged golden: base, x, y
//     theirs   base, y
//
// Each case is then compared with the entry that its own branch recorded.

import { align } from "../../changes/align.js";
import { splice } from "../../files/line-endings.js";
import { type Conflict, IN_MARKED_TEXT, UnresolvedConflict } from "../conflicts.js";
import { headerFor, headerOf, piecesOf } from "../transcript.js";
import type { Transcript } from "./cases-to-align.js";
import { findClosing } from "./closing.js";

/** These capture one side of a conflict. git may put the common ancestor after `|||||||`. */
const OURS = /^<{7}[^\n]*\n(.*?)^(?:\|{7}|={7}$)/ms;
const THEIRS = /.*^={7}\n(.*)^>{7}/ms;

/**
 * Returns the golden with both sides of each conflict merged. Throws if the two sides give a `todo`
 * or `skip` case different texts, since no output can say which is right.
 */
export function withBothSides(
  path: string,
  golden: string,
  conflicts: readonly [Conflict, ...Conflict[]],
  { cases, marks, outputs }: Transcript,
): string {
  const [ours, theirs] = [OURS, THEIRS].map((side) => {
    const splices = conflicts.map(({ start, end }) => {
      const text = side.exec(golden.slice(start, end))?.[1] ?? "";
      return { start, end: end + 1, text };
    });
    const version = splice(golden, splices);
    const { offset } = findClosing(version, outputs.closing, () => undefined);
    return { entries: piecesOf(version.slice(0, offset)), closing: version.slice(offset) };
  });
  if (!ours || !theirs) return golden;

  const headerAt = (index: number): string => headerFor(cases.at(index) ?? "");
  const indexes = new Map(Array.from({ length: cases.length }, (_, at) => [headerAt(at), at]));
  const marked = new Set(Array.from(marks.keys(), headerAt));
  const indexOf = (entry: string): number => indexes.get(headerOf(entry)) ?? cases.length;

  const merged: string[] = [];
  /** The entries since the last one that both branches have. They go in the order of the cases. */
  let unshared: string[] = [];
  const flush = (): void => {
    merged.push(unshared.sort((a, b) => indexOf(a) - indexOf(b)).join(""));
    unshared = [];
  };
  for (const [left, right] of align(ours.entries.map(headerOf), theirs.entries.map(headerOf))) {
    const [our, their] = [ours.entries[left ?? -1], theirs.entries[right ?? -1]];
    if (our === undefined || their === undefined) {
      unshared.push(our ?? their ?? "");
      continue;
    }
    if (our !== their && marked.has(headerOf(our)))
      throw new UnresolvedConflict(path, conflicts[0], IN_MARKED_TEXT);
    flush();
    merged.push(their === outputs.entryAt(indexOf(their)) ? their : our);
  }
  flush();
  return merged.join("") + (theirs.closing === outputs.closing ? theirs : ours).closing;
}
