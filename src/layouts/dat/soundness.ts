// The safety check on a `.dat` file's new golden, before it is written. Entries are matched to
// cases only by their headers and order, so an update could damage text that it should leave alone.
// The update is refused if:
//
// 1. it would delete text that may belong to a `todo` or `skip` case, which cannot be regenerated;
// 2. it would write only some of a group of changed entries whose borders are uncertain; or
// 3. parsing the new golden would not give every case the text that was meant for it.
//
// For example, a `.dat` has the case `next` twice, the golden has no entry for either, and the user
// accepts only the second. The next run would match the one new entry to the first case, so the
// third rule refuses the update.

import { groupBy } from "../../files/counting.js";
import { lineCounter } from "../../files/line-endings.js";
import type { Pair } from "../layout.js";
import { isMadeOf } from "../transcript.js";
import { Alignment } from "./alignment.js";
import { findMarkedText } from "./marked-text.js";
import type { Slot } from "./slot.js";

export interface Rewrite {
  readonly accepted: readonly Slot[];
  /**
   * The golden's entries that the update will delete, but whose cases still exist. Each of those
   * cases has been reworded, or moved within this file or to another.
   */
  readonly followed?: ReadonlySet<Pair>;
  readonly text: string;
  /** True if the update covers the whole file: it has no filter, and is not chosen case by case. */
  readonly isWhole: boolean;
}

/**
 * Returns why the new golden must not be written, with advice for the user, or undefined if it is
 * safe. `before` is the old golden, matched to the cases.
 */
export function refusalOf(
  { accepted, followed = new Set(), text, isWhole }: Rewrite,
  before: Alignment,
): string | undefined {
  const { transcript } = before;
  const { outputs, marks, cases } = transcript;
  if (marks.size === 0 && outputs.isComplete && isMadeOf(text, outputs.texts())) return undefined;

  const slots = [...before.slots()];
  const entries = new Map(accepted.map((slot) => [keyOf(slot), slot.entry]));
  const taken = new Set(slots.filter((slot) => entries.has(keyOf(slot))));
  const after = [...new Alignment(text, { ...transcript, appended: undefined }).slots()];
  const followedKeys = new Set(Array.from(followed, keyOf));
  const isFollowed = (slot: Slot): boolean => followedKeys.has(keyOf(slot));
  const forMarks = marks.size > 0 && lossOfMarkedText(slots, taken, isFollowed, after, before);
  if (forMarks) return forMarks;

  const isMarked = ({ index, removed }: Slot): boolean => !removed && marks.has(index);
  const left = slots.filter(
    (slot) => !taken.has(slot) && !isMarked(slot) && slot.entry !== slot.text,
  );
  const doubts = new Set(isWhole ? [] : left.map(({ ambiguity }) => ambiguity));
  const cut = accepted.find(({ ambiguity }) => ambiguity !== undefined && doubts.has(ambiguity));
  if (cut) return `${cut.ambiguity}; update the whole file`;

  const found = new Map(after.map((slot) => [keyOf(slot), slot.text]));
  const isMisread = (slot: Slot): boolean =>
    !slot.removed &&
    slot.index < cases.length &&
    found.get(keyOf(slot)) !== (taken.has(slot) ? entries.get(keyOf(slot)) : slot.text);
  if (!slots.some(isMisread)) return undefined;
  const advice = isWhole
    ? "give each todo or skip case an entry of its own in the golden, by hand"
    : "update the whole file";
  return `after this change, its entries would be matched to the wrong cases; ${advice}`;
}

/**
 * Returns a message if overwriting the `taken` ranges of the golden may lose the expected text of a
 * `todo` or `skip` case.
 */
function lossOfMarkedText(
  slots: readonly Slot[],
  taken: ReadonlySet<Slot>,
  isFollowed: (slot: Slot) => boolean,
  after: readonly Slot[],
  { golden, markedCases, transcript }: Alignment,
): string | undefined {
  const { cases } = transcript;
  const caseAt = (index: number): string => {
    const { file, line } = cases.placeOf(index);
    return `the marked case at ${file}:${line}`;
  };
  // Nothing in the golden separates the last entry from the *closing*, the text that the stage
  // prints after the last case. If that border was guessed wrongly, rewriting the closing would
  // delete the end of the last entry.
  const [closing, last] = [
    slots.at(-1),
    slots.slice(0, -1).findLast(({ start, end }) => start < end),
  ];
  const isEndInDoubt = closing?.ambiguity !== undefined && taken.has(closing);
  const [atEnd] = isEndInDoubt && last ? findMarkedText(slots, new Set([last]), markedCases) : [];
  if (atEnd)
    return `the text after the last case has changed, and cannot be separated from the expected text of ${caseAt(atEnd.index)}; make that change in the golden by hand`;

  const kept = new Set(after.map(({ text }) => text));
  const dropped = [...taken].filter(
    ({ text, index, removed }) =>
      text !== "" && !kept.has(text) && (removed || index < cases.length),
  );
  // If this update writes an entry for a `todo` or `skip` case, that case's expected text is safe,
  // so there is no need to look for it in the entries that will be deleted.
  const served = new Set([...taken].flatMap(({ index, removed }) => (removed ? [] : index)));
  const isMarked = (index: number): boolean => markedCases.isMarked(index) && !served.has(index);
  const doubts = findMarkedText(slots, new Set(dropped), { ...markedCases, isMarked }, isFollowed);
  const lineAt = lineCounter(golden);
  const byCase = groupBy(doubts, ({ index, advice }) => `${caseAt(index)}; ${advice}`);
  const sentences = Array.from(byCase, ([ending, own]) => {
    const lines = own.map(({ slot }) => lineAt(slot.start + 1)).join(", ");
    return `its ${own.length > 1 ? "entries on lines" : "entry on line"} ${lines} may hold the text of ${ending}`;
  });
  return sentences.join(". Also, ") || undefined;
}

/**
 * Returns a key for a case or a removed entry. The objects themselves cannot be keys, because each
 * call of `Alignment.slots()` creates new ones.
 */
function keyOf({ index, removed }: Pair): string {
  return removed ? `line ${removed.goldenLine}` : String(index);
}
