/** Turns CRLF and CR into LF. */
export function normalizeLineEndings(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/**
 * Turns CRLF into LF, and keeps lone CRs. A CRLF that follows a CR is left alone, because turning
 * `\r\r\n` into `\r\n` would create a new CRLF.
 */
export function keepingLoneCrs(text: string): string {
  return text.replace(/(?<!\r)\r\n/g, "\n");
}

export function withFinalNewline(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

/** Joins the non-empty parts, starting each on a new line. */
export function joinParts(...parts: string[]): string {
  return parts.reduce((text, part) => (part === "" ? text : withFinalNewline(text) + part));
}

/** True if the text is not empty and does not end with LF or CR. */
export function isUnended(text: string): boolean {
  return text !== "" && !text.endsWith("\n") && !text.endsWith("\r");
}

/** Returns the text's most common line ending, or LF if it has none. */
export function usualLineEnding(text: string): string {
  if (!text.includes("\r")) return "\n";
  const counts = new Map<string, number>();
  for (const [ending] of text.matchAll(/\r\n|\r|\n/g))
    counts.set(ending, (counts.get(ending) ?? 0) + 1);
  return [...counts].reduce((most, next) => (next[1] > most[1] ? next : most))[0];
}

export function countNewlines(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/**
 * An edit that replaces the range `[start, end)` with `text`. The offsets count every line ending
 * as one character, even a CRLF.
 */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Applies the edits to a text with LF line endings. They must be sorted by position. */
export function splice(text: string, splices: readonly Splice[]): string {
  let at = 0;
  const parts = splices.map(({ start, end, text: replacement }) => {
    const kept = text.slice(at, start);
    at = end;
    return kept + replacement;
  });
  return parts.join("") + text.slice(at);
}

/**
 * Applies edits to a text that may have CRLF or CR line endings. Unchanged parts keep their line
 * endings, and inserted text gets the line ending that is most common in the original.
 */
export function spliceKeepingLineEndings(original: string, splices: readonly Splice[]): string {
  if (!original.includes("\r")) return splice(original, splices);
  const ending = usualLineEnding(original);
  let [plain, offset] = [0, 0];
  const offsetOf = (wanted: number): number => {
    for (; plain < wanted; plain++) offset += original.startsWith("\r\n", offset) ? 2 : 1;
    return offset;
  };
  const spliced = splice(
    original,
    splices.map(({ start, end, text }) => ({
      start: offsetOf(start),
      end: offsetOf(end),
      text: text.replaceAll("\n", ending),
    })),
  );
  // If an original CR ends up just before an inserted LF, two line breaks merge into one CRLF. If
  // that has happened, give every line the file's most common line ending.
  const meant = splice(normalizeLineEndings(original), splices);
  return normalizeLineEndings(spliced) === meant ? spliced : meant.replaceAll("\n", ending);
}

/**
 * Returns a function that converts an offset in the text to a line number, starting at 1. It counts
 * from the offset of the previous call, so it is fast when offsets come in order.
 */
export function lineCounter(text: string): (offset: number) => number {
  let [last, line] = [0, 1];
  return (offset) => {
    line += countNewlines(text.slice(last, offset)) - countNewlines(text.slice(offset, last));
    last = offset;
    return line;
  };
}
