import {
  CLASSES,
  charAt,
  DIGIT,
  LETTER,
  MINUS,
  OTHER,
  POINT,
  QUOTE,
  SPACE,
  skip,
  UNDERSCORE,
} from "./characters.js";
import { scanNumber } from "./numbers.js";
import type { DataType, Word } from "./vocabulary.js";
import { type Branch, branchOf, follow, NOWHERE, ROOT, wordAt } from "./word-tree.js";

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
  /** The word's name, or empty. */
  readonly name: string;
}

const REM = branchOf("REM");
const APOSTROPHE = branchOf("'");

const [BLANK, HASH, DOLLAR, PERCENT, OPEN] = [0x20, 0x23, 0x24, 0x25, 0x28];

/**
 * Reads the token at or after `from`. Whether `-1` is a number or an operator and a digit depends
 * on what the caller expects there, so the caller says whether to read numbers.
 */
export function scan(line: string, from: number, readNumbers: boolean): Lexeme {
  for (let start = from; start < line.length; start++) {
    switch (CLASSES[line.charCodeAt(start)]) {
      case SPACE:
        continue;
      case LETTER:
        return scanWord(line, start, ROOT);
      case QUOTE:
        return scanString(line, start);
      case DIGIT:
      case POINT:
        return readNumbers ? number(line, start) : scanSymbol(line, start);
      case MINUS: {
        const next = CLASSES[charAt(line, start + 1)];
        return readNumbers && (next === DIGIT || next === POINT)
          ? number(line, start)
          : scanSymbol(line, start);
      }
      default:
        return scanSymbol(line, start);
    }
  }
  return lexeme("end", line.length, line.length, "", undefined);
}

/** Reads letters and digits, a type mark and a `(`, following them down the tree as it goes. */
function scanWord(line: string, start: number, from: Branch): Lexeme {
  let branch = from;
  let end = start;
  let char = 0;
  for (; end < line.length; end++) {
    char = line.charCodeAt(end);
    if ((CLASSES[char] ?? OTHER) < UNDERSCORE) break;
    if (branch !== NOWHERE) branch = follow(branch, char);
    if (branch === REM) return remark(line, start, end + 1, branch);
  }
  const type = markedType(char);
  if (type) {
    branch = follow(branch, char);
    char = charAt(line, ++end);
  }
  const indexed = char === OPEN;
  const tokenEnd = indexed ? end + 1 : end;
  if (indexed) branch = follow(branch, char);
  if (wordAt(branch)) return keyword(line, start, tokenEnd, branch);

  const text = line.slice(start, end);
  if (text.length > 2 && (text[1] === "N" || text[1] === "n") && /^fn[a-z]/i.test(text)) {
    return lexeme(indexed ? "defined call" : "defined name", start, tokenEnd, text, type);
  }
  return lexeme(indexed ? "indexed name" : "name", start, tokenEnd, text, type);
}

/** The keyword, or the two-word command that it begins. */
function keyword(line: string, start: number, end: number, branch: Branch): Lexeme {
  const afterSpace = follow(branch, BLANK);
  const second =
    afterSpace === NOWHERE ? undefined : scanWord(line, skip(SPACE, line, end), afterSpace);
  return second?.word ? known(start, second.end, second.word) : known(start, end, wordAt(branch));
}

function number(line: string, start: number): Lexeme {
  const result = scanNumber(line, start);
  if (!result.ok) return lexeme("bad number", result.start, result.end, result.message, undefined);
  return lexeme("number", start, result.end, line.slice(start, result.end), result.type);
}

function scanString(line: string, start: number): Lexeme {
  let close = line.indexOf('"', start + 1);
  let doubled = false;
  while (close >= 0 && CLASSES[charAt(line, close + 1)] === QUOTE) {
    doubled = true;
    close = line.indexOf('"', close + 2);
  }
  const body = line.slice(start + 1, close < 0 ? line.length : close);
  const end = close < 0 ? line.length : close + 1;
  return lexeme("string", start, end, doubled ? body.replaceAll('""', '"') : body, "string");
}

function scanSymbol(line: string, start: number): Lexeme {
  const branch = follow(ROOT, line.charCodeAt(start));
  if (branch === NOWHERE) return lexeme("unknown", start, start + 1, "unknown token", undefined);
  if (branch === APOSTROPHE) return remark(line, start, start + 1, branch);
  const longer = follow(branch, charAt(line, start + 1));
  return longer === NOWHERE
    ? known(start, start + 1, wordAt(branch))
    : known(start, start + 2, wordAt(longer));
}

function markedType(char: number): DataType | undefined {
  if (char === PERCENT) return "integer";
  if (char === DOLLAR) return "string";
  return char === HASH ? "double" : undefined;
}

function remark(line: string, start: number, textStart: number, branch: Branch): Lexeme {
  const { end, type, word, name } = known(start, line.length, wordAt(branch));
  return { kind: "remark", start, end, text: line.slice(textStart), type, word, name };
}

function known(start: number, end: number, word: Word | undefined): Lexeme {
  return { kind: "word", start, end, text: "", type: undefined, word, name: word?.name ?? "" };
}

function lexeme(
  kind: TokenKind,
  start: number,
  end: number,
  text: string,
  type: DataType | undefined,
): Lexeme {
  return { kind, start, end, text, type, word: undefined, name: "" };
}
