// Nothing marks where a golden's last entry ends and its closing begins.

import { bordersIn, headerOf } from "../transcript.js";

export interface Border {
  readonly offset: number;
  readonly isCertain: boolean;
}

/** `entryLike` gives the output's last entry with the same header as a piece, if it has one. */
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
  // A listing that has changed may still begin as it did.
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
