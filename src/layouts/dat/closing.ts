// Finds where a golden's last entry ends and its *closing* begins. The closing is the text that a
// stage prints after the last case, such as what a session's `close()` returns. Nothing in the
// golden separates the two:
//
//     Input: x = 1
//     ok               <- the last case's output
//     Variables:       <- the closing
//     x = 1
//
// So the border is inferred from the closing that the stage printed in this run:
//
// 1. If the golden ends with that closing, the border is certain.
// 2. Otherwise, look for the closing's first line (`Variables:`) after the golden's last header.
//    The border is certain if that line occurs only once.
// 3. Otherwise, guess. If the last case's new entry is still there, the closing starts after it. If
//    not, assume that the old closing has as many lines as the new one.

import { bordersIn, headerOf } from "../transcript.js";

export interface Border {
  readonly offset: number;
  readonly isCertain: boolean;
}

/**
 * Returns the offset in `golden` at which the text after the last case begins. `closing` is that
 * text as printed in this run. `entryLike` returns this run's last entry with a given header.
 */
export function findClosing(
  golden: string,
  closing: string | undefined,
  entryLike: (header: string) => string | undefined,
): Border {
  const startsLine = (offset: number): boolean => offset === 0 || golden[offset - 1] === "\n";
  const same = golden.length - (closing?.length ?? 0);
  if (closing !== undefined && golden.endsWith(closing) && startsLine(same))
    return { offset: same, isCertain: true };

  const start = bordersIn(golden).at(-2) ?? 0;
  const tail = golden.slice(start);
  const header = headerOf(tail);
  // The text after the last case has changed, but its first line, such as a table's heading, may be
  // the same. Look for that line in the golden.
  const heading = /^\n*.+\n(?!$)/.exec(closing ?? "")?.[0];
  const headings = heading
    ? [`\n${tail}`.indexOf(`\n${heading}`, header.length), `\n${tail}`.lastIndexOf(`\n${heading}`)]
    : [];
  const [first = -1, last] = headings;
  if (first >= 0) return { offset: start + first, isCertain: first === last };

  const entry = header === "" ? "" : entryLike(header);
  const lines = closing?.trim() ? closing.split("\n").length : 1;
  const guess =
    entry !== undefined && tail.startsWith(entry)
      ? entry.length
      : tail.length - tail.split("\n").slice(-lines).join("\n").length;
  return { offset: start + Math.max(guess, header.length), isCertain: golden === "" };
}
