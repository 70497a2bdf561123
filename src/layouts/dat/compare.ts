// Compares the outputs of a `.dat` file with its golden, and builds the golden's new text from the
// changes that were accepted.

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
import { decodeFile, readBytes } from "../../files/read.js";
import type { Write } from "../../files/write.js";
import { isCommand } from "../../protocol/stage-info.js";
import type { Comparison, GoldenPath, LayoutContext, Pair } from "../layout.js";
import { isMadeOf } from "../transcript.js";
import { Alignment, type Transcript } from "./alignment.js";
import { checkConflicts, refuseHalves } from "./conflicts.js";
import type { Slot } from "./slot.js";
import { refusalOf } from "./soundness.js";

/** Compares the outputs with one golden. `bytes` are its contents, if they were already read. */
export function compareTranscript(
  { path, exists }: GoldenPath,
  bytes: Buffer | undefined,
  transcript: Transcript,
  { note, writing }: LayoutContext,
): Comparison {
  const { stage, cases, outputs, marks, selection } = transcript;
  const [texts, cost] = [outputs.texts(), cases.length];
  const like =
    (texts.find(Boolean)?.slice(0, 4) ?? "") +
    (texts.some((text) => text.includes("\0")) ? "\0" : "");
  const reading = { like, isRaw: stage.isRaw };
  const before = exists ? decodeFile(path, bytes ?? readBytes(path), note, reading) : undefined;
  const golden = withFinalNewline(normalizeLineEndings(before?.text ?? ""));

  const isWhole = writing !== "chosen" && !selection;
  // As a shortcut, an update can write a missing golden straight from the output, without looking
  // at each case. A stage that runs a command cannot take the shortcut, because each case's exit
  // code must be checked first.
  const isPlain = marks.size === 0 && !cases.conflicts?.size && !isCommand(stage);
  const isTakenUnread = isWhole && writing !== "kinds" && isPlain;
  if (outputs.hasFinished && (before ? isMadeOf(golden, texts) : isTakenUnread)) {
    const rewrite = async (): Promise<Write> => ({ path, before, reading, text: texts.join("") });
    if (before) return { isMissing: false, isIdentical: true, cost, pairs: () => [], rewrite };
    const pairs = (): Iterable<Pair> => new Alignment("", transcript).slots();
    return { isMissing: true, isWrittenWhole: true, cost, pairs, rewrite };
  }

  const alignment = new Alignment(golden, transcript);
  const conflicts = checkConflicts(path, alignment, note);
  const isWorthAsking = ({ index, actual }: Pair): boolean =>
    index < cases.length || actual?.trim() !== "";
  return {
    isMissing: !before,
    cost,
    get needsAllOutputs() {
      return before !== undefined && alignment.isOutOfStep;
    },
    pairs: () => (before ? alignment.slots() : [...alignment.slots()].filter(isWorthAsking)),
    async rewrite(pairs, _, moves) {
      const arrivals = alignment.slotsWith(moves?.markedTexts ?? new Map());
      const accepted = [...(pairs as readonly Slot[]), ...arrivals].sort(
        (a, b) => a.index - b.index,
      );
      refuseHalves(path, conflicts, accepted, alignment);
      const splices =
        before && (golden !== "" || outputs.opening === "")
          ? splicesFor(accepted)
          : firstSplices(accepted, transcript);
      const text = splice(golden, splices);
      const why = refusalOf({ accepted, followed: moves?.followed, text, isWhole }, alignment);
      if (why)
        throw new FileError(
          `cannot write ${isWhole ? "" : "only a part of "}${displayPath(path)}: ${why}`,
        );
      return { path, before, reading, text: rewritten(before, splices) };
    },
  };
}

function splicesFor(accepted: readonly Slot[]): Splice[] {
  const arrivals = accepted.flatMap(({ movesTo, text }) =>
    movesTo ? { ...movesTo, entry: text } : [],
  );
  return [...accepted, ...arrivals]
    .sort((a, b) => a.start - b.start || a.index - b.index)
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
  const isUndivided = opening !== "" && entries[0] === outputs.texts().join("");
  const wasOffered =
    accepted.at(-1)?.index === cases.length || (!selection && closing.trim() !== "");
  const parts = isUndivided ? entries : [opening, ...entries, wasOffered ? "" : closing];
  return [{ start: 0, end: 0, text: parts.join("") }];
}

/**
 * Applies the splices to the golden, keeping its line endings. If the golden had no final newline,
 * the result has none either, unless removing it would lose an empty last line.
 */
function rewritten(before: TextFile | undefined, splices: readonly Splice[]): string {
  const old = before?.text ?? "";
  if (!isUnended(old)) return spliceKeepingLineEndings(old, splices);
  const text = spliceKeepingLineEndings(old + usualLineEnding(old), splices);
  const trimmed = text.replace(/(\r\n|\r|\n)$/, "");
  return isUnended(trimmed) ? trimmed : text;
}
