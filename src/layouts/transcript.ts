// The transcript format, which the goldens of `.dat` files use. Each case has an *entry*: a
// *header* (an empty line, then the input after `Input:`) followed by the case's output.
//
//     (empty line)
//     Input: first line of the input
//       ...: second line of the input
//     the output
//
// The *closing* is any text after the last entry, such as what a session's `close()` returns.

import { withFinalNewline } from "../files/line-endings.js";

const HEADER = /^[ \t]*\n[ \t]*Input:[^\n]*\n(?: {2}\.\.\.:[^\n]*\n)*/;
const NEXT_HEADER = /\n(?=[ \t]*\n[ \t]*Input:)/g;

export function headerFor(input: string): string {
  return `\nInput: ${input.includes("\n") ? input.replaceAll("\n", "\n  ...: ") : input}\n`;
}

export function entryFor(input: string, output: string): string {
  return headerFor(input) + withFinalNewline(output);
}

/**
 * Returns the header (the empty line and `Input:` lines) at the start of `entry`, or "" if there is
 * none, as with text that comes before a golden's first entry.
 */
export function headerOf(entry: string): string {
  return HEADER.exec(entry)?.[0] ?? "";
}

export function outputOf(entry: string): string {
  return entry.slice(headerOf(entry).length);
}

export function inputOf(header: string): string {
  return header.replace(/^\s*Input: ?|\n$/g, "").replace(/\n {2}\.\.\.: ?/g, "\n");
}

/**
 * Returns the offsets that split a transcript into *pieces*: its start, its end, and the start of
 * everything that looks like an `Input:` header. A piece is usually one entry, but an entry whose
 * output looks like a header is split into several.
 */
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

/** Whether `parts.join("")` equals `text`, checked without building the joined string. */
export function isMadeOf(text: string, parts: readonly string[]): boolean {
  let offset = 0;
  for (const part of parts) {
    if (text.slice(offset, offset + part.length) !== part) return false;
    offset += part.length;
  }
  return offset === text.length;
}
