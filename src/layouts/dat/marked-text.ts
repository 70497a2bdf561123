// Nobody can generate a marked case's text again, so an update keeps all that may be such text.
//
// Only its header tells whose an entry is, and inputs recur. So a golden is cut into *stretches* at
// each entry that is in its place and has a header that no marked case has. Within a stretch, a header
// is *loose* if some entry with it has no case, or some case with it has no entry.

import { groupBy } from "../../files/counting.js";
import type { Slot } from "./slot.js";

export interface MarkedCases {
  isMarked(index: number): boolean;
  isTodo(index: number): boolean;
  hasUnknownHeader(index: number): boolean;
  /** The header of the case, and of the text that stands for it, each in the form in which they are compared. */
  headersOf(slot: Slot): { readonly own: string; readonly found: string };
}

const ADVICE = {
  uneven: "give each case with that input one entry, in its place, by hand",
  swapped: "if so, exchange the two entries, and if not, delete this one, by hand",
  unclaimed:
    "giving that case an entry settles it: in the case's place, under an empty line and its exact header, write its expected text by hand",
};

interface Placed {
  readonly slot: Slot;
  readonly header: string;
  readonly stretch: number;
  readonly isLoose: boolean;
  /** Its header, its text and what is to replace that, without what a slip of the hand may change. */
  readonly rough: { readonly header: string; readonly text: string; readonly entry: string };
}

/** A marked case with no text in its place has any under its header that no case claims or prints. */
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

/** Each of the `suspects` whose text may be a marked case's, with that case, and how to settle the doubt. */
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
      // An entry whose case has been found again is in doubt only if a marked case has the same input.
      if (entry.header !== each.header && isFollowed(entry.slot)) continue;
      const advice = doubtAbout(entry, each, cases);
      if (advice) return { slot: entry.slot, index: each.slot.index, advice };
    }
    return [];
  });
}

function doubtAbout(entry: Placed, marked: Placed, cases: MarkedCases): string | undefined {
  const { index, text } = marked.slot;
  const isBareTodo = cases.isTodo(index) && text === "";
  if (entry === marked) return ADVICE.uneven;
  if (entry.header === marked.header) {
    if (isBareTodo || (marked.isLoose && entry.isLoose)) return ADVICE.uneven;
    // Had the two changed places, the marked one would have the text that was generated for its like.
    const generated = cases.isTodo(index) ? marked.slot.entry : entry.slot.entry;
    return text === generated ? ADVICE.swapped : undefined;
  }

  // A header that is typed by hand may have a slip, and so be another's, or a part of the entry before.
  const { header } = marked.rough;
  if (text === "" && entry.rough.text.includes(header) && !entry.rough.entry.includes(header))
    return ADVICE.unclaimed;

  // A case with nothing under its own header may have been reworded, or the stage may have given it another.
  if (!entry.slot.removed || cases.headersOf(marked.slot).found === marked.header) return undefined;
  const isNear = entry.stretch === marked.stretch;
  // If the stage may have given the case any header, a removed entry anywhere could be the case's.
  if (cases.hasUnknownHeader(index) && (isNear || text === "")) return ADVICE.unclaimed;
  // A `todo` with no text may have been reworded, so a removed entry in its place could be its own.
  if (isNear && isBareTodo) return ADVICE.unclaimed;
  return undefined;
}

function roughly(text: string): string {
  return text.toLowerCase().replace(/[ \t:.]/g, "");
}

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
