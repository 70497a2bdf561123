// Character codes and classes. The scanner compares numbers, which is much faster than strings.

/** What `charAt` gives past the end of the line. */
export const END = -1;

export const SPACE = 0x20;
export const QUOTE = 0x22;
export const OPEN = 0x28;
export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const PERCENT = 0x25;
export const DOLLAR = 0x24;
export const HASH = 0x23;
export const LOWER_E = 0x65;
export const LOWER_F = 0x66;
export const LOWER_N = 0x6e;

export function charAt(line: string, at: number): number {
  return at < line.length ? line.charCodeAt(at) : END;
}

/** Right for letters, and makes no letter of anything else. */
export function lowerCase(char: number): number {
  return char | 0x20;
}

export function isLetter(char: number): boolean {
  return lowerCase(char) >= 0x61 && lowerCase(char) <= 0x7a;
}

export function isDigit(char: number): boolean {
  return char >= 0x30 && char <= 0x39;
}

export function isWordPart(char: number): boolean {
  return isLetter(char) || isDigit(char) || char === 0x5f;
}

export function isSpace(char: number): boolean {
  return char === 0x20 || (char >= 0x09 && char <= 0x0d);
}
