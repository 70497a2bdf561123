// Splits text in any language into the tokens that nearly all languages share: words, numbers,
// quoted strings, escape sequences, and punctuation. A run of the same punctuation character is one
// token, except for brackets and commas. So is the `=>` after a quoted key, as in a printed Map.
// For example:
//
//     x1 == f("a b", -2.5)    has the tokens    x1  ==  f  (  "a b"  ,  -2.5  )
//
// A change that affects a whole suite sends every output through this scanner, so for speed it
// works mostly on character codes.

import { HEX_WORD, isHexListing } from "./hex.js";

export type AtomKind = "word" | "number" | "string" | "escape" | "punctuation" | "group";

/**
 * What all nodes of a parsed text have in common: lines, list entries, bracketed groups and tokens.
 * The hashes are only hints for matching old nodes with new ones. Equal hashes do not prove that
 * the text is equal.
 */
export interface Unit {
  readonly start: number;
  readonly end: number;
  /** The number of tokens in the node. */
  readonly size: number;
  /** A hash of the node's tokens. */
  readonly exact: number;
  /** A hash of the node's tokens without their digits, so equal for `x1 = 2` and `x3 = 45`. */
  readonly shape: number;
  /**
   * A hash of the part that identifies the node. For a field such as `a: 1`, that is its key. For a
   * bracketed group such as `f(x, 1)`, it is the name, the bracket, and the words and strings
   * directly inside.
   */
  readonly head: number;
}

/** A line, or one comma-separated entry between brackets. */
export interface Item extends Unit {
  readonly atoms: readonly Atom[];
}

const NO_ITEMS: readonly Item[] = [];

/** A single token, or a whole bracketed group such as `f(a, b)`. */
export class Atom implements Unit {
  size = 1;
  head: number;
  items = NO_ITEMS;
  /**
   * For a bracketed group such as `f(a)`, the offset just after its opening bracket. For a single
   * token, the same as `end`.
   */
  inner: number;
  /** The character code if the token is a bracket or a comma, and otherwise 0. */
  delimiter = 0;
  /** True if a line break comes before this token or group, with only white space in between. */
  startsLine = false;

  constructor(
    readonly kind: AtomKind,
    private readonly source: string,
    readonly start: number,
    readonly end: number,
    readonly exact: number,
    readonly shape: number,
  ) {
    this.head = shape;
    this.inner = end;
  }

  /**
   * A token's text. For a bracketed group such as `f(a)`, only the name and opening bracket: `f(`.
   */
  get text(): string {
    return this.source.slice(this.start, this.inner);
  }
}

const [OTHER, SPACE, NEWLINE, LETTER, DIGIT, DELIMITER, WIDE] = [0, 1, 2, 3, 4, 5, 6];
const CLASSES = Uint8Array.from(
  { length: 128 },
  (_, code) =>
    [/[ \t]/, /\n/, /[a-z_]/i, /\d/, /[()[\]{},]/].findIndex((members) =>
      members.test(String.fromCharCode(code)),
    ) + 1,
);
const [ESC, DOUBLE_QUOTE, SINGLE_QUOTE, MINUS, POINT, BACKSLASH] = [27, 34, 39, 45, 46, 92];
const EQUALS = 61;

/** Matches a decimal or hex number. Hex needs no `0x`, and a unit may follow, as in `12ms`. */
const NUMBER =
  /-?(?:0[xX][\da-fA-F]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|\d[\da-f]+|\d[\dA-F]+)(?![\p{L}\p{N}_])|-?\d+(?:\.\d+)?(?=\p{L}{1,3}(?![\p{L}\p{N}_]))/uy;
const WORD = /[\p{L}\p{N}\p{M}_]+/uy;
/** Matches a string escape such as `\n` or `\x41`, or a terminal escape such as a colour code. */
const ESCAPE =
  /(?:\p{Cc}|\\(?:e|033|x1[bB]|u001[bB]))\[[\d;]*[a-zA-Z]|\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|u\{[\da-fA-F]+\}|[nrt\\"'])/uy;
/**
 * A `'` is usually an apostrophe, so it starts a string only if the string closes within this many
 * characters.
 */
const MAX_SINGLE_QUOTED = 80;
/**
 * How many characters to search backwards along a line for an opening quote. If the search reaches
 * this limit before the start of the line, it assumes that there is a quote.
 */
const QUOTE_REACH = 200;

/** Adds a value to a hash. The result has 30 bits, so V8 can store it without allocating. */
export function mix(hash: number, value: number): number {
  return (Math.imul(hash ^ value, 0x01000193) ^ (hash >>> 13)) & 0x3fffffff;
}

export function tokenize(
  text: string,
  from: number,
  to: number,
  { hasStrings = true } = {},
): Atom[] {
  return new Scanner(text, to, hasStrings).tokens(from);
}

/**
 * Whether a quote comes earlier on the same line. A backslash starts an escape only after a quote.
 * Elsewhere it is more likely to be part of a path, such as `C:\new`.
 */
function isAfterQuote(text: string, offset: number): boolean {
  for (let at = offset - 1; at >= 0 && text[at] !== "\n"; at--)
    if (text[at] === '"' || text[at] === "'" || offset - at > QUOTE_REACH) return true;
  return false;
}

class Scanner {
  private kind: AtomKind = "punctuation";
  /**
   * No double-quoted string can start before this offset, because a search for a closing quote has
   * already failed up to here. This avoids scanning the same line again for each later quote.
   */
  private unquotedUntil = 0;

  constructor(
    private readonly text: string,
    private readonly limit: number,
    private readonly hasStrings: boolean,
    private readonly hasHexWords = isHexListing(text),
  ) {}

  tokens(from: number): Atom[] {
    const tokens: Atom[] = [];
    let startsLine = false;
    for (let start = from; start < this.limit; ) {
      const first = this.classAt(start);
      if (first === SPACE || first === NEWLINE) {
        startsLine ||= first === NEWLINE;
        start++;
        continue;
      }
      const token = this.tokenOf(start, this.endOf(start, first));
      token.startsLine = startsLine;
      if (first === DELIMITER) token.delimiter = this.text.charCodeAt(start);
      tokens.push(token);
      startsLine = false;
      start = token.end;
    }
    return tokens;
  }

  private classAt(at: number): number {
    if (at < 0 || at >= this.limit) return SPACE;
    const code = this.text.charCodeAt(at);
    return code < 128 ? (CLASSES[code] ?? OTHER) : WIDE;
  }

  private isInWord(at: number): boolean {
    const found = this.classAt(at);
    return found === LETTER || found === DIGIT;
  }

  /** Returns the offset where the token at `start` ends, and stores its type in `this.kind`. */
  private endOf(start: number, first: number): number {
    const code = this.text.charCodeAt(start);
    let end = start;
    if (
      first === DIGIT ||
      (code === MINUS && this.classAt(start + 1) === DIGIT && !this.isInWord(start - 1))
    ) {
      this.kind = "number";
      end = this.endOfNumber(start);
    }
    if (first === LETTER && this.hasHexWords) {
      this.kind = "number";
      end = this.endOfMatch(HEX_WORD, start);
    }
    if (end === start && first !== OTHER && first !== DELIMITER) {
      this.kind = "word";
      while (this.isInWord(end)) end++;
      if (this.classAt(end) === WIDE) end = this.endOfMatch(WORD, start);
    }
    if (end === start && this.hasStrings && (code === DOUBLE_QUOTE || code === SINGLE_QUOTE)) {
      this.kind = "string";
      end = this.endOfString(start, code);
    }
    if (end === start && (code === ESC || (code === BACKSLASH && isAfterQuote(this.text, start)))) {
      this.kind = "escape";
      end = this.endOfMatch(ESCAPE, start);
    }
    if (end > start) return end;
    this.kind = "punctuation";
    const isArrow = code === EQUALS && this.text.startsWith('" =>', start - 2);
    if (isArrow && start + 1 < this.limit) return start + 2;
    end += code >= 0xd800 && (this.text.codePointAt(start) ?? 0) > 0xffff ? 2 : 1;
    while (first !== DELIMITER && end < this.limit && this.text.charCodeAt(end) === code) end++;
    return end;
  }

  private endOfNumber(start: number): number {
    let end = start + 1;
    while (this.classAt(end) === DIGIT) end++;
    const next = this.classAt(end);
    const isPlain =
      next !== LETTER && next !== WIDE && (next !== OTHER || this.text.charCodeAt(end) !== POINT);
    return isPlain ? end : this.endOfMatch(NUMBER, start);
  }

  private endOfString(start: number, quote: number): number {
    const isSingle = quote === SINGLE_QUOTE;
    if (isSingle ? this.isInWord(start - 1) : start < this.unquotedUntil) return start;
    const limit = isSingle ? Math.min(this.limit, start + MAX_SINGLE_QUOTED) : this.limit;
    let at = start + 1;
    for (; at < limit; at++) {
      const code = this.text.charCodeAt(at);
      if (code === quote) return isSingle && this.isInWord(at + 1) ? start : at + 1;
      if (code === 10) break;
      if (code === BACKSLASH && this.classAt(at + 1) !== NEWLINE) at++;
    }
    if (!isSingle) this.unquotedUntil = at;
    return start;
  }

  private endOfMatch(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.text) && pattern.lastIndex <= this.limit ? pattern.lastIndex : start;
  }

  /**
   * Creates a token and computes its hashes. The `shape` hash ignores digits and the length of a
   * run of punctuation, so `^^` and `^^^^` have the same shape.
   */
  private tokenOf(start: number, end: number): Atom {
    const { kind, text } = this;
    const shapeEnd = kind === "number" ? start : kind === "punctuation" ? start + 1 : end;
    let exact = 1;
    let shape = 1;
    for (let at = start; at < end; at++) {
      const code = text.charCodeAt(at);
      exact = mix(exact, code);
      if (at < shapeEnd && (code > 57 || code < 48)) shape = mix(shape, code);
    }
    return new Atom(kind, text, start, end, exact, shape);
  }
}
