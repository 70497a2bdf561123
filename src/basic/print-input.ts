// Translates the PRINT and INPUT statements.

import { variable } from "./assignment.js";
import {
  type Code,
  INPUT,
  INPUT_ASSIGN,
  INPUT_BEGIN,
  INPUT_BEGIN_PROMPT,
  INPUT_PARSE,
  INPUT_PROMPT,
  PRINT,
  PRINT_AND_STAY,
  PRINT_COMMA,
  PRINT_VALUE,
} from "./codes.js";
import type { Cursor } from "./cursor.js";
import {
  builtinCall,
  expression,
  expressionAfter,
  type Follow,
  STATEMENT_END,
  startsExpression,
} from "./expression.js";
import { draftItem } from "./rpn.js";

const EXPECTED_ITEM = "expected expression, comma, print function or end-of-statement";
const EXPECTED_ITEM_AFTER_SEMICOLON = "expected expression, print function or end-of-statement";
const EXPECTED_SEPARATOR = "expected semicolon, comma or end-of-statement";
const EXPECTED_OPERATOR = "expected operator, semicolon, comma or end-of-statement";

const AFTER_VALUE: Follow = {
  unexpected: EXPECTED_OPERATOR,
  unknownToken: EXPECTED_OPERATOR,
  unaryOperator: STATEMENT_END.unaryOperator,
};

const AFTER_PROMPT: Follow = {
  unexpected: "expected operator, semicolon or comma",
  unknownToken: "expected semicolon or comma",
  unaryOperator: STATEMENT_END.unaryOperator,
};

export function printStatement(cursor: Cursor): void {
  let afterSemicolon = false;
  let unexpected = EXPECTED_OPERATOR;
  for (;;) {
    cursor.advance(true);
    const hasItem = startsExpression(cursor);
    if (hasItem) {
      unexpected = printItem(cursor);
      afterSemicolon = false;
    } else if (cursor.token.kind === "unknown") {
      cursor.fail(EXPECTED_ITEM);
    }

    if (cursor.at("Comma")) {
      if (afterSemicolon) cursor.fail(EXPECTED_ITEM_AFTER_SEMICOLON);
      cursor.emit(PRINT_COMMA);
    } else if (cursor.at("SemiColon")) {
      if (!hasItem) cursor.fail(afterSemicolon ? EXPECTED_ITEM_AFTER_SEMICOLON : EXPECTED_ITEM);
      afterSemicolon = true;
    } else {
      break;
    }
  }
  if (!cursor.atStatementEnd()) cursor.fail(unexpected);
  cursor.emit(afterSemicolon ? PRINT_AND_STAY : PRINT);
}

/**
 * Translates one item of a PRINT statement: an expression, `TAB(n)` or `SPC(n)`. Returns the error
 * message to use if an unexpected token follows the item.
 */
function printItem(cursor: Cursor): string {
  const { word } = cursor.token;
  if (word?.kind === "function" && word.result === "none") {
    builtinCall(cursor, word);
    return EXPECTED_SEPARATOR;
  }
  cursor.emit(PRINT_VALUE(expression(cursor, "any", AFTER_VALUE).type));
  return AFTER_VALUE.unexpected;
}

export function inputStatement(cursor: Cursor): void {
  const hasPrompt = cursor.at("InputPrompt");
  if (hasPrompt) {
    expressionAfter(cursor, "string", AFTER_PROMPT);
    if (!cursor.at("Comma") && !cursor.at("SemiColon")) cursor.fail(AFTER_PROMPT.unexpected);
  }
  const begin = cursor.rpn.length;
  cursor.emit(hasPrompt ? INPUT_BEGIN_PROMPT : INPUT_BEGIN).option = cursor.at("Comma");

  const parses = inputTargets(cursor);
  const keep = cursor.at("SemiColon");
  if (keep) cursor.advance();
  if (!cursor.atStatementEnd()) {
    if (!keep) cursor.fail("expected comma, semicolon or end-of-statement");
    else if (cursor.token.kind === "unknown") cursor.fail("expected end-of-statement");
    else cursor.fail(STATEMENT_END.unexpected);
  }

  // Each variable needs an instruction that parses the user's input as that variable's type. These
  // instructions must come before `InputBegin`, which was emitted before the types were known. So
  // they are inserted now.
  const assignments = cursor.rpn.splice(begin);
  for (const parse of parses.reverse()) cursor.rpn.push(draftItem(parse));
  for (const item of assignments) cursor.rpn.push(item);
  cursor.emit(hasPrompt ? INPUT_PROMPT : INPUT).option = keep;
}

/**
 * Translates the variables of an INPUT statement. Returns, for each variable, the instruction that
 * parses a value of its type.
 */
function inputTargets(cursor: Cursor): Code[] {
  const parses: Code[] = [];
  do {
    cursor.advance();
    const place = variable(cursor);
    if (place) {
      cursor.emit(INPUT_ASSIGN(place.type));
      parses.push(INPUT_PARSE(place.type));
    } else {
      cursor.fail("expected variable");
    }
  } while (cursor.at("Comma"));
  return parses;
}
