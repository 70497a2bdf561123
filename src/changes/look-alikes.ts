// Finds characters that make two different texts look the same, such as a Cyrillic `а`, a curly
// quote or a combining accent. Reports print these as code points: `a → <U+0430>`.

const SCRIPTS = [
  /\p{Script=Latin}|\d/u,
  /\p{Script=Greek}/u,
  /\p{Script=Cyrillic}/u,
  /\p{Script=Armenian}/u,
];
const CONTROL_PICTURES = 0x2400;
const PICTURES: Readonly<Record<string, string>> = { "⇥": "\t", "·": " ", "⏎": "\n" };
const NOT_ASCII = /[^\0-\x7f]/gu;

/**
 * Returns the characters that must be printed as code points for a reader to tell the two texts
 * apart. The list is empty if the difference is already visible.
 */
export function lookAlikesIn(from: string, to: string): string[] {
  if ((from + to).search(NOT_ASCII) < 0 || from === to) return [];
  const [old, fresh] = [[...from], [...to]];
  const pictures = [...picturesIn(old, to), ...picturesIn(fresh, from)];
  if (pictures.length > 0) return pictures;
  if (from.normalize("NFKC") === to.normalize("NFKC")) {
    const [inOld, inFresh] = [new Set(old), new Set(fresh)];
    return [...old, ...fresh].filter(
      (char) => char > "\x7f" && !(inOld.has(char) && inFresh.has(char)),
    );
  }
  if (old.length !== fresh.length) return [];
  const pairs = old.flatMap((char, at) =>
    char === fresh[at] ? [] : [[char, fresh[at] ?? ""] as const],
  );
  const alike = pairs.filter(([a, b]) => mayPassFor(a, b));
  return alike.flat().filter((char) => char > "\x7f");
}

/**
 * Reports print invisible characters as symbols, such as `·` for a space. Returns those of `chars`
 * that could be mistaken for such a symbol: a real `·`, say, if the text `other` has a space.
 */
function picturesIn(chars: readonly string[], other: string): string[] {
  return chars.filter((char) => {
    const control = char.charCodeAt(0) - CONTROL_PICTURES;
    const drawn = control >= 0 && control < 32 ? String.fromCharCode(control) : PICTURES[char];
    return drawn !== undefined && !other.includes(char) && (other === "" || other.includes(drawn));
  });
}

function mayPassFor(a: string, b: string): boolean {
  const [first, second] = [a, b].map((char) => SCRIPTS.findIndex((script) => script.test(char)));
  if (first !== -1 && second !== -1) return first !== second;
  return (
    a.normalize("NFKC") === b.normalize("NFKC") || /^[\p{P}\p{Sm}\p{Sk}\p{Lm}]{2}$/u.test(a + b)
  );
}

export function spellOut(text: string, chars: readonly string[]): string {
  return chars.length === 0
    ? text
    : text.replace(NOT_ASCII, (char) => (chars.includes(char) ? codePointOf(char) : char));
}

export function codePointOf(char: string): string {
  return `<U+${char.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}>`;
}
