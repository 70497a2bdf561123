// Splits the golden of a `.dat` into *slots*, so that each case can be compared and updated on its
// own. A slot is a range of the golden, together with the new text that should be there.
//
// The golden does not record which case an entry belongs to, and cases may have been added or
// removed since it was written. So `Alignment` works in three steps:
//
// 1. It finds the *closing*: the text after the last case (closing.ts).
// 2. It cuts the rest into *pieces* at each `Input:` header, and decides which case owns each piece
//    (owners.ts).
// 3. It yields a slot for each case, for each piece that no case owns, and for the closing.
//
// For example, if the golden has entries for `a`, `b` and `c`, and the `.dat` now has the cases
// `a`, `c` and `d`, the slots are:
//
//     slot       range of the golden             new text
//     case a     a's entry                       a's new entry
//     removed    b's entry                       nothing
//     case c     c's entry                       c's new entry
//     case d     empty, just after c's entry     d's new entry
//     closing    the rest, which is often empty  the new closing
//
// If a slot's range is only a guess, the slot has an `ambiguity` that says why. A filtered run then
// compares the whole file instead of trusting the guess.

import { withoutSpace } from "../../changes/diff.js";
import { asWindows1252 } from "../../files/encoding.js";
import { FileError } from "../../files/errors.js";
import { lineCounter } from "../../files/line-endings.js";
import { hidesTopFolder, withRootAsIn } from "../../files/placeholders.js";
import { WHOLE_FILE } from "../../protocol/messages.js";
import { bordersIn, headerOf, inputOf } from "../transcript.js";
import { casesToAlign, type Transcript } from "./cases-to-align.js";
import { type Border, findClosing } from "./closing.js";
import { type CasesToAlign, findOwners, type Ownership, UNCLAIMED } from "./owners.js";
import type { Slot } from "./slot.js";
import { comparedWithWanted } from "./wants.js";

const AMBIGUITIES = {
  disputed: "more than one entry in the golden could belong to this case",
  closing:
    "the text after the last case has changed, so it is not clear where the last case's output ends",
  unclaimed: "the golden goes on after this case with text that no case claims",
  undivided: "the command does not echo each input as a header, so its output cannot be divided",
  unowned: "the command's output that belongs to no case has changed",
};

const WANTED = "its want lines give its expected text, and an update never changes those";

export class Alignment {
  private readonly cases: CasesToAlign;
  /** How the golden is split among the cases. Undefined if it can only be compared as a whole. */
  private readonly parts: (Ownership & { borders: number[]; closing: Border }) | undefined;

  /** `golden` must have LF line endings, and end with a newline unless it is empty. */
  constructor(
    readonly golden: string,
    readonly transcript: Transcript,
  ) {
    const { outputs, cases, isFileCommand } = transcript;
    this.cases = casesToAlign(transcript);
    const { opening } = outputs;
    const echoesNothing = (): boolean =>
      cases.slice(0, cases.length).every((_, index) => !outputs.entryAt(index));
    const isUndivided = isFileCommand && echoesNothing();
    const [wanted] = cases.wants.keys();
    if (isUndivided && wanted !== undefined && outputs.hasFinished) {
      const { file, line } = cases.placeOf(wanted);
      throw new FileError(
        `${file}:${line}: want lines cannot be checked: ${AMBIGUITIES.undivided}`,
      );
    }
    if (isUndivided || (isFileCommand && golden !== "" && !golden.startsWith(opening))) return;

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
   * True if the golden's entries cannot safely be matched to cases without running the cases that
   * were left out. A case that did not run is assumed to have one entry, with its input as the
   * `Input:` header. That assumption is unsafe if:
   * - the entries and the cases do not match one for one; or
   * - for a case that did run, the stage chose another header (`echo`) or wrote no entry (`quiet`),
   *   since it might do the same for the others.
   */
  get isOutOfStep(): boolean {
    const { outputs } = this.transcript;
    if (!this.parts || outputs.isComplete) return false;
    const owning = new Set(Array.from(this.parts.owners));
    const isOdd = (index: number): boolean => {
      const entry = outputs.entryAt(index);
      if (entry === undefined) return !owning.has(index) && !this.isHandWritten(index);
      return entry === "" || outputs.recordOf(index).echo !== undefined;
    };
    return (
      owning.has(UNCLAIMED) ||
      this.parts.disputed.size > 0 ||
      Array.from({ length: this.cases.length }).some((_, index) => isOdd(index))
    );
  }

  /** True if the case is marked or has `want` lines, so that an update never records its output. */
  isHandWritten(index: number): boolean {
    return this.cases.isHandWritten(index);
  }

  /**
   * Yields the golden's ranges in order, each with its new text. There is one for each case, one
   * for each entry that matches no case, and a final one for the text after the last case. They
   * cover the whole golden, except for any unchanged output that comes before the first case.
   */
  *slots(): Iterable<Slot> {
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
      // A case's output can contain a line that looks like an `Input:` header. So an entry with no
      // case, right next to this case's place in the golden, may really be the rest of this case's
      // expected text. The doubt is harmless if the run's filter selects that entry too, because
      // the entry is then reported as a failure anyway.
      const neighbour = hasText ? end : first - 1;
      const mayGoOn =
        parts.owners[neighbour] === UNCLAIMED &&
        !this.isPicked(offsetOf(neighbour), offsetOf(neighbour + 1));
      const ambiguity = ambiguityOf(index, hasText);
      const slot = this.slotOf(index, offsetOf(first), offsetOf(end), ambiguity, mayGoOn);
      yield cases.wants.has(index) ? this.withWantedText(slot) : slot;
    }
    yield closing;
  }

  /**
   * Returns a function that gives the reason why a case cannot be compared separately from the
   * others, or undefined if it can.
   */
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

  /** Pairs a range of the golden with `entry`, keeping the `Input:` headers in both texts. */
  private plainSlot(index: number, start: number, end: number, entry: string | undefined): Slot {
    const text = this.golden.slice(start, end);
    return { index, start, end, entry, text, expected: text, actual: entry };
  }

  /** Pairs the whole golden with the whole output, when that cannot be split into cases. */
  private whole(): Slot {
    const { outputs, marks, cases } = this.transcript;
    const entry = outputs.closing === undefined ? undefined : outputs.chunks().join("");
    const slot = this.plainSlot(0, 0, this.golden.length, entry);
    if (cases.length === 1) return slot;
    const ambiguity = AMBIGUITIES.undivided;
    const refusal =
      marks.size > 0
        ? `${ambiguity}, and part of it is a marked case's expected text; edit the golden by hand`
        : undefined;
    return { ...slot, index: WHOLE_FILE, ambiguity, refusal };
  }

  /**
   * Pairs a case's range of the golden with its new output. `expected` and `actual` leave out the
   * `Input:` header, unless the header is all that differs.
   */
  private slotOf(
    index: number,
    start: number,
    end: number,
    ambiguity: string | undefined,
    ambiguousEnd: boolean,
  ): Slot {
    const [old, printed] = [this.golden.slice(start, end), this.cases.entryAt(index)];
    const entry = printed && this.withPathsAsIn(old, printed);
    const header = this.cases.headerAt(index);
    const oldHeader = old.startsWith(header) ? header : headerOf(old);
    let expected = old === "" && entry !== "" ? undefined : old.slice(oldHeader.length);
    let actual = entry?.slice(header.length);
    // The case must fail if its `Input:` header has changed, or if the stage now leaves it out of
    // the golden. Equal outputs would hide that change, so compare the whole entries instead.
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
      ambiguousEnd: ambiguousEnd ? AMBIGUITIES.unclaimed : undefined,
    };
  }

  /**
   * Makes a case's `want` lines its expected text. Any entry that the golden still has for the case
   * is ignored. So is an output for which the case has no such lines, such as its `.out`.
   */
  private withWantedText({ index, start, end, entry, text }: Slot): Slot {
    const output = entry?.slice(this.cases.headerAt(index).length);
    const wanted = this.transcript.cases.wants.get(index)?.[this.transcript.view];
    const { expected, actual } = comparedWithWanted(wanted ?? output ?? "", output ?? "");
    const texts = { expected, actual: output === undefined ? undefined : actual };
    return { index, start, end, entry, text, ...texts, refusal: WANTED };
  }

  /**
   * In a checkout at a short path such as `/app`, the URL `/app/login` is printed as `{root}/login`.
   * This turns it back where the golden's text has the URL.
   */
  private withPathsAsIn(old: string, printed: string): string {
    const { root } = this.transcript.stage;
    return old !== printed && hidesTopFolder(root) ? withRootAsIn(old, printed, root) : printed;
  }

  /**
   * Whether two `Input:` headers count as equal. A difference in encoding is ignored, unless the
   * stage is a command that prints the headers itself, which makes them part of its output.
   */
  private isSameHeader(a: string, b: string): boolean {
    if (a === b) return true;
    if (!this.transcript.isFileCommand) return this.canonical(a) === this.canonical(b);
    return this.transcript.ignoreSpace && withoutSpace(a) === withoutSpace(b);
  }

  /** Whether this range of the golden is an entry that the filter, if there is one, selects. */
  private isPicked(start: number, end: number): boolean {
    const header = headerOf(this.golden.slice(start, end));
    return header !== "" && (this.transcript.selection?.picksRemoved(inputOf(header)) ?? true);
  }

  /** Returns the last new entry that has this header, among those that an update records. */
  private lastEntryWith(header: string): string | undefined {
    for (let index = this.cases.length - 1; index >= 0; index--) {
      const entry = this.cases.entryAt(index);
      if (entry && !this.isHandWritten(index) && headerOf(entry) === header) return entry;
    }
    return undefined;
  }

  /**
   * Returns the form in which headers are compared. A `.dat` that is not UTF-8 is decoded as
   * Windows-1252, so raw bytes in the golden's headers must be decoded the same way to match.
   */
  private canonical(header: string): string {
    return asWindows1252(this.transcript.ignoreSpace ? withoutSpace(header) : header);
  }
}

/**
 * Groups the golden's pieces by case. A piece is the text from one `Input:` header to the next, and
 * `owners` has the case index of each piece.
 *
 * Each result gives two ranges of pieces. `[first, end)` belongs to the case, and
 * `[unclaimed, first)`, just before it, belongs to no case. One extra result covers any pieces that
 * are left after the last case.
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

/**
 * Marks a range of the golden as the entry of a case that is no longer in the `.dat`. `line` is
 * where the range starts. An entry begins with an empty line, so its `Input:` is on `line + 1`.
 */
function asRemoved(slot: Slot, line: number, follows: number | undefined): Slot {
  const header = headerOf(slot.text);
  const removed =
    header === ""
      ? { input: undefined, goldenLine: line, follows }
      : { input: inputOf(header), goldenLine: line + 1, follows };
  return { ...slot, expected: slot.text.slice(header.length), removed };
}
