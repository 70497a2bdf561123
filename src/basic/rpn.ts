import type { Code } from "./codes.js";

/** One instruction of a translated line, which is in RPN (reverse Polish notation). */
export interface RpnItem {
  readonly code: Code;
  /** A name or number as it was typed, a string's value, or a remark's text. Otherwise empty. */
  readonly text: string;
  /** The number of subscripts of an array, or of arguments to a user's function. Otherwise 0. */
  readonly count: number;
  /** True if this instruction ends an operand that had redundant parentheses in the source. */
  readonly parenthesized: boolean;
  /**
   * True if the source used a piece of optional syntax. Which piece depends on the instruction:
   *
   * - On an assignment: the keyword `LET`.
   * - On the instruction that begins an INPUT statement: a `,` after the prompt, rather than a `;`.
   * - On the instruction that ends an INPUT statement: a final `;`.
   */
  readonly option: boolean;
  /** True if this instruction ends a statement that is followed by `:`. */
  readonly colon: boolean;
}

export type Rpn = readonly RpnItem[];

/** A mutable `RpnItem`, for use while the line is still being translated. */
export type DraftItem = { -readonly [Key in keyof RpnItem]: RpnItem[Key] };

export function draftItem(code: Code, text = "", count = 0): DraftItem {
  return { code, text, count, parenthesized: false, option: false, colon: false };
}

/** Returns the number of operands that the instruction pops from the stack. */
export function operandCount(item: RpnItem): number {
  return item.code.role === "indexed" ? item.count : item.code.arity;
}
