// Handles the `want` lines of a `.dat`, which give a case's expected text right beside the case:
//
//     # regtest: todo shifts are not folded
//     # regtest: want 4
//     1 << 2
//
// Such a case has no entry in the golden, so an update can never overwrite what a person wrote.

import { linesOf } from "../../changes/diff.js";
import { decode, encode, type TextFile } from "../../files/encoding.js";
import { normalizeLineEndings, spliceKeepingLineEndings } from "../../files/line-endings.js";
import type { Texts } from "../comparison.js";
import type { Directive } from "../marks.js";

/** The word for each of a `.dat`'s goldens: the `.txt`, and then the `.out`. */
export const WANT_WORDS = ["want", "want-out"];

/** A case's wanted text for each golden. It is undefined for a golden that has no such lines. */
export type Wanted = readonly (string | undefined)[];

/** Returns the text that a case's comments want, or undefined if they have no `want` line. */
export function wantedFrom(directives: readonly Directive[]): Wanted | undefined {
  const texts = WANT_WORDS.map((wanted) => {
    const lines = directives.filter(({ word }) => word === wanted);
    return lines.map(({ rest }) => `${rest.replace(/^[ \t]/, "")}\n`).join("") || undefined;
  });
  return texts.some(Boolean) ? texts : undefined;
}

/**
 * Returns a wanted text and an output in the form in which they are compared. White space at the
 * end of a line does not count, since editors strip it. One empty `want` line also stands for no
 * output at all.
 */
export function comparedWithWanted(wanted: string, output: string): Texts {
  const [expected, actual] = [withoutTrailingSpace(wanted), withoutTrailingSpace(output)];
  return { expected: expected === "\n" && actual === "" ? "" : expected, actual };
}

function withoutTrailingSpace(text: string): string {
  return linesOf(text)
    .map((line) => `${line.trimEnd()}\n`)
    .join("");
}

/** Whether a `.dat` that is stored like `file` could hold this text, and give it back unchanged. */
export function canHold(file: TextFile, text: string): boolean {
  if (text.includes("\0") || !text.isWellFormed()) return false;
  const again = decode(encode(`#${text}`, { ...file, ctrlZ: false }));
  return "text" in again && again.text === `#${text}`;
}

/** Returns a `.dat` file's text with `want` lines added. `byLine` is keyed by each case's line. */
export function withWantLines(dat: string, byLine: ReadonlyMap<number, Wanted>): string {
  let offset = 0;
  const splices = normalizeLineEndings(dat)
    .split("\n")
    .flatMap((line, at) => {
      const [start, wanted] = [offset, byLine.get(at + 1)];
      offset += line.length + 1;
      return wanted ? { start, end: start, text: commentsFor(wanted) } : [];
    });
  return spliceKeepingLineEndings(dat, splices);
}

function commentsFor(wanted: Wanted): string {
  const lines = wanted.flatMap((text, view) =>
    text === undefined
      ? []
      : linesOf(text || "\n").map((line) => `# regtest: ${WANT_WORDS[view]} ${line}`),
  );
  return withoutTrailingSpace(`${lines.join("\n")}\n`);
}
