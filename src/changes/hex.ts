// In a disassembly or a dump, `e5` is a number and `19` is one less than `1a`. Elsewhere `e5` is a name.

/** Three bytes in a row, of which one is plainly hex. */
const BYTES = /\b(?=[\da-f ]{0,6}(?:\d[a-f]|[a-f]\d))[\da-f]{2} [\da-f]{2} [\da-f]{2}\b/;
const SAMPLE_LENGTH = 4096;

/** A byte, an address before its colon, or a word with a digit. `add` is none of these. */
export const HEX_WORD = /(?:[a-f][\da-f]*(?=:)|[a-f]{2}|[a-f]+\d[\da-f]*)(?![\p{L}\p{N}_])/uy;

/** The old text and the new one are asked about again and again. */
let recent: readonly { readonly text: string; readonly isListing: boolean }[] = [];

export function isHexListing(text: string): boolean {
  const known = recent.find((each) => each.text === text);
  if (known) return known.isListing;
  const isListing = BYTES.test(text.slice(0, SAMPLE_LENGTH));
  recent = [{ text, isListing }, ...recent.slice(0, 1)];
  return isListing;
}
