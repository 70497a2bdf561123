// The one check on a transcript that is about to be written.

import { countNewlines } from "../../files/line-endings.js";
import { isMadeOf } from "../transcript.js";
import { Division, type Slot } from "./division.js";
import { findMarkedText } from "./marked-text.js";

export interface Rewrite {
  readonly accepted: readonly Slot[];
  readonly text: string;
  /** The update was asked to write all that differs. */
  readonly isWhole: boolean;
}

/** Why the new text may lose something that is not the update's to change, and what to do about that. */
export function objectionTo(
  { accepted, text, isWhole }: Rewrite,
  before: Division,
): string | undefined {
  const { transcript } = before;
  const { outputs, marks, cases } = transcript;
  if (marks.size === 0 && outputs.isComplete && isMadeOf(text, outputs.texts())) return undefined;

  const slots = [...before.slots()];
  const keys = new Set(accepted.map(keyOf));
  const taken = new Set(slots.filter((slot) => keys.has(keyOf(slot))));
  const after = [...new Division(text, { ...transcript, beforeLastCase: undefined }).slots()];
  const forMarks = marks.size > 0 && lossOfMarkedText(slots, taken, after, before);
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
    found.get(keyOf(slot)) !== (taken.has(slot) ? slot.entry : slot.text);
  if (!slots.some(isMisread)) return undefined;
  const advice = isWhole
    ? "give each marked case an entry of its own, by hand"
    : "update the whole file";
  return `its cases could not be told apart afterwards; ${advice}`;
}

function lossOfMarkedText(
  slots: readonly Slot[],
  taken: ReadonlySet<Slot>,
  after: readonly Slot[],
  { golden, markedCases, transcript }: Division,
): string | undefined {
  const { cases } = transcript;
  const caseAt = (index: number): string => {
    const { file, line } = cases.placeOf(index);
    return `the marked case at ${file}:${line}`;
  };
  // The closing may have taken in the end of the last entry.
  const [closing, last] = [
    slots.at(-1),
    slots.slice(0, -1).findLast(({ start, end }) => start < end),
  ];
  const isEndInDoubt = closing?.ambiguity !== undefined && taken.has(closing);
  const atEnd = isEndInDoubt && last && findMarkedText(slots, new Set([last]), markedCases);
  if (atEnd)
    return `the text after the last case has changed, and nothing tells it from the text of ${caseAt(atEnd.index)}; make that change by hand`;

  const kept = new Set(after.map(({ text }) => text));
  const dropped = [...taken].filter(
    ({ text, index, removed }) =>
      text !== "" && !kept.has(text) && (removed || index < cases.length),
  );
  const lost = findMarkedText(slots, new Set(dropped), markedCases);
  if (!lost) return undefined;
  const line = countNewlines(golden.slice(0, lost.slot.start + 1)) + 1;
  return `its entry on line ${line} may hold the text of ${caseAt(lost.index)}; ${lost.advice}`;
}

function keyOf({ index, removed }: Slot): string {
  return removed ? `line ${removed.goldenLine}` : String(index);
}
