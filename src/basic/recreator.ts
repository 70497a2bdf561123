// Turns RPN back into BASIC source. It works like an RPN evaluator whose stack contains pieces of
// source text instead of values: for `a b +`, the `+` pops "a" and "b" and pushes "a + b".

import { INPUT_BEGIN_PROMPT, PRINT_AND_STAY, REM } from "./codes.js";
import {
  atom,
  binaryOperation,
  type Phrase,
  textOf,
  unaryOperation,
  withKeptParentheses,
} from "./phrase.js";
import type { Rpn, RpnItem } from "./rpn.js";

/** Returns the source of a translated line or expression, with standard spelling and spacing. */
export function recreate(rpn: Rpn): string {
  const recreator = new Recreator();
  for (const item of rpn) recreator.add(item);
  return recreator.finish();
}

class Recreator {
  private readonly stack: Phrase[] = [];
  private line = "";
  /** The text of the current statement so far, without its keyword. */
  private body = "";
  /** The separator to put between `body` and the next item that is appended to it. */
  private separator = " ";

  add(item: RpnItem): void {
    const phrase = this.operand(item);
    if (phrase) this.stack.push(item.parenthesized ? withKeptParentheses(phrase) : phrase);
    else this.statementPart(item);
  }

  finish(): string {
    return this.stack.length > 0 ? textOf(this.pop()) : this.line;
  }

  /**
   * Pops an instruction's operands and returns the text of the resulting expression. Returns
   * undefined if the instruction is part of a statement, and produces no value.
   */
  private operand({ code, text, count }: RpnItem): Phrase | undefined {
    switch (code.role) {
      case "constant":
        return atom(code.type === "string" ? `"${text.replaceAll('"', '""')}"` : text);
      case "name":
        return atom(text);
      case "indexed":
        return atom(`${text}(${this.popList(count)})`);
      case "builtin":
        if (code.type === "none") return undefined;
        return atom(
          code.arity === 0 ? code.spelling : `${code.spelling}${this.popList(code.arity)})`,
        );
      case "unary":
        return unaryOperation(code, this.pop());
      case "binary": {
        const right = this.pop();
        return binaryOperation(this.pop(), code, right);
      }
      case "conversion":
        return this.pop();
      case "parentheses":
        return withKeptParentheses(this.pop());
      default:
        return undefined;
    }
  }

  private statementPart(item: RpnItem): void {
    const { code } = item;
    switch (code.role) {
      case "assign":
      case "assign and keep":
      case "assign list":
        this.assign(item);
        break;
      case "builtin":
        this.append(`${code.spelling}${this.popList(1)})`, "; ");
        break;
      case "print value":
        this.append(this.popList(1), "; ");
        break;
      case "print comma":
        this.body += this.body === "" ? " ," : ",";
        this.separator = " ";
        break;
      case "print":
        this.endStatement(`PRINT${this.body}${code === PRINT_AND_STAY ? ";" : ""}`, item);
        break;
      case "input begin":
        if (code === INPUT_BEGIN_PROMPT) this.append(this.popList(1), item.option ? ", " : "; ");
        break;
      case "input assign":
        this.append(this.popList(1), ", ");
        break;
      case "input":
        this.endStatement(`${code.spelling}${this.body}${item.option ? ";" : ""}`, item);
        break;
      case "remark":
        this.line += this.remarkKeyword(item) + item.text;
        break;
    }
  }

  /**
   * Turns one assignment instruction back into source. A statement may have one such instruction
   * for each target, and they come in right-to-left order. So each target is added to the front of
   * the text.
   */
  private assign(item: RpnItem): void {
    const { role, spelling, arity } = item.code;
    const rest = this.body === "" ? ` = ${this.popList(1)}` : `, ${this.body}`;
    const operands = this.popList(role === "assign list" ? this.stack.length : arity);
    this.body = (spelling ? `${spelling}${operands})` : operands) + rest;
    if (role !== "assign and keep")
      this.endStatement((item.option ? "LET " : "") + this.body, item);
  }

  private remarkKeyword({ code, text }: RpnItem): string {
    if (code === REM) return /^\p{Ll}/u.test(text) ? "rem" : "REM";
    return this.line === "" || this.line.endsWith(" ") ? "'" : " '";
  }

  private append(text: string, nextSeparator: string): void {
    this.body += this.separator + text;
    this.separator = nextSeparator;
  }

  private endStatement(text: string, last: RpnItem): void {
    this.line += last.colon ? `${text}: ` : text;
    this.body = "";
    this.separator = " ";
  }

  private pop(): Phrase {
    const phrase = this.stack.pop();
    if (!phrase) throw new Error("the RPN has an instruction without its operands");
    return phrase;
  }

  private popList(count: number): string {
    let list = textOf(this.pop());
    for (let taken = 1; taken < count; taken++) list = `${textOf(this.pop())}, ${list}`;
    return list;
  }
}
