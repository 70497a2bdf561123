// Recreated operands, and the parentheses that precedence needs between them.

import { ATOM, type Code } from "./codes.js";

/**
 * The source of an operand. A unary operation at its right end is held apart, as `open`: it takes
 * in any tighter operator that follows, so whether it needs parentheses is known only later.
 */
export interface Phrase {
  readonly text: string;
  /** The precedence of its outermost operator. */
  readonly precedence: number;
  readonly unary: boolean;
  readonly open: Phrase | undefined;
}

export function atom(text: string): Phrase {
  return { text, precedence: ATOM, unary: false, open: undefined };
}

/** The whole text, to stand before an operator of this precedence, or before none. */
export function textOf({ text, open }: Phrase, following = 0): string {
  if (!open) return text;
  return open.precedence < following ? `${text}(${textOf(open)})` : text + textOf(open, following);
}

/** Adds a kept pair. Any pair that precedence needs comes on top of it. */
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
