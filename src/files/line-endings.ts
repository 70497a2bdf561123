/** Turns CRLF and CR into LF. */
export function normalizeLineEndings(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** Turns CRLF into LF, but not after a lone CR, which would make a CRLF of that. */
export function keepingLoneCrs(text: string): string {
  return text.replace(/(?<!\r)\r\n/g, "\n");
}

export function withFinalNewline(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}

/** Whether there is a last line with no line ending of any kind. */
export function isUnended(text: string): boolean {
  return text !== "" && !text.endsWith("\n") && !text.endsWith("\r");
}

/** The line ending that the text uses most. */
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

/** `[start, end)` of a text with LF line endings, and what takes its place. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Makes splices, which are in order, in a text with LF line endings. */
export function splice(text: string, splices: readonly Splice[]): string {
  let at = 0;
  const parts = splices.map(({ start, end, text: replacement }) => {
    const kept = text.slice(at, start);
    at = end;
    return kept + replacement;
  });
  return parts.join("") + text.slice(at);
}

/** As `splice`, in a text with any line endings. What is kept keeps its own, and the rest gets the usual. */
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
  // A kept CR before a new LF would read as one line ending, so such a mixture cannot be kept.
  const meant = splice(normalizeLineEndings(original), splices);
  return normalizeLineEndings(spliced) === meant ? spliced : meant.replaceAll("\n", ending);
}

/** Gives the line of an offset. It counts from the last one that it was asked for. */
export function lineCounter(text: string): (offset: number) => number {
  let [last, line] = [0, 1];
  return (offset) => {
    line += countNewlines(text.slice(last, offset)) - countNewlines(text.slice(offset, last));
    last = offset;
    return line;
  };
}
