import {
  charAt,
  DOLLAR,
  END,
  HASH,
  isLetter,
  isSpace,
  isWordPart,
  LOWER_F,
  LOWER_N,
  lowerCase,
  OPEN,
  PERCENT,
  QUOTE,
  SPACE,
} from "./characters.js";
import { scanNumber, startsNumber } from "./numbers.js";
import type { DataType, Word } from "./vocabulary.js";
import { type Branch, WORD_TREE } from "./word-tree.js";

export type TokenKind =
  /** A word or a symbol of the vocabulary. */
  | "word"
  | "remark"
  | "number"
  | "string"
  | "name"
  /** A name with its `(`: an array or a user's function. */
  | "indexed name"
  | "defined name"
  | "defined call"
  | "end"
  | "bad number"
  | "unknown";

/** A token, between two string offsets. */
export interface Lexeme {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /** A name without its `(`, a number as typed, a string's value, a remark or an error message. */
  readonly text: string;
  /** A constant's type, or the one that a name is marked with. */
  readonly type: DataType | undefined;
  readonly word: Word | undefined;
}

/**
 * Reads the token at or after `from`. Whether `-1` is a number or an operator and a digit depends
 * on what the caller expects there, so the caller says whether to read numbers.
 */
export function scan(line: string, from: number, readNumbers: boolean): Lexeme {
  const start = skipSpace(line, from);
  const char = charAt(line, start);
  if (isLetter(char)) return scanWord(line, start, WORD_TREE);
  if (char === END) return lexeme("end", line.length, line.length);
  if (char === QUOTE) return scanString(line, start);
  if (!readNumbers || !startsNumber(line, start)) return scanSymbol(line, start);
  const number = scanNumber(line, start);
  if (!number.ok) return lexeme("bad number", number.start, number.end, number.message);
  return lexeme("number", start, number.end, line.slice(start, number.end), number.type);
}

/** Reads letters and digits, a type mark and a `(`, following them down the tree as it goes. */
function scanWord(line: string, start: number, tree: Branch): Lexeme {
  let branch: Branch | undefined = tree;
  let end = start;
  let char = charAt(line, end);
  for (; isWordPart(char); char = charAt(line, ++end)) {
    branch = branch?.after(char);
    if (branch?.word?.name === "Rem") return remark(line, start, branch.word);
  }
  const type = markedType(char);
  if (type) {
    branch = branch?.after(char);
    char = charAt(line, ++end);
  }
  const indexed = char === OPEN;
  const tokenEnd = indexed ? end + 1 : end;
  if (indexed) branch = branch?.after(char);
  if (branch?.word) return keyword(line, known(start, tokenEnd, branch.word), branch.after(SPACE));
  return lexeme(kindOfName(line, start, indexed), start, tokenEnd, line.slice(start, end), type);
}

function kindOfName(line: string, start: number, indexed: boolean): TokenKind {
  const defined =
    lowerCase(charAt(line, start)) === LOWER_F &&
    lowerCase(charAt(line, start + 1)) === LOWER_N &&
    isLetter(charAt(line, start + 2));
  if (defined) return indexed ? "defined call" : "defined name";
  return indexed ? "indexed name" : "name";
}

/** The keyword, or the two-word command that it begins. */
function keyword(line: string, first: Lexeme, afterSpace: Branch | undefined): Lexeme {
  const second = afterSpace && scanWord(line, skipSpace(line, first.end), afterSpace);
  return second?.word ? known(first.start, second.end, second.word) : first;
}

function scanString(line: string, start: number): Lexeme {
  let close = line.indexOf('"', start + 1);
  let doubled = false;
  while (close >= 0 && charAt(line, close + 1) === QUOTE) {
    doubled = true;
    close = line.indexOf('"', close + 2);
  }
  const body = line.slice(start + 1, close < 0 ? line.length : close);
  const end = close < 0 ? line.length : close + 1;
  return lexeme("string", start, end, doubled ? body.replaceAll('""', '"') : body, "string");
}

function scanSymbol(line: string, start: number): Lexeme {
  const branch = WORD_TREE.after(charAt(line, start));
  if (!branch?.word) return lexeme("unknown", start, start + 1, "unknown token");
  const longer = branch.after(charAt(line, start + 1))?.word;
  if (longer) return known(start, start + 2, longer);
  return branch.word.name === "RemOp"
    ? remark(line, start, branch.word)
    : known(start, start + 1, branch.word);
}

function markedType(char: number): DataType | undefined {
  if (char === PERCENT) return "integer";
  if (char === DOLLAR) return "string";
  return char === HASH ? "double" : undefined;
}

function skipSpace(line: string, from: number): number {
  let at = from;
  while (isSpace(charAt(line, at))) at++;
  return at;
}

function remark(line: string, start: number, word: Word): Lexeme {
  return lexeme(
    "remark",
    start,
    line.length,
    line.slice(start + word.spelling.length),
    undefined,
    word,
  );
}

function known(start: number, end: number, word: Word): Lexeme {
  return lexeme("word", start, end, "", undefined, word);
}

function lexeme(
  kind: TokenKind,
  start: number,
  end: number,
  text = "",
  type?: DataType,
  word?: Word,
): Lexeme {
  return { kind, start, end, text, type, word };
}
