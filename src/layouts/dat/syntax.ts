// The lines of a `.dat` that are no cases.

import { isUnended, usualLineEnding } from "../../files/line-endings.js";

export const INCLUDE = /^%include(?:[ \t]+(.*))?$/;

/** The lines that make this input one case. */
export function formatCase(input: string): string {
  const plain = /^[^#\n][^\n]*$/.test(input) && input.trim() !== "" && !INCLUDE.test(input);
  return plain ? `${input}\n` : `%%%\n${input}\n%%%\n`;
}

/** A file's text with one more case, in its own line endings. */
export function withCase(text: string, input: string): string {
  const addition = (isUnended(text) ? "\n" : "") + formatCase(input);
  return text + addition.replaceAll("\n", usualLineEnding(text));
}
