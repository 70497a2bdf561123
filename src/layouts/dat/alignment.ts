// Lays a golden beside the outputs, case by case.

import { withoutSpace } from "../../changes/diff.js";
import { asWindows1252 } from "../../files/encoding.js";
import { lineCounter } from "../../files/line-endings.js";
import { faultIn, WHOLE_FILE } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import type { Cases, Outputs, Selection } from "../layout.js";
import type { Mark } from "../marks.js";
import { bordersIn, headerFor, headerOf, inputOf } from "../transcript.js";
import { type Border, findClosing } from "./closing.js";
import { type MarkedCases, withMoves } from "./marked-text.js";
import { type CasesToAlign, findOwners, type Ownership, UNCLAIMED } from "./owners.js";
import type { Slot } from "./slot.js";

const AMBIGUITIES = {
  disputed: "more than one entry of the golden could be this case's",
  closing: "the text after the last case has changed, so where that begins is not known",
  unclaimed: "the golden goes on after this case with text that no case claims",
  undivided: "the command does not echo each input as a header, so its output cannot be divided",
  unowned: "the command's output that belongs to no case has changed",
};

/** The outputs of a file, and what is needed to read a golden in their light. */
export interface Transcript {
  readonly stage: StageInfo;
  readonly cases: Cases;
  readonly outputs: Outputs;
  readonly marks: ReadonlyMap<number, Mark>;
  readonly selection: Selection | undefined;
  /** A program has printed the headers too, so they are part of the output. */
  readonly isFileCommand: boolean;
  readonly ignoreSpace: boolean;
  /** So many cases have only just been added at the end. Without them, the session closed with this. */
  readonly appended?: { readonly count: number; readonly closing: string | undefined };
}

export class Alignment {
  private readonly cases: CasesToAlign;
  /** Undefined if the golden can be compared only as a whole. */
  private readonly parts: (Ownership & { borders: number[]; closing: Border }) | undefined;

  /** `golden` has LF line endings, and a final one. */
  constructor(
    readonly golden: string,
    readonly transcript: Transcript,
  ) {
    const { outputs, cases, isFileCommand } = transcript;
    this.cases = casesToAlign(transcript);
    const { opening } = outputs;
    const echoesNothing = (): boolean =>
      cases.slice(0, cases.length).every((_, index) => !outputs.entryAt(index));
    if (isFileCommand && (echoesNothing() || !(golden === "" || golden.startsWith(opening))))
      return;

    const from = golden === "" ? 0 : opening.length;
    const printed = transcript.appended?.closing ?? outputs.closing;
    const closing = findClosing(golden, printed, (header) => this.lastEntryWith(header));
    const borders = bordersIn(golden.slice(from, Math.max(from, closing.offset)));
    if (from > 0)
      for (let at = 0; at < borders.length; at++) borders[at] = from + (borders[at] ?? 0);
    const pieces = {
      length: borders.length - 1,
      at: (position: number) => golden.slice(borders[position], borders[position + 1]),
    };
    this.parts = {
      ...findOwners(pieces, this.cases, (header) => this.canonical(header)),
      borders,
      closing,
    };
  }

  /**
   * Whether cases that did not run could change the reading. They are taken to echo their inputs,
   * which is safe only while the golden is in step with that, and no case that ran does otherwise.
   */
  get isOutOfStep(): boolean {
    const { outputs, marks } = this.transcript;
    if (!this.parts || outputs.isComplete) return false;
    const owning = new Set(Array.from(this.parts.owners));
    const isOdd = (index: number): boolean => {
      const entry = outputs.entryAt(index);
      if (entry === undefined) return !owning.has(index) && !marks.has(index);
      return entry === "" || outputs.recordOf(index).echo !== undefined;
    };
    return (
      owning.has(UNCLAIMED) ||
      this.parts.disputed.size > 0 ||
      Array.from({ length: this.cases.length }).some((_, index) => isOdd(index))
    );
  }

  /** In order, their spans are the whole golden, but for an opening that has not changed. */
  slots(): Iterable<Slot> {
    if (this.transcript.marks.size === 0) return this.inPlace();
    return withMoves([...this.inPlace()], this.markedCases);
  }

  /** The slots of these cases, each with the given text as its new entry, in place of its output. */
  slotsWith(texts: ReadonlyMap<number, string>): Slot[] {
    return [...(texts.size > 0 ? this.slots() : [])].flatMap((slot) => {
      const text = slot.removed ? undefined : texts.get(slot.index);
      return text === undefined ? [] : { ...slot, entry: this.cases.headerAt(slot.index) + text };
    });
  }

  get markedCases(): MarkedCases {
    const { cases } = this;
    return {
      ...cases,
      isTodo: (index) => this.transcript.marks.get(index)?.kind === "todo",
      headersOf: ({ index, text }) => ({
        own: this.canonical(cases.headerAt(index)),
        found: this.canonical(headerOf(text)),
      }),
    };
  }

  /** The slots in the golden's order: each case's, after any unclaimed entries before it, and then the closing's. */
  private *inPlace(): Iterable<Slot> {
    const { golden, transcript, parts } = this;
    if (!parts) {
      yield this.whole();
      return;
    }
    const { cases, outputs } = transcript;
    const offsetOf = (position: number): number => parts.borders[position] ?? 0;
    const closingStart = offsetOf(parts.owners.length);
    const closing: Slot = {
      ...this.plainSlot(cases.length, closingStart, golden.length, outputs.closing),
      ambiguity: parts.closing.isCertain ? undefined : AMBIGUITIES.closing,
    };
    const ambiguityOf = this.ambiguityFinder(parts, closing);
    const lineAt = lineCounter(golden);

    let lastWithText: number | undefined;
    for (const { index, unclaimed, first, end } of piecesByCase(parts.owners, cases.length)) {
      for (let position = unclaimed; position < first; position++) {
        const slot = this.plainSlot(index, offsetOf(position), offsetOf(position + 1), "");
        const isLastEntry = position === parts.owners.length - 1;
        const ambiguity = isLastEntry ? closing.ambiguity : undefined;
        yield { ...asRemoved(slot, lineAt(slot.start), lastWithText), ambiguity };
      }
      if (index === cases.length) break;

      const hasText = end > first;
      if (hasText) lastWithText = index;
      // An unclaimed piece after the case's text, or in its place, may be output that it once printed.
      const neighbour = hasText ? end : first - 1;
      const mayGoOn =
        parts.owners[neighbour] === UNCLAIMED &&
        !this.isPicked(offsetOf(neighbour), offsetOf(neighbour + 1));
      const ambiguity = ambiguityOf(index, hasText);
      yield this.slotOf(index, offsetOf(first), offsetOf(end), ambiguity, mayGoOn);
    }
    yield closing;
  }

  /** Returns a function that says why a case cannot be compared apart from the others, if it cannot. */
  private ambiguityFinder(
    { owners, disputed }: Ownership,
    closing: Slot,
  ): (index: number, hasText: boolean) => string | undefined {
    const { outputs, isFileCommand } = this.transcript;
    const lastOwner = Array.from(owners).reduce((a, b) => Math.max(a, b), 0);
    const hasClosingChanged = this.golden !== "" && closing.text !== closing.entry;
    return (index, hasText) => {
      if (closing.ambiguity && index >= lastOwner) return closing.ambiguity;
      if (hasText && disputed.has(index)) return AMBIGUITIES.disputed;
      if (!isFileCommand) return undefined;
      if (!outputs.entryAt(index)) return AMBIGUITIES.undivided;
      return hasClosingChanged ? AMBIGUITIES.unowned : undefined;
    };
  }

  /** All of its text is compared with all of the entry. */
  private plainSlot(index: number, start: number, end: number, entry: string | undefined): Slot {
    const text = this.golden.slice(start, end);
    return { index, start, end, entry, text, expected: text, actual: entry };
  }

  private whole(): Slot {
    const { outputs, marks, cases } = this.transcript;
    const entry = outputs.closing === undefined ? undefined : outputs.texts().join("");
    const slot = this.plainSlot(0, 0, this.golden.length, entry);
    if (cases.length === 1) return slot;
    const ambiguity = AMBIGUITIES.undivided;
    const refusal = marks.size > 0 ? `${ambiguity}, and part of it is a marked case's` : undefined;
    return { ...slot, index: WHOLE_FILE, ambiguity, refusal };
  }

  private slotOf(
    index: number,
    start: number,
    end: number,
    ambiguity: string | undefined,
    ambiguousEnd: boolean,
  ): Slot {
    const [old, entry] = [this.golden.slice(start, end), this.cases.entryAt(index)];
    const header = this.cases.headerAt(index);
    const oldHeader = old.startsWith(header) ? header : headerOf(old);
    let expected = old === "" && entry !== "" ? undefined : old.slice(oldHeader.length);
    let actual = entry?.slice(header.length);
    const idleMark = old === "" ? undefined : this.transcript.cases.idleMarks?.get(index);
    // Where the outputs agree, the difference may be that the case is printed at all, or its header.
    const isOtherwise = old !== "" && (entry === "" || !this.isSameHeader(oldHeader, header));
    if (isOtherwise && expected === actual) [expected, actual] = [old, entry];
    return {
      index,
      expected,
      actual,
      start,
      end,
      entry,
      text: old,
      ambiguity,
      refusal: idleMark && `it is not updated, since the mark at ${idleMark} counts for nothing`,
      ambiguousEnd: ambiguousEnd ? AMBIGUITIES.unclaimed : undefined,
    };
  }

  /** A program's own headers are its output, so their bytes count. */
  private isSameHeader(a: string, b: string): boolean {
    if (a === b) return true;
    if (!this.transcript.isFileCommand) return this.canonical(a) === this.canonical(b);
    return this.transcript.ignoreSpace && withoutSpace(a) === withoutSpace(b);
  }

  private isPicked(start: number, end: number): boolean {
    const header = headerOf(this.golden.slice(start, end));
    return header !== "" && (this.transcript.selection?.picksRemoved(inputOf(header)) ?? true);
  }

  private lastEntryWith(header: string): string | undefined {
    for (let index = this.cases.length - 1; index >= 0; index--) {
      const entry = this.cases.entryAt(index);
      if (entry && !this.cases.isMarked(index) && headerOf(entry) === header) return entry;
    }
    return undefined;
  }

  /** A `.dat` that is not UTF-8 is read as Windows-1252, and so are the headers of its golden. */
  private canonical(header: string): string {
    return asWindows1252(this.transcript.ignoreSpace ? withoutSpace(header) : header);
  }
}

/**
 * For each case, the positions of its pieces, from `first` up to `end`. The pieces from `unclaimed`
 * up to `first` come before them, and belong to no case. One more item follows the last case, for
 * the unclaimed pieces at the end.
 */
function* piecesByCase(
  owners: ArrayLike<number>,
  caseCount: number,
): Iterable<{ index: number; unclaimed: number; first: number; end: number }> {
  let position = 0;
  for (let index = 0; index <= caseCount; index++) {
    const unclaimed = position;
    while (owners[position] === UNCLAIMED) position++;
    const first = position;
    while (owners[position] === index) position++;
    yield { index, unclaimed, first, end: position };
  }
}

/** `line` is where its text starts, which is with an empty line if it has a header. */
function asRemoved(slot: Slot, line: number, follows: number | undefined): Slot {
  const header = headerOf(slot.text);
  const removed =
    header === ""
      ? { input: undefined, goldenLine: line, follows }
      : { input: inputOf(header), goldenLine: line + 1, follows };
  return { ...slot, expected: slot.text.slice(header.length), removed };
}

function casesToAlign({
  cases,
  outputs,
  marks,
  isFileCommand,
  appended,
}: Transcript): CasesToAlign {
  const inputAt = (index: number): string => cases.at(index) ?? "";
  const ownHeaderAt = (index: number): string =>
    headerFor(outputs.recordOf(index).echo ?? inputAt(index));
  return {
    length: cases.length - (appended?.count ?? 0),
    inputAt,
    entryAt: (index) => outputs.entryAt(index),
    headerAt: isFileCommand
      ? (index) => headerOf(outputs.entryAt(index) ?? "") || ownHeaderAt(index)
      : ownHeaderAt,
    isMarked: (index) => marks.has(index),
    isSkipped: (index) => marks.get(index)?.kind === "skip",
    hasUnknownHeader: (index) =>
      outputs.usesEcho &&
      (faultIn(outputs.recordOf(index)) !== undefined || marks.get(index)?.kind === "skip"),
  };
}
