// The classes of characters. Scanning is a third of a run's work, so they are looked up in a table.

export const OTHER = 0;
export const SPACE = 1;
export const QUOTE = 2;
export const POINT = 3;
export const MINUS = 4;
/** From here up are the classes that a word is made of. */
export const UNDERSCORE = 5;
export const DIGIT = 6;
export const LETTER = 7;

/** By UTF-16 code unit. */
export const CLASSES = new Uint8Array(0x10000);

const PATTERNS = {
  [SPACE]: /\s/,
  [QUOTE]: /"/,
  [POINT]: /\./,
  [MINUS]: /-/,
  [UNDERSCORE]: /_/,
  [DIGIT]: /\d/,
  [LETTER]: /[a-z]/i,
};
for (const [kind, pattern] of Object.entries(PATTERNS)) {
  for (let char = 0; char < 0x80; char++)
    if (pattern.test(String.fromCharCode(char))) CLASSES[char] = Number(kind);
}

/** The character's code, or 0 past the end of the line. */
export function charAt(line: string, at: number): number {
  return at < line.length ? line.charCodeAt(at) : 0;
}

/** Where the characters of one class that start here end. */
export function skip(kind: number, line: string, from: number): number {
  let at = from;
  while (at < line.length && CLASSES[line.charCodeAt(at)] === kind) at++;
  return at;
}
