// Moves the expected text of a marked (`todo` or `skip`) case out of a `.dat` file's golden, and
// into `want` lines above the case. That text is what the case should print, so it cannot be
// generated again, and a golden is no safe place for it.
//
// The text is the case's own entry or, if the case was reworded or moved, the entry that is paired
// with it. Three sorts of case keep an entry in the golden instead: one that the config marks, one
// in an `%include`d file, which other suites may include too, and one whose text the `.dat` cannot
// hold, such as a NUL.

import type { Failure } from "../../api/report.js";
import type { Write } from "../../files/write.js";
import type { CaseTexts } from "../../layouts/comparison.js";
import { DatCases } from "../../layouts/dat/cases.js";
import type { Slot } from "../../layouts/dat/slot.js";
import { canHold, type Wanted, withWantLines } from "../../layouts/dat/wants.js";
import { entryFor, headerOf, outputOf } from "../../layouts/transcript.js";
import type { SuiteResults } from "../results.js";
import type { Checked } from "./draft.js";

export interface WantedTextPlan {
  /** The `.dat` with its new `want` lines, if it gets any. It is written before any golden. */
  readonly write: Write | undefined;
  readonly movedTexts: number;
  /** For each golden, the entries to remove or add on behalf of marked cases. */
  readonly edits: ReadonlyMap<Checked, readonly CaseTexts[]>;
}

/**
 * `isWhole` is true under `--update`, which tidies every selected case. Otherwise only the text of
 * a reworded or moved case is moved, if that change is accepted.
 */
export function planWantedText(
  suite: SuiteResults<Checked>,
  isWhole: boolean,
  isAccepted: (failure: Failure) => boolean,
): WantedTextPlan | undefined {
  const { cases, marks, selection, execution, suite: own } = suite[0].draft?.run ?? {};
  if (!(cases instanceof DatCases) || !marks || marks.size + cases.wants.size === 0)
    return undefined;
  // Without the text that follows the last case, there is no telling where the last entry ends.
  if (execution?.outputs(0).closing === undefined) return undefined;
  const isCovered = (index: number): boolean => isWhole && selection?.indexes.has(index) !== false;
  const goldens = suite.map((result) => {
    const all = [...(result.draft?.comparison.caseTexts() ?? [])] as Slot[];
    const slots = all.filter(
      ({ index, removed }) => !removed && (marks.has(index) || cases.wants.has(index)),
    );
    const paired = new Map<number, string>();
    for (const { index, from, change } of result.pairings ?? [])
      if (marks.has(index) && !change.readOnly && isAccepted(change))
        paired.set(index, from.output);
    const texts = new Map(paired);
    for (const { index, text } of slots)
      if (isCovered(index) && headerOf(text) !== "") texts.set(index, outputOf(text));
    return { result, slots, paired, texts };
  });

  const moved = new Map<number, Wanted>();
  for (const index of cases.marks.keys()) {
    const wanted = goldens.map(({ texts }) => texts.get(index));
    const isMovable = cases.placeOf(index).path === own?.path && !cases.wants.has(index);
    const fits = (text: string | undefined): boolean => canHold(cases.file, text ?? "");
    if (isMovable && wanted.some((text) => text !== undefined) && wanted.every(fits))
      moved.set(index, wanted);
  }

  const edits = goldens.map(({ result, slots, paired }) => {
    const changed = slots.flatMap((slot): Slot | [] => {
      const { index, text } = slot;
      if (moved.has(index) || (cases.wants.has(index) && isCovered(index)))
        return headerOf(text) === "" ? [] : { ...slot, entry: "" };
      const output = paired.get(index);
      return output === undefined
        ? []
        : { ...slot, entry: entryFor(cases.at(index) ?? "", output) };
    });
    return [result, changed] as const;
  });
  const byLine = new Map(
    Array.from(moved, ([index, wanted]) => [cases.placeOf(index).line, wanted]),
  );
  const { file: before } = cases;
  const write =
    own && moved.size > 0
      ? { path: own.path, before, text: withWantLines(before.text, byLine) }
      : undefined;
  return { write, movedTexts: moved.size, edits: new Map(edits) };
}
