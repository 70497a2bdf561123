// The typing rules for expressions: which operand types an operator accepts, and how a value is
// converted to the type that is wanted.

import {
  ATOM,
  CONSTANT,
  type Code,
  PARENTHESES,
  TO_DOUBLE,
  TO_INTEGER,
  variantOf,
} from "./codes.js";
import type { Cursor, Span } from "./cursor.js";
import { fitsInteger } from "./numbers.js";
import type { DraftItem } from "./rpn.js";
import type { Lexeme } from "./scanner.js";
import type { DataType, Operator, Wanted } from "./vocabulary.js";

/** An operand that has been translated. Its span in the line includes any enclosing parentheses. */
export interface Operand extends Span {
  readonly type: DataType;
  /** The RPN instruction that produces the operand's value. Undefined after an error. */
  readonly item: DraftItem | undefined;
  /** The precedence of the operand's outermost operator, or `ATOM` if it has no operator. */
  readonly precedence: number;
  /**
   * The instruction to use in place of `item` if the operand is passed by reference or assigned to.
   * Undefined if the operand is not assignable, or is in parentheses.
   */
  readonly reference: Code | undefined;
}

export function operandOf(item: DraftItem, start: number, end: number, reference?: Code): Operand {
  const { type, precedence } = item.code;
  return { start, end, type: type === "none" ? "double" : type, item, precedence, reference };
}

/** A placeholder operand, which is returned once the line has an error. */
export const FAILED: Operand = {
  start: 0,
  end: 0,
  type: "double",
  item: undefined,
  precedence: ATOM,
  reference: undefined,
};

export function expectedExpression(wanted: Wanted): string {
  if (wanted === "any") return "expected expression";
  return wanted === "string" ? "expected string expression" : "expected numeric expression";
}

/** Emits a constant, converted to the wanted type if that does not change its value. */
export function emitConstant(cursor: Cursor, token: Lexeme, wanted: Wanted): Operand {
  let type = token.type ?? "double";
  if (type === "integer" && wanted === "double") type = "double";
  if (type === "double" && wanted === "integer" && isWholeInteger(token.text)) type = "integer";
  return operandOf(cursor.emit(CONSTANT(type), token.text), token.start, token.end);
}

/**
 * Converts the most recently emitted operand to the wanted type, and returns its resulting type.
 * Reports an error if a string is given for a number, or a number for a string.
 */
export function convert(cursor: Cursor, operand: Operand, wanted: Wanted): DataType {
  const { type, item } = operand;
  if (wanted === "any" || wanted === type) return type;
  if (wanted === "string" || type === "string") {
    cursor.fail(expectedExpression(wanted), operand);
    return wanted === "number" ? "double" : wanted;
  }
  if (wanted === "number") return type;
  if (item?.code.role !== "constant") cursor.emit(wanted === "double" ? TO_DOUBLE : TO_INTEGER);
  else if (wanted === "double" || fitsInteger(Number(item.text))) item.code = CONSTANT(wanted);
  else cursor.fail("expected valid integer constant", operand);
  return wanted;
}

/** An operator whose right operand has not been fully translated yet. */
export interface Pending {
  readonly operator: Operator;
  readonly start: number;
  /** The type of the left operand. Undefined for a unary operator. */
  readonly left: DataType | undefined;
  readonly wanted: Wanted;
  /** The unfinished operator that encloses this one. For the `*` in `a + b * c`, it is the `+`. */
  readonly outer: Pending | undefined;
}

/** Checks and converts the left operand of a binary operator. */
export function beginBinary(
  cursor: Cursor,
  operator: Operator,
  left: Operand,
  outer: Pending | undefined,
): Pending {
  const wanted = left.type === "string" && operator.takesStrings ? "string" : operator.operands;
  return { operator, start: left.start, left: convert(cursor, left, wanted), wanted, outer };
}

/** Checks and converts the right operand, and emits the operator's instruction for those types. */
export function finishOperator(cursor: Cursor, pending: Pending, right: Operand): Operand {
  const { operator, left } = pending;
  const type = convert(cursor, right, followsLeft(pending, right) ?? pending.wanted);
  const variant = left ? variantOf(operator, 2, left, type) : variantOf(operator, 1, type);
  return operandOf(cursor.emit(variant.code), pending.start, right.end);
}

/**
 * Returns the left operand's type if the right operand is a single numeric constant that should be
 * converted to that type. For example, the `1` in `x + 1` becomes a double if `x` is a double.
 */
function followsLeft({ operator, left, wanted }: Pending, { item }: Operand): DataType | undefined {
  if (wanted !== "number" || item?.code.textKind !== "number") return undefined;
  if (left === "double") return operator.name === "Power" ? undefined : left;
  return left === "integer" && isWholeInteger(item.text) ? left : undefined;
}

/**
 * Records redundant parentheses around the most recently emitted operand, so that the source can be
 * recreated with them. The first pair sets a flag on the last instruction. A second pair emits a
 * `PARENTHESES` instruction, a third sets the flag on that, and so on.
 */
export function keepParentheses(cursor: Cursor): void {
  const last = cursor.rpn.at(-1);
  if (last?.parenthesized) cursor.emit(PARENTHESES);
  else if (last) last.parenthesized = true;
}

function isWholeInteger(text: string): boolean {
  const value = Number(text);
  return Number.isInteger(value) && fitsInteger(value);
}
