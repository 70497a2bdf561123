import type { Code } from "./codes.js";
import { type Diagnostic, diagnose } from "./diagnostic.js";
import { type DraftItem, draftItem } from "./rpn.js";
import { type Lexeme, scan } from "./scanner.js";

export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * The translator's place in a line, and the RPN that it has emitted so far.
 *
 * Errors are common and a throw costs more than a whole line's translation, so none is thrown.
 * The first error is kept and the line ends there: every rule then sees the end, and returns.
 */
export class Cursor {
  readonly rpn: DraftItem[] = [];
  token: Lexeme;
  error: Diagnostic | undefined = undefined;
  /** How many parentheses, calls and unary operators are open. */
  depth = 0;

  constructor(
    readonly line: string,
    readNumbers: boolean,
  ) {
    this.token = scan(line, 0, readNumbers);
  }

  /** Steps to the next token, and returns the one that it leaves. */
  advance(readNumbers = false): Lexeme {
    const left = this.token;
    this.token = scan(this.line, left.end, readNumbers);
    return left;
  }

  /** Whether the token is the word with this name. */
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

/** An error leaves out the text of a remark, and the `(` of an array or a user's function. */
function blamed({ kind, start, end, text }: Lexeme): Span {
  if (kind === "remark") return { start, end: end - text.length };
  return { start, end: kind === "indexed name" || kind === "defined call" ? end - 1 : end };
}
