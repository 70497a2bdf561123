import type { Code } from "./codes.js";

/** One instruction of a translated line. */
export interface RpnItem {
  readonly code: Code;
  /** A name or a number as it was typed, a string's value, or a remark. Otherwise empty. */
  readonly text: string;
  /** How many arguments an array or a user's function has. */
  readonly count: number;
  /** It ends an operand that stood in parentheses which precedence did not need. */
  readonly parenthesized: boolean;
  /** The instruction's one option: `LET`, `Question` or `Keep`. */
  readonly option: boolean;
  /** A `:` follows it. */
  readonly colon: boolean;
}

export type Rpn = readonly RpnItem[];

/** An item that is still being built. */
export type DraftItem = { -readonly [Key in keyof RpnItem]: RpnItem[Key] };

export function draftItem(code: Code, text = "", count = 0): DraftItem {
  return { code, text, count, parenthesized: false, option: false, colon: false };
}

/** How many operands the item takes from the stack. */
export function operandCount(item: RpnItem): number {
  return item.code.role === "indexed" ? item.count : item.code.arity;
}
