// The typing rules: what an operator makes of its operands, and how a value becomes the wanted type.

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

/** A translated operand. Its span includes its parentheses. */
export interface Operand extends Span {
  readonly type: DataType;
  /** The item that gives its value. There is none after an error. */
  readonly item: DraftItem | undefined;
  /** The precedence of its outermost operator. */
  readonly precedence: number;
  /** The code that makes it a reference, if it is a bare name that can be one. */
  readonly reference: Code | undefined;
}

export function operandOf(item: DraftItem, start: number, end: number, reference?: Code): Operand {
  const { type, precedence } = item.code;
  return { start, end, type: type === "none" ? "double" : type, item, precedence, reference };
}

/** Stands in for an operand once the line has an error. */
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

/** Emits a constant, as the wanted type if it can be that without loss. */
export function emitConstant(cursor: Cursor, token: Lexeme, wanted: Wanted): Operand {
  let type = token.type ?? "double";
  if (type === "integer" && wanted === "double") type = "double";
  if (type === "double" && wanted === "integer" && isWholeInteger(token.text)) type = "integer";
  return operandOf(cursor.emit(CONSTANT(type), token.text), token.start, token.end);
}

/** Makes the operand that was emitted last the wanted type, and returns the type that it then has. */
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

/** An operator that waits for its right operand. */
export interface Pending {
  readonly operator: Operator;
  readonly start: number;
  /** The left operand's type; a unary operator has none. */
  readonly left: DataType | undefined;
  readonly wanted: Wanted;
  /** The operator that waits for this one's result. */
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

/** Checks and converts the right operand, and emits the operator's variant. */
export function finishOperator(cursor: Cursor, pending: Pending, right: Operand): Operand {
  const { operator, left } = pending;
  const type = convert(cursor, right, followsLeft(pending, right) ?? pending.wanted);
  const variant = left ? variantOf(operator, 2, left, type) : variantOf(operator, 1, type);
  return operandOf(cursor.emit(variant.code), pending.start, right.end);
}

/** The left side's type, if the right side is a lone constant that takes it. */
function followsLeft({ operator, left, wanted }: Pending, { item }: Operand): DataType | undefined {
  if (wanted !== "number" || item?.code.textKind !== "number") return undefined;
  if (left === "double") return operator.name === "Power" ? undefined : left;
  return left === "integer" && isWholeInteger(item.text) ? left : undefined;
}

/** Records a pair of parentheses around what was emitted last: as a mark, then an item, in turn. */
export function keepParentheses(cursor: Cursor): void {
  const last = cursor.rpn.at(-1);
  if (last?.parenthesized) cursor.emit(PARENTHESES);
  else if (last) last.parenthesized = true;
}

function isWholeInteger(text: string): boolean {
  const value = Number(text);
  return Number.isInteger(value) && fitsInteger(value);
}
