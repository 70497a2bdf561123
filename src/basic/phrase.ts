// Builds the source text of expressions when translated code is turned back into BASIC, and adds
// the parentheses that operator precedence requires.

import { ATOM, type Code } from "./codes.js";

/**
 * The source text of an expression. If the expression ends in a unary operation, that part is kept
 * separately in `open`, because whether it needs parentheses depends on the operator that comes
 * next. For example, `p * NOT q` needs none by itself, but followed by `- r` it must become
 * `p * (NOT q) - r`, or the `NOT` would apply to `q - r`.
 */
export interface Phrase {
  readonly text: string;
  /** The precedence of the outermost operator, or `ATOM` if there is no operator. */
  readonly precedence: number;
  readonly unary: boolean;
  readonly open: Phrase | undefined;
}

export function atom(text: string): Phrase {
  return { text, precedence: ATOM, unary: false, open: undefined };
}

/**
 * Returns a phrase's complete text. `following` is the precedence of the operator that will come
 * after the text, or 0 if there is none.
 */
export function textOf({ text, open }: Phrase, following = 0): string {
  if (!open) return text;
  return open.precedence < following ? `${text}(${textOf(open)})` : text + textOf(open, following);
}

/**
 * Adds a pair of parentheses that the original source had but did not need. The result keeps its
 * precedence, as if it had no parentheses, so a later operator still adds any pair that it
 * requires. In `((a + b)) * c`, the inner pair is added here, and the outer pair is added for the
 * `*`.
 */
export function withKeptParentheses(phrase: Phrase): Phrase {
  return {
    text: `(${textOf(phrase)})`,
    precedence: phrase.precedence,
    unary: phrase.unary,
    open: undefined,
  };
}

export function binaryOperation(left: Phrase, code: Code, right: Phrase): Phrase {
  const { precedence } = code;
  const text = left.precedence < precedence ? `(${textOf(left)})` : textOf(left, precedence);
  return withRightOperand(`${text} ${code.spelling} `, code, right);
}

export function unaryOperation(code: Code, right: Phrase): Phrase {
  const needsSpace =
    code.spelling === "NOT" || (!needsParentheses(code, right) && /^[\d.]/.test(right.text));
  return withRightOperand(needsSpace ? `${code.spelling} ` : code.spelling, code, right);
}

function withRightOperand(head: string, code: Code, right: Phrase): Phrase {
  const { precedence } = code;
  const unary = code.role === "unary";
  if (needsParentheses(code, right)) {
    return { text: `${head}(${textOf(right)})`, precedence, unary, open: undefined };
  }
  if (right.unary && !right.text.startsWith("("))
    return { text: head, precedence, unary, open: right };
  return { text: head + right.text, precedence, unary, open: right.open };
}

function needsParentheses(code: Code, right: Phrase): boolean {
  return !right.unary && right.precedence <= code.precedence;
}
