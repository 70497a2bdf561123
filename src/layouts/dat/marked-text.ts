// Protects the expected text of *marked* cases (`todo` and `skip`) during an update. That text is
// often written by hand and cannot be regenerated, so an update must not delete any entry that
// might contain it.
//
// For example, the golden has a hand-written entry for the `todo` case `1 << 2`:
//
// - If the case moves within the `.dat`, its old entry seems to have no case. `withMoves`
//   recognises the entry's `Input:` header, and gives the entry back to the case.
// - If the case is reworded to `shl(1, 2)`, the header no longer matches. `findMarkedText` sees an
//   entry with no case next to a `todo` with no entry, so the update is refused. It is allowed only
//   if regtest has already recognised that entry as the old one of a reworded case.
//
// Only the header says which case an entry belongs to, and inputs can repeat. So an entry's
// position in the golden is used as evidence too (see `Placed`).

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
   * Numbers the section of the golden that this range is in. Ranges in the same section count as
   * near each other. Each entry that is matched to a case starts a new section, unless some `todo`
   * or `skip` case has the same `Input:` header as that entry.
   */
  readonly stretch: number;
  /**
   * True if the entries and cases with this `Input:` header do not all pair up: an entry has no
   * case, or a case has no entry. Only this range's section of the golden (`stretch`) is
   * considered.
   */
  readonly isLoose: boolean;
  /**
   * The `Input:` header, the golden's text and the new entry, without the details that are easy to
   * mistype: letter case, spaces, tabs, colons and full stops.
   */
  readonly rough: { readonly header: string; readonly text: string; readonly entry: string };
}

/**
 * Reunites each `todo` or `skip` case that has moved within the `.dat` with its old entry in the
 * golden. After a move, the case seems to have no entry, and the entry seems to have no case. The
 * two are joined if they have the same `Input:` header.
 *
 * An ordinary case may be missing its entry too. If that case printed exactly the old entry's text,
 * it is the likelier owner, so the entry is left alone.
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
      // `isFollowed` means that the entry's case is known: it was moved or reworded. So do not
      // suspect that the entry belongs to a `todo` or `skip` case with a different `Input:` header.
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
    // Two cases have the same input. If they swapped places in the `.dat`, each is now matched to
    // the other's text, and the hand-written text is in `entry`. The sign of a swap is that the
    // `todo` or `skip` case is matched to exactly what the stage prints.
    const generated = cases.isTodo(index) ? marked.slot.entry : entry.slot.entry;
    return text === generated ? ADVICE.swapped : undefined;
  }

  // The user may have written the `todo` or `skip` case's entry by hand and mistyped its `Input:`
  // header. It would then look like another case's entry, or like the end of the previous entry.
  const { header } = marked.rough;
  if (text === "" && entry.rough.text.includes(header) && !entry.rough.entry.includes(header))
    return ADVICE.unclaimed;

  // The remaining checks are for a `todo` or `skip` case whose entry may be under a different
  // `Input:` header. That happens if the case was reworded, or if the stage chose the header's
  // text. They apply only if `entry` has no case, and `marked` has no entry under its own header.
  if (!entry.slot.removed || cases.headersOf(marked.slot).found === marked.header) return undefined;
  const isNear = entry.stretch === marked.stretch;
  // A stage can choose the text after `Input:`, by returning `echo`. A marked case that was skipped
  // or failed returned nothing, so we do not know which header is its own. `entry` could be that
  // case's if it is near the case (`isNear`), or if the case has no entry (`text` is empty).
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
