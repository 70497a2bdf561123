// In a disassembly or a dump, `e5` is a number and `19` is one less than `1a`. Elsewhere `e5` is a name.

import { keepingLastTwo } from "../files/memoized.js";

/** Three bytes in a row, of which one is plainly hex. */
const BYTES = /\b(?=[\da-f ]{0,6}(?:\d[a-f]|[a-f]\d))[\da-f]{2} [\da-f]{2} [\da-f]{2}\b/;
const SAMPLE_LENGTH = 4096;

/** A byte, an address before its colon, or a word with a digit. `add` is none of these. */
export const HEX_WORD = /(?:[a-f][\da-f]*(?=:)|[a-f]{2}|[a-f]+\d[\da-f]*)(?![\p{L}\p{N}_])/uy;

export const isHexListing = keepingLastTwo((text) => BYTES.test(text.slice(0, SAMPLE_LENGTH)));
