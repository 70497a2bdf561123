import { characterCount, type Diagnostic, diagnose } from "./diagnostic.js";
import { isDigit, scanNumber, startsNumber } from "./numbers.js";
import { type DataType, VOCABULARY, type Word } from "./vocabulary.js";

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

/** The vocabulary as a tree of its characters, so that a look-up builds no string. */
interface Branch {
  word: Word | undefined;
  readonly next: (Branch | undefined)[];
}

const ROOT: Branch = { word: undefined, next: [] };
for (const word of VOCABULARY) {
  let branch = ROOT;
  for (const char of word.spelling) {
    const child = branch.next[char.charCodeAt(0)] ?? { word: undefined, next: [] };
    branch.next[char.charCodeAt(0)] = child;
    branch = child;
  }
  branch.word = word;
}

const SPACE = 0x20;
const TAB = 0x09;

/**
 * Reads the token at or after `from`. Whether `-1` is a number or an operator and a digit depends
 * on what the caller expects there, so the caller says whether to read numbers.
 */
export function scan(line: string, from: number, readNumbers: boolean): Lexeme {
  const start = skipSpace(line, from);
  if (start >= line.length) return lexeme("end", line.length, line.length);
  if (isLetter(line.charCodeAt(start))) return scanWord(line, start);
  if (line[start] === '"') return scanString(line, start);
  if (!readNumbers || !startsNumber(line, start)) return scanSymbol(line, start);
  const number = scanNumber(line, start);
  if (!number.ok) return lexeme("bad number", number.start, number.end, number.message);
  return lexeme("number", start, number.end, line.slice(start, number.end), number.type);
}

function scanWord(line: string, start: number): Lexeme {
  const rem = follow(ROOT, line, start, start + "REM".length)?.word;
  if (rem?.name === "Rem") return remark(line, start, rem);

  const end = wordEnd(line, start);
  const branch = follow(ROOT, line, start, end);
  if (branch?.word)
    return scanSecondWord(line, start, end, branch) ?? known(start, end, branch.word);

  const indexed = line[end - 1] === "(";
  const text = line.slice(start, indexed ? end - 1 : end);
  const type = markedType(text);
  if (isDefinedFunction(text)) {
    return lexeme(indexed ? "defined call" : "defined name", start, end, text, type);
  }
  return lexeme(indexed ? "indexed name" : "name", start, end, text, type);
}

function scanSecondWord(
  line: string,
  start: number,
  end: number,
  first: Branch,
): Lexeme | undefined {
  const afterSpace = first.next[SPACE];
  if (!afterSpace) return undefined;
  const secondStart = skipSpace(line, end);
  const secondEnd = wordEnd(line, secondStart);
  const word = follow(afterSpace, line, secondStart, secondEnd)?.word;
  return word && known(start, secondEnd, word);
}

function scanString(line: string, start: number): Lexeme {
  let close = line.indexOf('"', start + 1);
  let doubled = false;
  while (close >= 0 && line[close + 1] === '"') {
    doubled = true;
    close = line.indexOf('"', close + 2);
  }
  const body = line.slice(start + 1, close < 0 ? line.length : close);
  const end = close < 0 ? line.length : close + 1;
  return lexeme("string", start, end, doubled ? body.replaceAll('""', '"') : body, "string");
}

function scanSymbol(line: string, start: number): Lexeme {
  const branch = follow(ROOT, line, start, start + 1);
  if (!branch?.word) return lexeme("unknown", start, start + 1, "unknown token");
  if (branch.word.name === "RemOp") return remark(line, start, branch.word);
  const word = follow(branch, line, start + 1, start + 2)?.word ?? branch.word;
  return known(start, start + word.spelling.length, word);
}

/** Where the letters, digits, type mark and `(` of a word end. */
function wordEnd(line: string, start: number): number {
  let end = start;
  while (end < line.length && isWordPart(line.charCodeAt(end))) end++;
  if (end === line.length) return end;
  if (line[end] === "%" || line[end] === "$" || line[end] === "#") end++;
  return end < line.length && line[end] === "(" ? end + 1 : end;
}

function follow(from: Branch, line: string, start: number, end: number): Branch | undefined {
  if (end > line.length) return undefined;
  let branch: Branch | undefined = from;
  for (let at = start; branch && at < end; at++) {
    branch = branch.next[upperCase(line.charCodeAt(at))];
  }
  return branch;
}

function isDefinedFunction(name: string): boolean {
  return name.length > 2 && (name[0] === "F" || name[0] === "f") && /^fn[a-z]/i.test(name);
}

function markedType(name: string): DataType | undefined {
  switch (name[name.length - 1]) {
    case "%":
      return "integer";
    case "$":
      return "string";
    case "#":
      return "double";
    default:
      return undefined;
  }
}

function skipSpace(line: string, from: number): number {
  let at = from;
  while (at < line.length && isSpace(line.charCodeAt(at))) at++;
  return at;
}

function isSpace(char: number): boolean {
  return char === SPACE || (char >= TAB && char <= 0x0d);
}

function upperCase(char: number): number {
  return char >= 0x61 && char <= 0x7a ? char - 0x20 : char;
}

function isLetter(char: number): boolean {
  return upperCase(char) >= 0x41 && upperCase(char) <= 0x5a;
}

function isWordPart(char: number): boolean {
  return isLetter(char) || isDigit(char) || char === 0x5f;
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

export interface Token extends Omit<Lexeme, "start" | "end"> {
  /** From 0, in characters. */
  readonly column: number;
}

export interface Tokenization {
  /** Up to the error, or else up to and including the `end` token. */
  readonly tokens: readonly Token[];
  readonly error?: Diagnostic;
}

/** Splits a line into tokens, reading numbers everywhere. */
export function tokenize(line: string): Tokenization {
  const tokens: Token[] = [];
  let column = 0;
  let previous = lexeme("unknown", 0, 0);
  while (previous.kind !== "end") {
    const next = scan(line, previous.end, true);
    const { kind, start, end, text, type, word } = next;
    if (kind === "unknown" || kind === "bad number") {
      return { tokens, error: diagnose(line, start, end, text) };
    }
    column += characterCount(line.slice(previous.start, start));
    tokens.push({ kind, column, text, type, word });
    previous = next;
  }
  return { tokens };
}
