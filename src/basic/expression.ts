// Translates expressions to RPN by operator precedence: `a + b * c` becomes `a b c * +`.
//
// Each operator waits in a linked list of pending operators until its right operand is complete,
// which is when an operator that binds no tighter, or the end of the expression, is reached. So
// only parentheses and calls recurse, and `MAX_NESTING` limits the depth of the call stack.
//
// Callers pass down the type that they want (`wanted`), and the errors to report if the wrong token
// follows (`follow`). That way an error gets its final wording where it is detected.
//
// Every parsing function starts with the cursor on its first token, and leaves the cursor on the
// first token that it does not consume.

import {
  type Access,
  ARRAY,
  CONSTANT,
  DEFINED_CALL,
  DEFINED_NAME,
  FUNCTION,
  INTEGER_ARGUMENT,
  VARIABLE,
  type Variant,
  variantOf,
} from "./codes.js";
import type { Cursor } from "./cursor.js";
import {
  beginBinary,
  convert,
  emitConstant,
  expectedExpression,
  FAILED,
  finishOperator,
  keepParentheses,
  type Operand,
  operandOf,
  type Pending,
} from "./operands.js";
import { type Builtin, type DataType, NEGATION, type Operator, type Wanted } from "./vocabulary.js";

const MAX_NESTING = 1000;

/** The error messages to use when an operand is followed by a token that is not allowed there. */
export interface Follow {
  readonly unexpected: string;
  readonly unknownToken: string;
  readonly unaryOperator: string;
}

function matchBytes(terminators: string): Follow {
  const unexpected = `expected operator${terminators}`;
  const unaryOperator = `expected binary operator${terminators}`;
  return { unexpected, unknownToken: unexpected, unaryOperator };
}

export const STATEMENT_END = matchBytes(" or end-of-statement");
const COMMA = matchBytes(" or comma");
const CLOSE = matchBytes(" or closing parentheses");
const COMMA_OR_CLOSE = matchBytes(", comma or closing parentheses");

/**
 * Translates an expression. `wanted` is only a hint, used to choose the types of constants and the
 * wording of errors. The result may have another type, so the caller must still convert it.
 */
export function expression(cursor: Cursor, wanted: Wanted, follow: Follow): Operand {
  let pending: Pending | undefined;
  for (;;) {
    for (let unary = unaryOperator(cursor); unary; unary = unaryOperator(cursor)) {
      nest(cursor);
      const { start } = cursor.advance(true);
      pending = { operator: unary, start, left: undefined, wanted: unary.operands, outer: pending };
    }
    const wantedHere = pending?.wanted ?? wanted;
    let right = cursor.at("OpenParen")
      ? parenthesized(cursor, wantedHere, pending)
      : operand(cursor, wantedHere);

    const operator = binaryOperator(cursor, follow);
    while (pending && pending.operator.precedence >= (operator?.precedence ?? 0)) {
      if (pending.operator.unary) cursor.depth--;
      right = finishOperator(cursor, pending, right);
      pending = pending.outer;
    }
    if (!operator) return right;
    pending = beginBinary(cursor, operator, right, pending);
    cursor.advance(pending.wanted !== "string");
  }
}

/**
 * Skips the current token, such as `=`, then translates the expression after it and converts the
 * result to the wanted type.
 */
export function expressionAfter(cursor: Cursor, wanted: Wanted, follow: Follow): void {
  cursor.advance(wanted !== "string");
  convert(cursor, expression(cursor, wanted, follow), wanted);
}

export function startsExpression(cursor: Cursor): boolean {
  const { kind, word } = cursor.token;
  if (!word) return kind !== "end" && kind !== "unknown";
  return word.kind === "function" || cursor.at("OpenParen") || unaryOperator(cursor) !== undefined;
}

function unaryOperator({ token: { word } }: Cursor): Operator | undefined {
  if (word?.kind !== "operator") return undefined;
  if (word.name === "Sub") return NEGATION;
  return word.unary ? word : undefined;
}

/** Returns the binary operator at the cursor, if any. An unknown token or a `NOT` is an error. */
function binaryOperator(cursor: Cursor, follow: Follow): Operator | undefined {
  const { kind, word } = cursor.token;
  if (kind === "unknown") cursor.fail(follow.unknownToken);
  if (word?.kind !== "operator") return undefined;
  if (!word.unary) return word;
  cursor.fail(follow.unaryOperator);
  return undefined;
}

function nest(cursor: Cursor): void {
  if (++cursor.depth > MAX_NESTING) cursor.fail("expression is nested more than 1,000 deep");
}

/** Consumes the expected `)`, and returns the offset just after it. */
function close(cursor: Cursor, follow: Follow): number {
  if (!cursor.at("CloseParen")) cursor.fail(follow.unexpected);
  cursor.depth--;
  return cursor.advance().end;
}

function parenthesized(cursor: Cursor, wanted: Wanted, pending: Pending | undefined): Operand {
  nest(cursor);
  const { start } = cursor.advance(wanted !== "string");
  const { type, item, precedence } = expression(cursor, wanted, CLOSE);
  const end = close(cursor, CLOSE);

  const next = cursor.token.word;
  const before = pending?.operator.precedence ?? 0;
  const after = next?.kind === "operator" ? next.precedence : 0;
  if (before >= after ? precedence > before : precedence >= after) keepParentheses(cursor);
  return { start, end, type, item, precedence, reference: undefined };
}

function operand(cursor: Cursor, wanted: Wanted): Operand {
  const { token } = cursor;
  const type = token.type ?? "double";
  switch (token.kind) {
    case "number":
    case "string":
      return emitConstant(cursor, cursor.advance(), wanted);
    case "name":
      return name(cursor, VARIABLE(type));
    case "defined name":
      return name(cursor, { value: DEFINED_NAME(type).value, reference: undefined });
    case "indexed name":
      return token.text[0] === "F" || token.text[0] === "f"
        ? indexed(cursor, FUNCTION(type))
        : indexed(cursor, ARRAY(type));
    case "defined call":
      return indexed(cursor, { value: DEFINED_CALL(type), reference: undefined });
    case "bad number":
      cursor.fail(token.text);
      return FAILED;
    default:
      if (token.word?.kind === "function" && token.word.result !== "none") {
        return builtinCall(cursor, token.word);
      }
      cursor.fail(expectedExpression(wanted));
      return FAILED;
  }
}

export function name(cursor: Cursor, { value, reference }: Access): Operand {
  const { text, start, end } = cursor.advance();
  return operandOf(cursor.emit(value, text), start, end, reference);
}

/** Translates an array with its subscripts, or a call of a user's function with its arguments. */
export function indexed(cursor: Cursor, { value, reference }: Access): Operand {
  const { text, start } = cursor.token;
  const wanted = value.textKind === "array" ? "integer" : "any";
  let count = 0;
  nest(cursor);
  do {
    cursor.advance(true);
    const argument = expression(cursor, wanted, COMMA_OR_CLOSE);
    if (value.textKind === "function") makeReference(argument);
    convert(cursor, argument, wanted);
    count++;
  } while (cursor.at("Comma"));
  const end = close(cursor, COMMA_OR_CLOSE);
  return operandOf(cursor.emit(value, text, count), start, end, reference);
}

export function makeReference({ item, reference }: Operand): void {
  if (item && reference) item.code = reference;
}

export function builtinCall(cursor: Cursor, word: Builtin): Operand {
  const { start, end } = cursor.token;
  if (word.parameters.length === 0) {
    cursor.advance();
    return operandOf(cursor.emit(variantOf(word, 0).code), start, end);
  }
  const call = builtinArguments(cursor, word, []);
  return operandOf(cursor.emit(call.variant.code), start, call.end);
}

/**
 * Translates the remaining arguments of a built-in function, and the closing `)`. `types` contains
 * the types of any arguments that are already translated, and the new types are appended to it.
 */
export function builtinArguments(
  cursor: Cursor,
  word: Builtin,
  types: DataType[],
): { variant: Variant; end: number } {
  const most = word.parameters.length;
  const least = word.forms ? most - 1 : most;
  let follow = COMMA;
  nest(cursor);
  for (let wanted = word.parameters[types.length]; wanted; wanted = word.parameters[types.length]) {
    const count = types.length + 1;
    follow = count < least ? COMMA : count < most ? COMMA_OR_CLOSE : CLOSE;
    cursor.advance(wanted !== "string");
    const argument = expression(cursor, wanted, follow);
    types.push(convert(cursor, argument, wanted));
    if (wanted === "number" && argument.item?.code === CONSTANT("integer"))
      argument.item.code = INTEGER_ARGUMENT;
    if (cursor.at("Comma")) continue;
    if (count >= least) break;
    cursor.fail(follow.unexpected);
  }
  const variant = variantOf(word, types.length, types[0], types[types.length - 1]);
  return { variant, end: close(cursor, follow) };
}
