import { characterCount, type Diagnostic, diagnose } from "./diagnostic.js";
import { type Lexeme, scan } from "./scanner.js";

export interface Token extends Omit<Lexeme, "start" | "end" | "name"> {
  /** The column where the token starts, in Unicode characters, counting from 0. */
  readonly column: number;
}

export interface Tokenization {
  /**
   * The tokens before the error. If there is no error, all the tokens, including the `end` token.
   */
  readonly tokens: readonly Token[];
  readonly error?: Diagnostic;
}

/** Splits a line into tokens. A number is accepted at any position, so `a-1` is `a` and `-1`. */
export function tokenize(line: string): Tokenization {
  const tokens: Token[] = [];
  let [column, previousStart, previousEnd] = [0, 0, 0];
  for (;;) {
    const { kind, start, end, text, type, word } = scan(line, previousEnd, true);
    if (kind === "unknown" || kind === "bad number") {
      return { tokens, error: diagnose(line, start, end, text) };
    }
    column += characterCount(line.slice(previousStart, start));
    tokens.push({ kind, column, text, type, word });
    if (kind === "end") return { tokens };
    [previousStart, previousEnd] = [start, end];
  }
}
