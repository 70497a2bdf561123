// Parses any text into a tree, using only its lines, brackets and commas.
//
// A text is a list of *items*, one for each line. An item is a sequence of *atoms*. An atom is a
// token, or a *group*: a pair of matching brackets, with any name before them. A group contains
// items again, which are separated by commas as well as by line breaks. For example:
//
//     x = f(a, b + 1)
//
// is one item with three atoms: `x`, `=` and the group `f(…)`. The group has two items, `a` and
// `b + 1`. A bracket with no partner is an ordinary token, so parsing never fails.

import { Atom, type Item, mix, tokenize } from "./tokens.js";

/** Brackets nested deeper than this are treated as ordinary tokens, to avoid a stack overflow. */
const MAX_DEPTH = 250;
const MAX_ATOMS = 200;
/**
 * Matches a quoted key of at most three words. The limit keeps the text between two unrelated
 * quotes from being read as a key.
 */
const QUOTED_KEY = /^.(\S+(?: \S+){0,2}).$/;
const [COMMA, OPENING_BRACE] = [44, 123];

/** Maps the character code of each closing bracket to that of its opening bracket. */
const OPENERS: Readonly<Record<number, number>> = { 41: 40, 93: 91, 125: OPENING_BRACE };

export function parse(text: string, start: number, end: number): Item[] {
  const tokens = tokenize(text, start, end);
  return new Builder(text, tokens, partnersOf(tokens)).items(tokens.length, false);
}

/**
 * Matches up brackets. The result has an entry for each token: the index of the closing bracket if
 * the token is an opening bracket that is closed, and otherwise 0.
 */
function partnersOf(tokens: readonly Atom[]): number[] {
  const partners: number[] = [];
  const open: number[] = [];
  const openerAt = (depth: number): number | undefined =>
    depth <= open.length ? tokens[open[open.length - depth] ?? 0]?.delimiter : undefined;
  for (let at = 0; at < tokens.length; at++) {
    partners.push(0);
    const delimiter = tokens[at]?.delimiter ?? 0;
    if (delimiter === 0 || delimiter === COMMA) continue;
    const wanted = OPENERS[delimiter];
    if (wanted === undefined) open.push(at);
    // A closing bracket may skip one unclosed bracket, as the `)` skips the `[` in `f(a[b)`.
    else if (openerAt(1) !== wanted && openerAt(2) === wanted) open.pop();
    if (wanted === undefined || openerAt(1) !== wanted) continue;
    const opener = open.pop() ?? 0;
    if (open.length < MAX_DEPTH) partners[opener] = at;
  }
  partners.push(0);
  return partners;
}

class Builder {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly tokens: readonly Atom[],
    private readonly partners: readonly number[],
  ) {}

  items(limit: number, isInside: boolean): Item[] {
    const items: Item[] = [];
    let atoms: Atom[] = [];
    while (this.at < limit) {
      const atom = this.atom();
      const isComma = isInside && atom.delimiter === COMMA;
      if (atoms.length > 0 && (isComma || atom.startsLine)) {
        items.push(itemOf(atoms));
        atoms = [];
      }
      if (!isComma) atoms.push(atom);
    }
    if (atoms.length > 0) items.push(itemOf(atoms));
    return items;
  }

  private atom(): Atom {
    const first = this.tokenAt(this.at);
    if (
      first.kind === "word" &&
      this.partners[this.at + 1] !== 0 &&
      this.names(first, this.tokenAt(this.at + 1))
    )
      this.at++;
    const closer = this.partners[this.at] ?? 0;
    const opener = this.tokenAt(this.at++);
    if (closer === 0) return first;

    const items = this.items(closer, true);
    let { size, exact, shape } = first;
    let head = mix(shape, opener.delimiter);
    for (const item of items) {
      size += item.size;
      exact = mix(exact, item.exact);
      shape = mix(shape, item.shape);
      for (const atom of item.atoms) if (isLabel(atom)) head = mix(head, atom.shape);
    }
    const group = new Atom(
      "group",
      this.text,
      first.start,
      this.tokenAt(this.at++).end,
      exact,
      mix(shape, 7),
    );
    group.size = size + 1;
    group.head = head;
    group.items = items;
    group.inner = opener.end;
    group.startsLine = first.startsLine;
    return group;
  }

  /**
   * Whether `word` is the name of the group that `bracket` opens. It must touch the bracket, as in
   * `Call(...)`, except that one space may come before a brace, as in `Call { ... }`.
   */
  private names(word: Atom, bracket: Atom): boolean {
    const gap = bracket.start - word.end;
    return gap === 0 || (gap === 1 && bracket.delimiter === OPENING_BRACE && !bracket.startsLine);
  }

  private tokenAt(at: number): Atom {
    const token = this.tokens[at];
    if (!token) throw new Error("there is no token left");
    return token;
  }
}

function itemOf(atoms: readonly Atom[]): Item {
  let size = 0;
  let exact = 3;
  let shape = 3;
  let end = 0;
  for (const atom of atoms) {
    size += atom.size;
    exact = mix(exact, atom.exact);
    shape = mix(shape, atom.shape);
    end = atom.end;
  }
  return { start: atoms[0]?.start ?? 0, end, size, exact, shape, head: atoms[0]?.head ?? 0, atoms };
}

export function isLabel({ kind }: Atom): boolean {
  return kind === "word" || kind === "string";
}

/**
 * Returns the key of the field that starts at index `at`: a word or a quoted string followed by `:`,
 * `=` or a printed Map's `=>`. Quotes are removed. Returns undefined if there is no key there.
 */
export function keyAt(atoms: readonly Atom[], at: number): string | undefined {
  if (at < 0 || at + 1 >= atoms.length) return undefined;
  const name = atoms[at];
  const sign = atoms[at + 1]?.text;
  const isSign = sign === ":" || sign === "=" || sign === "=>";
  if (!name || !isLabel(name) || !isSign) return undefined;
  return name.kind === "string" ? QUOTED_KEY.exec(name.text)?.[1] : name.text;
}

/**
 * Splits a call such as `f(a)`, which is parsed as one node, into `f` and `(a)`. It does so only if
 * the other text, whose nodes are `others`, has the name and the brackets apart. For example,
 * `f<T>(a)` has them apart, so the change from `f(a)` can be seen as just adding `<T>`.
 */
export function withNamesApart(
  text: string,
  atoms: readonly Atom[],
  others: readonly Atom[],
): readonly Atom[] {
  if (others.length < atoms.length + 2 || others.length > MAX_ATOMS) return atoms;
  return atoms.flatMap((atom) => {
    const [name, bracket] = [atom.text.slice(0, -1).trim(), atom.text.slice(-1)];
    if (atom.kind !== "group" || name === "") return atom;
    const has = (list: readonly Atom[], wanted: string): boolean =>
      list.some((each) => each.text === wanted);
    if (!has(others, name) || !has(others, bracket) || has(others, atom.text) || has(atoms, name))
      return atom;
    const group = parse(text, atom.inner - 1, atom.end)[0]?.atoms ?? [];
    const [word] = tokenize(text, atom.start, atom.inner - 1);
    if (!word) return atom;
    word.startsLine = atom.startsLine;
    return [word, ...group];
  });
}
