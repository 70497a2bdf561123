// A transcript against its golden, and the golden with some of it accepted.

import type { TextFile } from "../../files/encoding.js";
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
import { decodeFile, type Note, readBytes } from "../../files/read.js";
import type { Write } from "../../files/write.js";
import type { Comparison, GoldenPath, Pair } from "../layout.js";
import { isMadeOf } from "../transcript.js";
import { Division, type Slot, type Transcript } from "./division.js";

export interface Source extends GoldenPath {
  /** Its bytes, if they have been read already. */
  readonly bytes: Buffer | undefined;
  readonly isRaw: boolean;
  /** If it is missing, it is to be written whole, and nothing is asked of its single cases. */
  readonly isTakenWhole: boolean;
  readonly note: Note | undefined;
}

export function compareTranscript(
  { path, exists, bytes, isRaw, isTakenWhole, note }: Source,
  transcript: Transcript,
): Comparison {
  const { outputs } = transcript;
  const [texts, cost] = [outputs.texts(), transcript.cases.length];
  const like =
    (texts.find(Boolean)?.slice(0, 4) ?? "") +
    (texts.some((text) => text.includes("\0")) ? "\0" : "");
  const reading = { like, isRaw };
  const before = exists ? decodeFile(path, bytes ?? readBytes(path), note, reading) : undefined;
  const golden = withFinalNewline(normalizeLineEndings(before?.text ?? ""));

  if (
    outputs.hasFinished &&
    (before
      ? isMadeOf(golden, texts)
      : isTakenWhole && !transcript.selection && transcript.marks.size === 0)
  ) {
    const rewrite = async (): Promise<Write> => ({ path, before, reading, text: texts.join("") });
    return { isMissing: !before, isIdentical: !!before, cost, pairs: () => [], rewrite };
  }

  const division = new Division(golden, transcript);
  const isWorthAsking = ({ index, actual }: Pair): boolean =>
    index < transcript.cases.length || actual?.trim() !== "";
  return {
    isMissing: !before,
    cost,
    get needsAllOutputs() {
      return before !== undefined && division.isOutOfStep;
    },
    pairs: () => (before ? division.slots() : [...division.slots()].filter(isWorthAsking)),
    async rewrite(accepted) {
      const splices =
        before && (golden !== "" || outputs.opening === "")
          ? splicesFor(accepted)
          : firstSplices(accepted, transcript);
      assertSound(path, division, accepted, splice(golden, splices), transcript);
      return { path, before, reading, text: rewritten(before, splices) };
    },
  };
}

function splicesFor(accepted: readonly Pair[]): Splice[] {
  return (accepted as readonly Slot[]).map(({ start, end, entry = "" }) => ({
    start,
    end,
    text: entry,
  }));
}

/** A new golden gets its opening and its closing too, unless the closing was offered and not accepted. */
function firstSplices(
  accepted: readonly Pair[],
  { outputs, cases, selection }: Transcript,
): Splice[] {
  const { opening, closing = "" } = outputs;
  const entries = splicesFor(accepted).map(({ text }) => text);
  const isUndivided = opening !== "" && entries[0] === outputs.texts().join("");
  const wasOffered =
    accepted.at(-1)?.index === cases.length || (!selection && closing.trim() !== "");
  const parts = isUndivided ? entries : [opening, ...entries, wasOffered ? "" : closing];
  return [{ start: 0, end: 0, text: parts.join("") }];
}

/** A golden whose last line has no ending stays so, if that leaves it the same text. */
function rewritten(before: TextFile | undefined, splices: readonly Splice[]): string {
  const old = before?.text ?? "";
  if (!isUnended(old)) return spliceKeepingLineEndings(old, splices);
  const text = spliceKeepingLineEndings(old + usualLineEnding(old), splices);
  const trimmed = text.replace(/(\r\n|\r|\n)$/, "");
  return isUnended(trimmed) ? trimmed : text;
}

/**
 * Writing all that differs gives the transcript, wherever the borders were. Writing less is safe only
 * if no ambiguous border is cut, and each case finds what was meant for it when the golden is read again.
 */
function assertSound(
  path: string,
  division: Division,
  accepted: readonly Pair[],
  text: string,
  transcript: Transcript,
): void {
  if (transcript.outputs.isComplete && isMadeOf(text, transcript.outputs.texts())) return;
  const keyOf = ({ index, removed }: Pair): string =>
    removed ? `line ${removed.goldenLine}` : String(index);
  const textOf = ({ golden }: Division, { start, end }: Slot): string => golden.slice(start, end);
  const taken = new Set(accepted.map(keyOf));
  const slots = [...division.slots()];
  const left = slots.filter(
    (slot) => !taken.has(keyOf(slot)) && (slot.removed || slot.entry !== textOf(division, slot)),
  );

  const isCut = ({ ambiguity }: Pair): boolean =>
    ambiguity !== undefined && left.some((slot) => slot.ambiguity === ambiguity);
  const again = new Division(text, transcript);
  const found = new Map(
    [...again.slots()].flatMap((slot) => (slot.removed ? [] : [[slot.index, textOf(again, slot)]])),
  );
  const isMisread = (slot: Slot): boolean =>
    !slot.removed &&
    slot.index < transcript.cases.length &&
    found.get(slot.index) !== (taken.has(keyOf(slot)) ? slot.entry : textOf(division, slot));
  const why =
    accepted.find(isCut)?.ambiguity ??
    (slots.some(isMisread) && "its cases could not be told apart afterwards");
  if (why)
    throw new FileError(
      `cannot write only a part of ${displayPath(path)}: ${why}; update the whole file`,
    );
}
