import { assignment } from "./assignment.js";
import { APOSTROPHE, REM } from "./codes.js";
import { Cursor } from "./cursor.js";
import type { Diagnostic } from "./diagnostic.js";
import { expression, STATEMENT_END } from "./expression.js";
import { inputStatement, printStatement } from "./print-input.js";
import type { Rpn } from "./rpn.js";

export type Translation =
  { readonly ok: true; readonly rpn: Rpn } | { readonly ok: false; readonly error: Diagnostic };

/** Translates a line of statements, separated by `:`, into typed RPN (reverse Polish notation). */
export function translate(line: string): Translation {
  const cursor = new Cursor(line, false);
  if (cursor.token.kind !== "end") statements(cursor);
  return outcome(cursor);
}

/** Translates a line that is one expression, of any type. */
export function translateExpression(line: string): Translation {
  const cursor = new Cursor(line, true);
  expression(cursor, "any", STATEMENT_END);
  if (cursor.token.kind !== "end") cursor.fail(STATEMENT_END.unexpected);
  return outcome(cursor);
}

function outcome({ rpn, error }: Cursor): Translation {
  return error ? { ok: false, error } : { ok: true, rpn };
}

function statements(cursor: Cursor): void {
  while (cursor.token.kind !== "remark") {
    statement(cursor);
    if (cursor.token.kind === "end") return;
    if (cursor.at("Colon")) {
      const last = cursor.rpn.at(-1);
      if (last) last.colon = true;
      cursor.advance();
    }
  }
  cursor.emit(cursor.at("Rem") ? REM : APOSTROPHE, cursor.token.text);
}

function statement(cursor: Cursor): void {
  const { word } = cursor.token;
  if (word?.kind !== "command" || cursor.at("Let")) assignment(cursor);
  else if (cursor.at("Print")) printStatement(cursor);
  else if (cursor.at("Input") || cursor.at("InputPrompt")) inputStatement(cursor);
  else cursor.fail(`${word.spelling} is not supported`);
}
