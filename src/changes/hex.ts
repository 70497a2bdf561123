// Recognises disassemblies and hex dumps. In those, `e5` is a number and `19` is one less than
// `1a`. In any other text, `e5` is a name.

import { keepingLastTwo } from "../plain/memoized.js";

/** Matches three hex bytes in a row, as in `48 89 e5`. One must mix a digit and a letter. */
const BYTES = /\b(?=[\da-f ]{0,6}(?:\d[a-f]|[a-f]\d))[\da-f]{2} [\da-f]{2} [\da-f]{2}\b/;
const SAMPLE_LENGTH = 4096;

/**
 * Matches a hex number that starts with a letter, and so looks like a word. It must be an address
 * before a colon (`abc:`), be two letters long (`ff`), or contain a digit (`e5a0`). This keeps the
 * instruction `add` from being read as a number.
 */
export const HEX_WORD = /(?:[a-f][\da-f]*(?=:)|[a-f]{2}|[a-f]+\d[\da-f]*)(?![\p{L}\p{N}_])/uy;

export const isHexListing = keepingLastTwo((text) => BYTES.test(text.slice(0, SAMPLE_LENGTH)));
