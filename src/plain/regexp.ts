/**
 * Escapes text so that a regular expression matches it literally. Do not use the result with the
 * `u` flag, which rejects unnecessary escapes.
 */
export function escapeRegExp(text: string): string {
  return text.replace(/[^\w/]/g, "\\$&");
}
