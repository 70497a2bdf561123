import { ASCII, readingAt, START, STEPS, STOP, type State, type TokenKind } from "./automaton.js";
import { scanNumber, startsNumber } from "./numbers.js";
import type { DataType, Word } from "./vocabulary.js";

/** A token. `start` and `end` are its string offsets in the line. */
export interface Lexeme {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
  /**
   * Depending on `kind`: an identifier (`a` for the array `a(`), a number as it was typed, a
   * string's value, the text of a `REM` comment, or an error message.
   */
  readonly text: string;
  /** The type of a constant, or the type given by a name's suffix (`%`, `$` or `#`). */
  readonly type: DataType | undefined;
  readonly word: Word | undefined;
  /** The name of the keyword, symbol or built-in function, such as "Print". Otherwise empty. */
  readonly name: string;
}

/**
 * Reads the next token, starting at `from` and skipping white space. With `readNumbers`, `-1` is
 * read as one negative number. Without it, the `-` is read as an operator, as is needed in `a-1`.
 */
export function scan(
  line: string,
  from: number,
  readNumbers: boolean,
  initial: State = START,
): Lexeme {
  const { length } = line;
  const steps = STEPS;
  let start = from;
  let end = from;
  let state = initial;
  for (; end < length; end++) {
    const char = line.charCodeAt(end);
    const next = char < ASCII ? (steps[state * ASCII + char] as State) : STOP;
    if (next !== STOP) state = next;
    else if (start === end && (char === 0x20 || (char >= 0x09 && char <= 0x0d))) start++;
    else break;
  }

  const { kind, type, word, name, secondWord } = readingAt(state);
  let text = "";
  switch (kind) {
    case "word":
      if (name === "Sub" && readNumbers && startsNumber(line, end)) return number(line, start);
      if (secondWord !== STOP) {
        const second = scan(line, end, false, secondWord);
        if (second.word)
          return { kind, start, end: second.end, text, type, word: second.word, name: second.name };
      }
      break;
    case "name":
    case "defined name":
      text = line.slice(start, end);
      break;
    case "indexed name":
    case "defined call":
      text = line.slice(start, end - 1);
      break;
    case "remark":
      text = line.slice(end);
      end = length;
      break;
    case "string":
      return string(line, start);
    default:
      if (kind === "number" && readNumbers) return number(line, start);
      return start < length
        ? plain("unknown", start, start + 1, "unknown token")
        : plain("end", length, length, "");
  }
  return { kind, start, end, text, type, word, name };
}

function number(line: string, start: number): Lexeme {
  const result = scanNumber(line, start);
  if (!result.ok) return plain("bad number", result.start, result.end, result.message);
  return plain("number", start, result.end, line.slice(start, result.end), result.type);
}

function string(line: string, start: number): Lexeme {
  let close = line.indexOf('"', start + 1);
  let doubled = false;
  while (close >= 0 && line.startsWith('"', close + 1)) {
    doubled = true;
    close = line.indexOf('"', close + 2);
  }
  const body = line.slice(start + 1, close < 0 ? line.length : close);
  const end = close < 0 ? line.length : close + 1;
  return plain("string", start, end, doubled ? body.replaceAll('""', '"') : body, "string");
}

function plain(kind: TokenKind, start: number, end: number, text: string, type?: DataType): Lexeme {
  return { kind, start, end, text, type, word: undefined, name: "" };
}
