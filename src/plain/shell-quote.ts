/** Returns the text as one word of a POSIX shell, in which no character has a special meaning. */
export function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
