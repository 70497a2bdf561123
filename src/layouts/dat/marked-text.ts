// Protects the expected text of *marked* cases (`todo` and `skip`) during an update. That text is
// often written by hand and cannot be regenerated, so an update must not delete any entry that
// might contain it.
//
// For example, the golden has a hand-written entry for the `todo` case `1 << 2`:
//
// - If the case moves within the `.dat`, its old entry looks removed. `withMoves` recognises the
//   header, and gives the entry back to the case.
// - If the case is reworded to `shl(1, 2)`, the header no longer matches. `findMarkedText` sees a
//   removed entry next to a `todo` with no entry, and the update is refused, unless that entry has
//   been paired with a case by similarity.
//
// Only the `Input:` header says which case an entry belongs to, and inputs can repeat, so position
// is used as evidence too. The golden is divided into *stretches*. A new stretch starts at each
// entry that is matched to a case and has a header that no marked case has. Within a stretch, a
// header is *loose* if an entry with that header has no case, or a case with that header has no
// entry.

import { groupBy } from "../../files/counting.js";
import type { Slot } from "./slot.js";

export interface MarkedCases {
  isMarked(index: number): boolean;
  isTodo(index: number): boolean;
  hasUnknownHeader(index: number): boolean;
  /**
   * Returns the header that the slot's case should have (`own`) and the header that the golden has
   * in that slot (`found`), both in the form in which headers are compared.
   */
  headersOf(slot: Slot): { readonly own: string; readonly found: string };
}

const ADVICE = {
  uneven:
    "each case with that input needs exactly one entry, in the same order as the cases, so correct the golden by hand",
  swapped: "if it does, swap it with that case's entry by hand. If it does not, delete it by hand",
  unclaimed:
    "give that case its own entry. At the case's position in the golden, add an empty line and its exact Input: line, then write its expected text by hand",
};

/** A slot, with its stretch and whether its header is loose there. See the top of this file. */
interface Placed {
  readonly slot: Slot;
  readonly header: string;
  readonly stretch: number;
  readonly isLoose: boolean;
  /**
   * The slot's header, old text and new entry, without the details that are easy to mistype: letter
   * case, spaces, tabs, colons and full stops.
   */
  readonly rough: { readonly header: string; readonly text: string; readonly entry: string };
}

/**
 * Returns the slots with moved `todo` and `skip` cases reconnected to their entries. When such a
 * case moves, its old entry looks removed, so that entry is given to a marked case that has the
 * same header and no entry. The exception is an entry that an unmarked case with no entry has just
 * printed exactly, since it more likely belongs to that case.
 */
export function withMoves(slots: readonly Slot[], cases: MarkedCases): Slot[] {
  const bare = slots.filter(({ text, removed }) => text === "" && !removed);
  const marked = bare.filter(({ index }) => cases.isMarked(index));
  const waiting = groupBy(marked, (slot) => cases.headersOf(slot).own);
  const printed = new Set(bare.flatMap(({ index, entry }) => (cases.isMarked(index) ? [] : entry)));
  const moved = new Map<Slot, Slot>();
  for (const unclaimed of slots) {
    if (!unclaimed.removed || printed.has(unclaimed.text)) continue;
    const home = waiting.get(cases.headersOf(unclaimed).found)?.shift();
    if (!home) continue;
    const remark = "this is the text of a marked case that has moved";
    moved.set(unclaimed, {
      ...unclaimed,
      removed: { ...unclaimed.removed, remark },
      movesTo: home,
    });
    moved.set(home, { ...home, text: unclaimed.text, expected: unclaimed.expected });
  }
  return slots.map((slot) => moved.get(slot) ?? slot);
}

/**
 * Finds the `suspects` (slots that an update would overwrite) that may contain the expected text of
 * a `todo` or `skip` case. Returns each with that case's index and advice for the user.
 */
export function findMarkedText(
  slots: readonly Slot[],
  suspects: ReadonlySet<Slot>,
  cases: MarkedCases,
  isFollowed: (slot: Slot) => boolean = () => false,
): { readonly slot: Slot; readonly index: number; readonly advice: string }[] {
  const all = placed(slots, cases);
  const marked = all.filter(({ slot }) => !slot.removed && cases.isMarked(slot.index));
  return all.flatMap((entry) => {
    for (const each of suspects.has(entry.slot) ? marked : []) {
      // This entry's own case was found again, moved or reworded. So the entry can belong to a
      // marked case only if that case has the same header.
      if (entry.header !== each.header && isFollowed(entry.slot)) continue;
      const advice = doubtAbout(entry, each, cases);
      if (advice) return { slot: entry.slot, index: each.slot.index, advice };
    }
    return [];
  });
}

/** Returns advice for the user if `entry` may contain the expected text of the `marked` case. */
function doubtAbout(entry: Placed, marked: Placed, cases: MarkedCases): string | undefined {
  const { index, text } = marked.slot;
  const isBareTodo = cases.isTodo(index) && text === "";
  if (entry === marked) return ADVICE.uneven;
  if (entry.header === marked.header) {
    if (isBareTodo || (marked.isLoose && entry.isLoose)) return ADVICE.uneven;
    // A marked and an unmarked case have the same input. If the marked case's entry is just what
    // the stage prints, the cases may have been swapped, leaving the hand-written text in `entry`.
    const generated = cases.isTodo(index) ? marked.slot.entry : entry.slot.entry;
    return text === generated ? ADVICE.swapped : undefined;
  }

  // The user may have added the marked case's entry by hand and mistyped its header. The text would
  // then look like another case's entry, or like the end of the previous entry.
  const { header } = marked.rough;
  if (text === "" && entry.rough.text.includes(header) && !entry.rough.entry.includes(header))
    return ADVICE.unclaimed;

  // What remains is a removed entry, and a marked case with no entry under its own header. That
  // case may have been reworded, or the stage's `echo` may have given it a different header.
  if (!entry.slot.removed || cases.headersOf(marked.slot).found === marked.header) return undefined;
  const isNear = entry.stretch === marked.stretch;
  // If the case's header is unknown, a nearby removed entry could belong to it. If the case has no
  // entry at all, so could a removed entry anywhere in the golden.
  if (cases.hasUnknownHeader(index) && (isNear || text === "")) return ADVICE.unclaimed;
  // A `todo` with no entry may have been reworded, so a nearby removed entry could be its old one.
  if (isNear && isBareTodo) return ADVICE.unclaimed;
  return undefined;
}

function roughly(text: string): string {
  return text.toLowerCase().replace(/[ \t:.]/g, "");
}

/** Works out which stretch each slot is in, and whether its header is loose in that stretch. */
function placed(slots: readonly Slot[], cases: MarkedCases): Placed[] {
  const markedHeaders = new Set(
    slots.flatMap((slot) =>
      !slot.removed && cases.isMarked(slot.index) ? cases.headersOf(slot).own : [],
    ),
  );
  const loose = new Set<string>();
  let stretch = 0;
  const all = slots.map((slot) => {
    const header = cases.headersOf(slot)[slot.removed ? "found" : "own"];
    if (slot.removed || slot.start === slot.end) loose.add(`${stretch} ${header}`);
    else if (!markedHeaders.has(header)) stretch++;
    const rough = {
      header: roughly(header),
      text: roughly(`\n${slot.text}`),
      entry: roughly(`\n${slot.entry ?? ""}`),
    };
    return { slot, header, stretch, rough };
  });
  return all.map((each) => ({ ...each, isLoose: loose.has(`${each.stretch} ${each.header}`) }));
}
