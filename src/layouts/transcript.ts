// The transcript format. An *entry* is one case's part: its header, which is an empty line and the
// echoed input, then its output. The *closing* is whatever follows the last entry.

import { withFinalNewline } from "../files/line-endings.js";

const HEADER = /^[ \t]*\n[ \t]*Input:[^\n]*\n(?: {2}\.\.\.:[^\n]*\n)*/;
const NEXT_HEADER = /\n(?=[ \t]*\n[ \t]*Input:)/g;

export function headerFor(input: string): string {
  return `\nInput: ${input.includes("\n") ? input.replaceAll("\n", "\n  ...: ") : input}\n`;
}

export function entryFor(input: string, output: string): string {
  return headerFor(input) + withFinalNewline(output);
}

/** What looks like an entry's header. Text that stands before the first one has none. */
export function headerOf(entry: string): string {
  return HEADER.exec(entry)?.[0] ?? "";
}

export function inputOf(header: string): string {
  return header.replace(/^\s*Input: ?|\n$/g, "").replace(/\n {2}\.\.\.: ?/g, "\n");
}

/** The offsets that cut a text into *pieces*, before all that looks like a header, and at its two ends. */
export function bordersIn(text: string): number[] {
  const borders = [0];
  NEXT_HEADER.lastIndex = 0;
  while (NEXT_HEADER.test(text)) borders.push(NEXT_HEADER.lastIndex);
  if (text !== "") borders.push(text.length);
  return borders;
}

export function piecesOf(text: string): string[] {
  return bordersIn(text).flatMap((end, at, borders) =>
    at === 0 ? [] : text.slice(borders[at - 1], end),
  );
}

/** Whether the parts, in order, are the text. */
export function isMadeOf(text: string, parts: readonly string[]): boolean {
  let offset = 0;
  for (const part of parts) {
    if (text.slice(offset, offset + part.length) !== part) return false;
    offset += part.length;
  }
  return offset === text.length;
}
