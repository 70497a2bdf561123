// Compares the outputs of a `.dat` file with its golden, and builds the golden's new text from the
// changes that were accepted.

import { FileError } from "../../files/errors.js";
import {
  isUnended,
  normalizeLineEndings,
  type Splice,
  splice,
  spliceKeepingLineEndings,
  usualLineEnding,
  withFinalNewline,
} from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import { decodeFile, readBytes } from "../../files/read.js";
import type { Write } from "../../files/write.js";
import { isCommand } from "../../protocol/stage-info.js";
import type { CaseTexts, Comparison } from "../comparison.js";
import { type Conflict, conflictsIn, describeConflict, hasOpeningMarker } from "../conflicts.js";
import type { GoldenPath, LayoutContext } from "../layout.js";
import { isMadeOf } from "../transcript.js";
import { Alignment } from "./alignment.js";
import type { Transcript } from "./cases-to-align.js";
import { withBothSides } from "./conflicts.js";
import type { GoldenBytes } from "./golden-bytes.js";
import type { Slot } from "./slot.js";
import { refusalOf } from "./soundness.js";

const IDENTICAL: Comparison = {
  file: "present",
  shortcut: "identical",
  cost: 0,
  caseTexts: () => [],
  rewrite: () => Promise.reject(new Error("the golden is already right")),
};

/** Compares the outputs with one golden. `loaded` has its bytes, if they were already read. */
export function compareTranscript(
  { path, exists }: GoldenPath,
  loaded: GoldenBytes | undefined,
  transcript: Transcript,
  { note, writing }: LayoutContext,
): Comparison {
  const { stage, cases, outputs, marks, selection } = transcript;
  const isAllGenerated = outputs.hasFinished && marks.size + cases.wants.size === 0;
  if (isAllGenerated && loaded?.endsWith(outputs.closing ?? "")) return IDENTICAL;

  const [chunks, cost] = [outputs.chunks(), cases.length];
  const like =
    (chunks.find(Boolean)?.slice(0, 4) ?? "") +
    (chunks.some((text) => text.includes("\0")) ? "\0" : "");
  const reading = { like, isRaw: stage.isRaw };
  const before = exists
    ? decodeFile(path, loaded?.release() ?? readBytes(path), note, reading)
    : undefined;
  const stored = withFinalNewline(normalizeLineEndings(before?.text ?? ""));
  if (isAllGenerated && before && isMadeOf(stored, chunks)) return IDENTICAL;

  // As a shortcut, an update can write a missing golden straight from the output, without looking
  // at each case. A stage that runs a command cannot take the shortcut, because each case's exit
  // code must be checked first. Nor can a protected stage, whose cases may have moved here.
  const isPlain = isAllGenerated && cases.conflicts.size === 0 && !isCommand(stage);
  if (isPlain && !stage.isProtected && !before && writing === "all" && !selection) {
    const rewrite = async (): Promise<Write> => ({ path, before, reading, text: chunks.join("") });
    const caseTexts = (): Iterable<Slot> => new Alignment("", transcript).slots();
    return { file: "missing", shortcut: "create", cost, caseTexts, rewrite };
  }

  // Conflict markers that the cases print, or have in their input, are there on purpose.
  const hasConflict = hasOpeningMarker(stored) && !mentionsConflict(transcript);
  const [conflict, ...others] = hasConflict ? conflictsIn(stored) : [];
  const golden = conflict ? withBothSides(path, stored, [conflict, ...others], transcript) : stored;
  const alignment = new Alignment(golden, transcript);
  refuseConflictInDat(alignment);
  return {
    file: before ? "present" : needsGolden(alignment) ? "missing" : "needless",
    cost,
    get needsAllOutputs() {
      return before !== undefined && alignment.isOutOfStep;
    },
    *caseTexts() {
      if (conflict) yield slotOfMarkers(path, stored, conflict);
      // A new golden gets a blank text after its last case without the user being asked about it.
      for (const slot of alignment.slots())
        if (before || slot.index < cases.length || slot.actual?.trim() !== "") yield slot;
    },
    async rewrite(chosen) {
      const accepted = (chosen as readonly Slot[]).toSorted((a, b) => a.index - b.index);
      const splices =
        before && (golden !== "" || outputs.opening === "")
          ? splicesFor(accepted)
          : firstSplices(accepted, transcript);
      const why = refusalOf(accepted, splice(golden, splices), alignment);
      if (why) {
        const advice =
          writing === "all" && !selection ? "accept" : "update the whole file, or accept";
        throw new FileError(
          `cannot write only a part of ${displayPath(path)}: ${why}; ${advice} all its changes at once`,
        );
      }
      const old = before?.text ?? "";
      const base = conflict ? golden.replaceAll("\n", usualLineEnding(old)) : old;
      return { path, before, reading, text: rewritten(base, splices) };
    },
  };
}

function mentionsConflict({ outputs, cases, marks }: Transcript): boolean {
  const unrecorded = Array.from(marks.keys(), (index) => cases.at(index));
  return [...outputs.chunks(), ...unrecorded].some(hasOpeningMarker);
}

/**
 * Throws if the `.dat` itself has a merge conflict. A line such as `<<<<<<< HEAD` is an intended
 * input if the case has expected text, or is marked.
 */
function refuseConflictInDat(alignment: Alignment): void {
  const { cases, selection } = alignment.transcript;
  for (const { index, removed, expected } of cases.conflicts.size > 0 ? alignment.slots() : []) {
    const error = cases.conflicts.get(index);
    const isOpen = selection?.indexes.has(index) !== false && !alignment.isHandWritten(index);
    if (error && isOpen && !removed && expected === undefined) throw new FileError(error);
  }
}

/** Stands for a golden's conflict markers. They fail the run, and any update removes them. */
function slotOfMarkers(path: string, golden: string, conflict: Conflict): Slot {
  const markers = golden.slice(conflict.start, conflict.end).match(/^[<=>]{7}.*$/gm) ?? [];
  const advice = "each case was compared with the entry that its own branch recorded";
  const removed = {
    input: undefined,
    goldenLine: conflict.lines[0],
    follows: undefined,
    conflict: describeConflict(path, conflict, advice),
  };
  const texts: CaseTexts = { index: 0, expected: `${markers.join("\n")}\n`, actual: "", removed };
  return { ...texts, start: 0, end: 0, entry: "", text: "" };
}

/** False if a golden would hold nothing, because each selected case is marked or has `want` lines. */
function needsGolden(alignment: Alignment): boolean {
  const { cases, selection, outputs } = alignment.transcript;
  if (cases.length === 0 || (!selection && outputs.closing?.trim())) return true;
  for (let index = 0; index < cases.length; index++)
    if (selection?.indexes.has(index) !== false && !alignment.isHandWritten(index)) return true;
  return false;
}

function splicesFor(accepted: readonly Slot[]): Splice[] {
  return accepted
    .toSorted((a, b) => a.start - b.start || a.end - b.end || a.index - b.index)
    .map(({ start, end, entry = "" }) => ({ start, end, text: entry }));
}

/**
 * Builds a new golden from the accepted entries. It also gets the output before the first case and
 * the output after the last case (`closing`). If `closing` was offered to the user as a change of
 * its own, it is included only if it was accepted.
 */
function firstSplices(
  accepted: readonly Slot[],
  { outputs, cases, selection }: Transcript,
): Splice[] {
  const { opening, closing = "" } = outputs;
  const entries = splicesFor(accepted).map(({ text }) => text);
  const isUndivided = opening !== "" && entries[0] === outputs.chunks().join("");
  const wasOffered =
    accepted.at(-1)?.index === cases.length || (!selection && closing.trim() !== "");
  const parts = isUndivided ? entries : [opening, ...entries, wasOffered ? "" : closing];
  return [{ start: 0, end: 0, text: parts.join("") }];
}

/**
 * Applies the splices to the golden, keeping its line endings. If the golden had no final newline,
 * the result has none either, unless removing it would lose an empty last line.
 */
function rewritten(old: string, splices: readonly Splice[]): string {
  if (!isUnended(old)) return spliceKeepingLineEndings(old, splices);
  const text = spliceKeepingLineEndings(old + usualLineEnding(old), splices);
  const trimmed = text.replace(/(\r\n|\r|\n)$/, "");
  return isUnended(trimmed) ? trimmed : text;
}
