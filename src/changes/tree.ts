// Any text as a tree, by its lines and its brackets.
// A text is a list of *items*, which are its lines. So is what stands between two brackets that
// match, where commas divide it too. An item is a run of *atoms*: tokens, and such groups.

import { Atom, type Item, mix, tokenize } from "./tokens.js";

/** Brackets that are nested deeper are plain marks, which spares the stack. */
const MAX_DEPTH = 250;
const MAX_ATOMS = 200;
/** Two quotes that have nothing to do with each other enclose no such thing. */
const QUOTED_KEY = /^.(\S+(?: \S+){0,2}).$/;
const [COMMA, OPENING_BRACE] = [44, 123];

/** The character code of each closing bracket's opening one. */
const OPENERS: Readonly<Record<number, number>> = { 41: 40, 93: 91, 125: OPENING_BRACE };

export function parse(text: string, start: number, end: number): Item[] {
  const tokens = tokenize(text, start, end);
  return new Builder(text, tokens, partnersOf(tokens)).items(tokens.length, false);
}

/** For each opening bracket that is closed, the place of its closing one. Other tokens have 0. */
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
    // It may close over one bracket that is never closed itself.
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

  /** A name belongs to the bracket that touches it, as in `Call(...)`, and to a brace, as in `Call { ... }`. */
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

/** The name at this place, if a `:` or a `=` follows it. */
export function keyAt(atoms: readonly Atom[], at: number): string | undefined {
  if (at < 0 || at + 1 >= atoms.length) return undefined;
  const name = atoms[at];
  const sign = atoms[at + 1]?.text;
  if (!name || !isLabel(name) || (sign !== ":" && sign !== "=")) return undefined;
  return name.kind === "string" ? QUOTED_KEY.exec(name.text)?.[1] : name.text;
}

/** Where text has come between a name and its bracket on the other side, they are two atoms on this one too. */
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
