// The `.dat` syntax needed to write a case so that it is not read as a comment or an `%include`.

import { isUnended, usualLineEnding } from "../../files/line-endings.js";

/** Matches a `%%%` line. The lines between two of these are one case. */
export const BLOCK_FENCE = /^%%%[ \t]*$/;
export const INCLUDE = /^%include(?:[ \t]+(.*))?$/;

/** Formats an input as one `.dat` case: a plain line if possible, and otherwise a `%%%` block. */
export function formatCase(input: string): string {
  const plain = /^[^#\n][^\n]*$/.test(input) && input.trim() !== "" && !INCLUDE.test(input);
  return plain ? `${input}\n` : `%%%\n${input}\n%%%\n`;
}

/** Returns a `.dat` file's text with one more case at the end, using the file's line endings. */
export function withCase(text: string, input: string): string {
  const addition = (isUnended(text) ? "\n" : "") + formatCase(input);
  return text + addition.replaceAll("\n", usualLineEnding(text));
}
