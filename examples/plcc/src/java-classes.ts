// Java's escapes and named classes, in the syntax of a JavaScript pattern with the `v` flag.

export class PatternError extends Error {}

export function unsupported(what: string): PatternError {
  return new PatternError(`uses ${what}, which cannot be converted from Java's syntax`);
}

const SPACE = "\\t-\\r ";
const HORIZONTAL = "\\t \\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000";
const VERTICAL = "\\n-\\r\\x85\\u2028\\u2029";

/** By the letter after the backslash. The same letter in upper case is the complement. */
export const SHORTHANDS: Readonly<Record<string, string>> = {
  d: "0-9",
  w: "a-zA-Z0-9_",
  s: SPACE,
  h: HORIZONTAL,
  v: VERTICAL,
};

export const CONTROLS: Readonly<Record<string, string>> = {
  t: "\t",
  n: "\n",
  r: "\r",
  f: "\f",
  a: "\x07",
  e: "\x1b",
};

/** In Java these are ASCII only, though JavaScript knows some of the names as Unicode properties. */
const POSIX: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Lower: "a-z",
    Upper: "A-Z",
    Alpha: "a-zA-Z",
    Digit: "0-9",
    Alnum: "a-zA-Z0-9",
    XDigit: "0-9a-fA-F",
    Punct: "\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e",
    Graph: "\\x21-\\x7e",
    Print: "\\x20-\\x7e",
    Blank: "\\t ",
    Space: SPACE,
    Cntrl: "\\x00-\\x1f\\x7f",
    ASCII: "\\x00-\\x7f",
  }),
);

/** What goes between the brackets of a class, for `\p{name}`. */
export function namedClass(name: string, ignoreCase: boolean): string {
  const posix = POSIX.get(ignoreCase && (name === "Lower" || name === "Upper") ? "Alpha" : name);
  if (posix) return posix;
  const bare = name.replace(/^Is/, "");
  const candidates = /^[A-Z][a-z]?$/.test(bare)
    ? [ignoreCase && /^L[lut]$/.test(bare) ? "LC" : bare]
    : bare === name
      ? []
      : [`Script=${bare}`, bare];
  const property = candidates.find(isProperty);
  if (!property) throw unsupported(`the class \\p{${name}}`);
  return `\\p{${property}}`;
}

function isProperty(name: string): boolean {
  try {
    return RegExp(`\\p{${name}}`, "v") !== undefined;
  } catch {
    return false;
  }
}

/** The characters from `low` to `high`. Java ignores the case of ASCII letters only. */
export function range(low: string, high: string, ignoreCase: boolean): string {
  const letters = ignoreCase
    ? [..."abcdefghijklmnopqrstuvwxyz"].map((letter) => [letter, letter.toUpperCase()])
    : [];
  const others = letters.filter((pair) => pair.some((letter) => letter >= low && letter <= high));
  return (
    (low === high ? literal(low) : `${literal(low)}-${literal(high)}`) + others.flat().join("")
  );
}

export function literal(char: string): string {
  return /\w/.test(char) ? char : `\\u{${char.codePointAt(0)?.toString(16)}}`;
}
