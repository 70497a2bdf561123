/** Turns CRLF and CR into LF. */
export function normalizeLineEndings(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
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
