import type { Code } from "./codes.js";
import { type Diagnostic, diagnose } from "./diagnostic.js";
import { type DraftItem, draftItem } from "./rpn.js";
import { type Lexeme, scan } from "./scanner.js";

export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * The translator's position in a line, and the RPN instructions that it has emitted so far.
 *
 * Syntax errors are not thrown, because they are common and a throw costs more than translating a
 * whole line. Instead, `fail` stores the first error and jumps to the end of the line. Every
 * parsing function then sees the end of the line and returns.
 */
export class Cursor {
  readonly rpn: DraftItem[] = [];
  token: Lexeme;
  error: Diagnostic | undefined = undefined;
  /** The current nesting depth of parentheses, calls and unary operators. */
  depth = 0;

  constructor(
    readonly line: string,
    readNumbers: boolean,
  ) {
    this.token = scan(line, 0, readNumbers);
  }

  /** Moves to the next token, and returns the token that was current before. */
  advance(readNumbers = false): Lexeme {
    const left = this.token;
    this.token = scan(this.line, left.end, readNumbers);
    return left;
  }

  /** Returns true if the current token is the keyword or symbol with this name, such as "Comma". */
  at(name: string): boolean {
    return this.token.name === name;
  }

  atStatementEnd(): boolean {
    return this.token.kind === "end" || this.at("Colon") || this.at("RemOp");
  }

  emit(code: Code, text?: string, count?: number): DraftItem {
    const item = draftItem(code, text, count);
    this.rpn.push(item);
    return item;
  }

  fail(message: string, span: Span = blamed(this.token)): void {
    this.error ??= diagnose(this.line, span.start, span.end, message);
    this.token = scan(this.line, this.line.length, false);
  }
}

/**
 * Returns the part of a token that an error should underline. It excludes the text of a remark, and
 * the `(` after the name of an array or a user's function.
 */
function blamed({ kind, start, end, text }: Lexeme): Span {
  if (kind === "remark") return { start, end: end - text.length };
  return { start, end: kind === "indexed name" || kind === "defined call" ? end - 1 : end };
}
