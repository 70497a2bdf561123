// The transcript format. An *entry* is one case's part: its header, which is an empty line and the
// echoed input, then its output. The *closing* is whatever follows the last entry.

const HEADER = /^[ \t]*\n[ \t]*Input:[^\n]*\n(?: {2}\.\.\.:[^\n]*\n)*/;
const NEXT_HEADER = /\n(?=[ \t]*\n[ \t]*Input:)/g;

export function headerFor(input: string): string {
  return `\nInput: ${input.includes("\n") ? input.replaceAll("\n", "\n  ...: ") : input}\n`;
}

/** An entry's header. Text that stands before the first one has none. */
export function headerOf(entry: string): string {
  return HEADER.exec(entry)?.[0] ?? "";
}

export function outputOf(entry: string): string {
  return entry.slice(headerOf(entry).length);
}

export function inputOf(header: string): string {
  return header.replace(/^\s*Input: ?|\n$/g, "").replace(/\n {2}\.\.\.: ?/g, "\n");
}

/** Cuts text before each header. The pieces, joined, are the text again. */
export function splitEntries(text: string): string[] {
  const entries: string[] = [];
  let start = 0;
  for (const { index } of text.matchAll(NEXT_HEADER)) {
    entries.push(text.slice(start, index + 1));
    start = index + 1;
  }
  if (start < text.length) entries.push(text.slice(start));
  return entries;
}

/** The text as `diff -w` sees it. */
export function withoutSpace(text: string): string {
  return text.replace(/[ \t\v\f]+/g, "");
}

/**
 * The verdict: whether the parts, in order, are the golden. Line endings are already alike, and
 * the very last one is optional.
 */
export function matchesGolden(parts: readonly string[], golden: string): boolean {
  const expected = golden.endsWith("\n") ? golden.slice(0, -1) : golden;
  const last = parts.findLastIndex((part) => part !== "");
  let offset = 0;
  for (const [index, whole] of parts.entries()) {
    const part = index === last ? whole.slice(0, -1) : whole;
    if (expected.slice(offset, offset + part.length) !== part) return false;
    offset += part.length;
  }
  return offset === expected.length;
}
