// Any text as a tree, by what nearly all notations share: words, numbers, quotes and brackets.
// A text is a list of *items*, which are its lines. So is what stands between two brackets that
// match, where commas divide it too. An item is a run of *atoms*: tokens, and such groups.

export type AtomKind = "word" | "number" | "string" | "mark" | "group";

/** What items and atoms share. The hashes only guide the matching: equal ones prove nothing. */
export interface Unit {
  readonly start: number;
  readonly end: number;
  /** The count of its tokens. */
  readonly size: number;
  /** A hash of its tokens. */
  readonly exact: number;
  /** The same, without their digits. */
  readonly shape: number;
  /** A hash of what says what it is: a field's key, or the words that stand directly in a group. */
  readonly head: number;
}

export interface Atom extends Unit {
  readonly kind: AtomKind;
  /** For a group: the name before it, if it has one, and its opening bracket. */
  readonly text: string;
  readonly items: readonly Item[];
  /** Where a group's inside starts. */
  readonly inner: number;
}

export interface Item extends Unit {
  readonly atoms: readonly Atom[];
}

/** Brackets that are nested deeper are plain marks. */
const MAX_DEPTH = 600;
const NO_ITEMS: readonly Item[] = [];
const BRACKETS = "([{)]}";

const NUMBER = /-?(?:0[xX][\da-fA-F]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\p{L}\p{N}_])/uy;
const WIDE_WORD = /[\p{L}\p{N}\p{M}_]+/uy;
const DOUBLE_QUOTED = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y;
const SINGLE_QUOTED = /(?<!\w)'(?:[^'\\\n]|\\.){0,80}'(?!\w)/y;

export function parse(text: string, start: number, end: number): Item[] {
  const tokens = tokenize(text, start, end);
  return new Builder(text, tokens, partnersOf(tokens)).items(tokens.length, false);
}

export function tokenize(text: string, from: number, to: number): Atom[] {
  const tokens: Atom[] = [];
  // A quote that is never closed would be looked past again for each one after it.
  let unquotedUntil = 0;
  const matchEnd = (pattern: RegExp, at: number): number => {
    pattern.lastIndex = at;
    return pattern.test(text) && pattern.lastIndex <= to ? pattern.lastIndex : at;
  };
  for (let start = from; start < to; ) {
    const code = text.charCodeAt(start);
    if (code === 32 || code === 10 || code === 9) {
      start++;
      continue;
    }
    let [kind, end]: [AtomKind, number] = ["number", start];
    if (isDigit(code) || (code === 45 && !isWordCode(text.charCodeAt(start - 1))))
      end = matchEnd(NUMBER, start);
    if (end === start) {
      kind = "word";
      while (end < to && isWordCode(text.charCodeAt(end))) end++;
      if (text.charCodeAt(end) > 127) end = Math.max(end, matchEnd(WIDE_WORD, start));
    }
    if (end === start && (code === 39 || (code === 34 && start >= unquotedUntil))) {
      kind = "string";
      end = matchEnd(code === 34 ? DOUBLE_QUOTED : SINGLE_QUOTED, start);
      if (end === start && code === 34) unquotedUntil = text.indexOf("\n", start) >>> 0;
    }
    if (end === start) {
      kind = "mark";
      end += (text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
      if (!"([{)]},".includes(text[start] ?? ""))
        while (end < to && text.charCodeAt(end) === code) end++;
    }
    tokens.push(tokenOf(kind, text, start, end));
    start = end;
  }
  return tokens;
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isWordCode(code: number): boolean {
  return isDigit(code) || ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;
}

/** It stays within the integers that V8 need not box. */
function mix(hash: number, value: number): number {
  return (Math.imul(hash ^ value, 0x01000193) >> 2) ^ ((hash << 3) >> 2);
}

function tokenOf(kind: AtomKind, source: string, start: number, end: number): Atom {
  let [exact, shape] = [1, 1];
  for (let at = start; at < end; at++) {
    const code = source.charCodeAt(at);
    exact = mix(exact, code);
    if (kind !== "number" && !isDigit(code) && (kind !== "mark" || at === start))
      shape = mix(shape, code);
  }
  return {
    kind,
    text: source.slice(start, end),
    start,
    end,
    size: 1,
    exact,
    shape,
    head: shape,
    items: NO_ITEMS,
    inner: end,
  };
}

/** For each opening bracket that is closed, the place of its closing one. */
function partnersOf(tokens: readonly Atom[]): number[] {
  const partners: number[] = [];
  const open: number[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const bracket = token?.kind === "mark" ? BRACKETS.indexOf(token.text) : -1;
    partners.push(0);
    if (bracket < 0) continue;
    if (bracket < 3) {
      open.push(at);
      continue;
    }
    // It may close over one bracket that is never closed itself.
    const depth = [1, 2].find(
      (depth) => tokens[open.at(-depth) ?? -1]?.text === BRACKETS[bracket - 3],
    );
    const opener = depth && open.splice(-depth)[0];
    if (opener !== undefined && open.length < MAX_DEPTH) partners[opener] = at;
  }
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
      const isComma = isInside && atom.text === ",";
      const last = atoms.at(-1);
      if (last && (isComma || this.hasNewline(last.end, atom.start))) {
        items.push(itemOf(atoms));
        atoms = [];
      }
      if (!isComma) atoms.push(atom);
    }
    if (atoms.length > 0) items.push(itemOf(atoms));
    return items;
  }

  /** A name belongs to the bracket that touches it, as in `Call(...)`, and to a brace, as in `Call { ... }`. */
  private atom(): Atom {
    const [first, next] = [this.tokens[this.at], this.tokens[this.at + 1]];
    if (!first) throw new Error("there is no token left");
    const isNamed =
      first.kind === "word" &&
      !!this.partners[this.at + 1] &&
      (next?.start === first.end ||
        (next?.text === "{" && this.text.slice(first.end, next.start) === " "));
    const opener = isNamed ? ++this.at : this.at;
    const closer = this.partners[opener];
    this.at++;
    if (!closer) return first;

    const inner = this.tokens[opener]?.end ?? first.end;
    const items = this.items(closer, true);
    this.at++;
    let { size, exact, shape } = first;
    let head = mix(shape, this.text.charCodeAt(inner - 1));
    for (const item of items) {
      size += item.size;
      exact = mix(exact, item.exact);
      shape = mix(shape, item.shape);
      for (const atom of item.atoms) if (isLabel(atom)) head = mix(head, atom.shape);
    }
    const { start } = first;
    const end = this.tokens[closer]?.end ?? inner;
    return {
      kind: "group",
      text: this.text.slice(start, inner),
      start,
      end,
      size: size + 1,
      exact,
      shape: mix(shape, 7),
      head,
      items,
      inner,
    };
  }

  private hasNewline(start: number, end: number): boolean {
    for (let at = start; at < end; at++) if (this.text.charCodeAt(at) === 10) return true;
    return false;
  }
}

function itemOf(atoms: readonly Atom[]): Item {
  let [size, exact, shape] = [0, 3, 3];
  for (const atom of atoms) {
    size += atom.size;
    exact = mix(exact, atom.exact);
    shape = mix(shape, atom.shape);
  }
  const [start, end, head] = [atoms[0]?.start ?? 0, atoms.at(-1)?.end ?? 0, atoms[0]?.head ?? 0];
  return { start, end, size, exact, shape, head, atoms };
}

export function isLabel({ kind }: Atom): boolean {
  return kind === "word" || kind === "string";
}

/** The name at this place, if a `:` or a `=` follows it. */
export function keyAt(atoms: readonly Atom[], at: number): string | undefined {
  const [name, sign] = [atoms[at], atoms[at + 1]?.text];
  if (!name || !isLabel(name) || (sign !== ":" && sign !== "=")) return undefined;
  return name.kind === "string" ? name.text.slice(1, -1) : name.text;
}
