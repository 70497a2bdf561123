// Translates a BASIC assignment statement: `[LET] target, ... = value`.

import {
  ARRAY,
  ASSIGN,
  ASSIGN_LIST,
  ASSIGN_STRING,
  type Assignment,
  type Code,
  DEFINED_NAME,
  VARIABLE,
} from "./codes.js";
import type { Cursor } from "./cursor.js";
import {
  builtinArguments,
  expressionAfter,
  indexed,
  makeReference,
  name,
  STATEMENT_END,
} from "./expression.js";
import type { Operand } from "./operands.js";
import { scan } from "./scanner.js";
import type { Builtin, DataType } from "./vocabulary.js";

const EXPECTED_EQUAL = "expected equal or comma for assignment";
const EXPECTED_ITEM = "expected item for assignment";
const EXPECTED_TARGET: Record<DataType, string> = {
  double: "expected double variable",
  integer: "expected integer variable",
  string: "expected string item for assignment",
};

export function assignment(cursor: Cursor): void {
  const hasLet = cursor.at("Let");
  if (hasLet) cursor.advance();
  const type = targetType(cursor);
  if (!type) {
    const meantToAssign = hasLet || precedesEqualOrComma(cursor);
    cursor.fail(meantToAssign ? EXPECTED_ITEM : "expected command or item for assignment");
    return;
  }

  const targets = [target(cursor, type)];
  while (cursor.at("Comma")) {
    cursor.advance();
    targets.push(target(cursor, type));
  }
  if (!cursor.at("Eq")) cursor.fail(EXPECTED_EQUAL);
  expressionAfter(cursor, type, STATEMENT_END);
  if (!cursor.atStatementEnd()) cursor.fail(STATEMENT_END.unexpected);
  cursor.emit(finalCode(cursor, targets, type)).option = hasLet;
}

/**
 * Returns the instruction that ends the assignment. Normally that one instruction assigns to all
 * the targets. But if any target is a substring, such as `LEFT$(a$, 2)`, each target needs its own
 * instruction. This function then emits those instructions, except the last, which it returns.
 */
function finalCode(cursor: Cursor, targets: readonly Assignment[], type: DataType): Code {
  if (targets.every((target) => target === ASSIGN_STRING)) {
    return targets.length > 1 ? ASSIGN_LIST(type) : ASSIGN(type);
  }
  const [first = ASSIGN_STRING, ...others] = targets;
  for (const other of others.reverse()) cursor.emit(other.keep);
  return first.last;
}

function precedesEqualOrComma({ line, token }: Cursor): boolean {
  const next = scan(line, token.end, false).name;
  return token.kind !== "unknown" && (next === "Eq" || next === "Comma");
}

/**
 * Returns the type of the assignment target at the cursor, or undefined if no target starts there.
 */
function targetType({ token }: Cursor): DataType | undefined {
  switch (token.kind) {
    case "name":
    case "indexed name":
    case "defined name":
    case "defined call":
      return token.type ?? "double";
    default:
      return token.word?.kind === "function" && token.word.substring ? "string" : undefined;
  }
}

/**
 * Translates one target of an assignment, such as `a$` in `a$, b$ = c$`. Returns the instructions
 * that can assign to this target on its own, but does not emit them. `finalCode` decides later
 * whether they are needed.
 */
function target(cursor: Cursor, type: DataType): Assignment {
  const { kind, word, end } = cursor.token;
  if (word?.kind === "function" && word.substring) return substring(cursor, word, type);
  if (kind === "defined call") {
    cursor.fail(EXPECTED_EQUAL, { start: end - 1, end });
    return ASSIGN_STRING;
  }
  const place = wholeTarget(cursor);
  if (place?.type !== type) cursor.fail(EXPECTED_TARGET[type], place);
  return ASSIGN_STRING;
}

/**
 * Translates a target that is not a substring: a variable, an array element, or the name of a
 * defined function (`FNx`).
 */
function wholeTarget(cursor: Cursor): Operand | undefined {
  if (cursor.token.kind !== "defined name") return variable(cursor);
  const place = name(cursor, DEFINED_NAME(cursor.token.type ?? "double"));
  makeReference(place);
  return place;
}

/**
 * Translates the variable or array element at the cursor as a reference that can be assigned to.
 * Returns undefined if the token is neither.
 */
export function variable(cursor: Cursor): Operand | undefined {
  const { kind, type = "double" } = cursor.token;
  if (kind !== "name" && kind !== "indexed name") return undefined;
  const place = kind === "name" ? name(cursor, VARIABLE(type)) : indexed(cursor, ARRAY(type));
  makeReference(place);
  return place;
}

function substring(cursor: Cursor, word: Builtin, type: DataType): Assignment {
  const { start } = cursor.advance();
  const whole = wholeTarget(cursor);
  if (whole?.type !== "string") cursor.fail("expected string variable", whole);
  if (!cursor.at("Comma")) cursor.fail("expected comma");
  const { variant, end } = builtinArguments(cursor, word, ["string"]);
  if (type !== "string") cursor.fail(EXPECTED_TARGET[type], { start, end });
  return variant.assignment ?? ASSIGN_STRING;
}
