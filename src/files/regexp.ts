/** A pattern that matches just this text. It is not for the `u` flag, which refuses needless escapes. */
export function escapeRegExp(text: string): string {
  return text.replace(/[^\w/]/g, "\\$&");
}
