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
   * Returns two `Input:` headers, normalised for comparison: the one that the case should have
   * (`own`), and the one that the golden now has in the case's place (`found`).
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

/** A range of the golden, with evidence from its position about which case it belongs to. */
interface Placed {
  readonly slot: Slot;
  readonly header: string;
  /**
   * Equal for ranges that count as near each other. It goes up at each entry that is matched to a
   * case, unless a `todo` or `skip` case has the same `Input:` header.
   */
  readonly stretch: number;
  /**
   * True if, among the ranges with the same `stretch` number and `Input:` header as this one, there
   * is an entry with no case or a case with no entry.
   */
  readonly isLoose: boolean;
  /**
   * The `Input:` header, the golden's text and the new entry, without the details that are easy to
   * mistype: letter case, spaces, tabs, colons and full stops.
   */
  readonly rough: { readonly header: string; readonly text: string; readonly entry: string };
}

/**
 * Gives each `todo` or `skip` case that has moved within the `.dat` its old entry in the golden.
 * Such a case seems to have no entry, while an entry with its `Input:` header seems to have no
 * case, so the two are joined.
 *
 * An entry is left alone if it equals the new entry of an ordinary case that also has none in the
 * golden, since it more likely belongs to that case.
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
 * Finds the ranges of the golden that may contain the expected text of a `todo` or `skip` case,
 * among the `suspects` that an update would overwrite. Returns each with that case's index and
 * advice for the user.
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
      // If this entry is known to come from a case that was moved or reworded, it can belong to a
      // `todo` or `skip` case only if their `Input:` headers are the same.
      if (entry.header !== each.header && isFollowed(entry.slot)) continue;
      const advice = doubtAbout(entry, each, cases);
      if (advice) return { slot: entry.slot, index: each.slot.index, advice };
    }
    return [];
  });
}

/**
 * Returns advice for the user if `entry`, which an update would overwrite, may contain the expected
 * text of `marked`, a `todo` or `skip` case.
 */
function doubtAbout(entry: Placed, marked: Placed, cases: MarkedCases): string | undefined {
  const { index, text } = marked.slot;
  const isBareTodo = cases.isTodo(index) && text === "";
  if (entry === marked) return ADVICE.uneven;
  if (entry.header === marked.header) {
    if (isBareTodo || (marked.isLoose && entry.isLoose)) return ADVICE.uneven;
    // A `todo` or `skip` case has the same input as an ordinary case. If its expected text is
    // exactly what the stage prints, the two may have swapped places, so that its hand-written text
    // is now in `entry`.
    const generated = cases.isTodo(index) ? marked.slot.entry : entry.slot.entry;
    return text === generated ? ADVICE.swapped : undefined;
  }

  // The user may have written the `todo` or `skip` case's entry by hand and mistyped its `Input:`
  // header. It would then look like another case's entry, or like the end of the previous entry.
  const { header } = marked.rough;
  if (text === "" && entry.rough.text.includes(header) && !entry.rough.entry.includes(header))
    return ADVICE.unclaimed;

  // The last possibility is that `entry` matches no case, while the `todo` or `skip` case has no
  // entry under its own `Input:` header. The case may have been reworded, or the stage may have put
  // other text in its header by returning `echo`.
  if (!entry.slot.removed || cases.headersOf(marked.slot).found === marked.header) return undefined;
  const isNear = entry.stretch === marked.stretch;
  // The case was skipped or failed before the stage could choose its `Input:` header. So this
  // ownerless entry could be the case's, if it is nearby or the case has no other entry.
  if (cases.hasUnknownHeader(index) && (isNear || text === "")) return ADVICE.unclaimed;
  // A `todo` with no entry may have been reworded, so a nearby removed entry could be its old one.
  if (isNear && isBareTodo) return ADVICE.unclaimed;
  return undefined;
}

function roughly(text: string): string {
  return text.toLowerCase().replace(/[ \t:.]/g, "");
}

/** Adds to each range of the golden the evidence about its position that `Placed` describes. */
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
