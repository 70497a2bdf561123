// The safety check on a `.dat` file's new golden, before it is written. Entries are matched to
// cases only by their headers and order, so an update of only some cases could damage text that it
// should leave alone. The update is refused if:
//
// 1. it would write only some of a group of changed entries whose borders are uncertain; or
// 2. parsing the new golden would not give every case the text that was meant for it.
//
// For example, a `.dat` has the case `next` twice, the golden has no entry for either, and the user
// accepts only the second. The next run would match the one new entry to the first case, so the
// second rule refuses the update.

import { isMadeOf } from "../transcript.js";
import { Alignment } from "./alignment.js";
import type { Slot } from "./slot.js";

/**
 * Returns why the new golden, `text`, must not be written, or undefined if it is safe. `before` is
 * the old golden, matched to the cases.
 */
export function refusalOf(
  accepted: readonly Slot[],
  text: string,
  before: Alignment,
): string | undefined {
  const { transcript } = before;
  const { outputs, cases } = transcript;
  if (outputs.isComplete && isMadeOf(text, outputs.chunks())) return undefined;

  const entries = new Map(accepted.map((slot) => [keyOf(slot), slot.entry]));
  const generated = [...before.slots()].filter(
    ({ index, removed }) => removed || !before.isHandWritten(index),
  );
  const left = generated.filter((slot) => !entries.has(keyOf(slot)) && slot.entry !== slot.text);
  const doubts = new Set(left.map(({ ambiguity }) => ambiguity));
  const cut = accepted.find(({ ambiguity }) => ambiguity !== undefined && doubts.has(ambiguity));
  if (cut) return cut.ambiguity;

  const after = new Alignment(text, { ...transcript, appended: undefined }).slots();
  const found = new Map(Array.from(after, (slot) => [keyOf(slot), slot.text]));
  const isMisread = (slot: Slot): boolean =>
    !slot.removed &&
    slot.index < cases.length &&
    found.get(keyOf(slot)) !== (entries.get(keyOf(slot)) ?? slot.text);
  return generated.some(isMisread)
    ? "after this change, its entries would be matched to the wrong cases"
    : undefined;
}

/**
 * Returns a key for a case or a removed entry. The objects themselves cannot be keys, because each
 * call of `Alignment.slots()` creates new ones.
 */
function keyOf({ index, removed }: Slot): string {
  return removed ? `line ${removed.goldenLine}` : String(index);
}
