// Infers a JSON file's formatting (indentation, spacing, Unicode escapes, and which objects and
// arrays go on one line), and prints new values in the same style.

import { usualLineEnding } from "../../../files/line-endings.js";
import { gapBefore, textOf, type Value } from "./tree.js";

/**
 * An array or object with more items than this is printed on one line only if the file already has
 * a similar one on one line under the same key.
 */
const SHORT_LIST = 8;
const NOT_ASCII = /[\x80-\uffff]/g;
const ESCAPED_NOT_ASCII = /\\u(?!00[0-7])/;

/** The position in the file at which a value will be printed. */
export interface Spot {
  /** The indentation of the line on which the value starts. */
  readonly margin: string;
  readonly isInOneLine: boolean;
  /** The value's key or, for an array element, the nearest enclosing key. */
  readonly name: string;
}

export class Style {
  private readonly newline: string;
  private readonly indent: string;
  private readonly escapesUnicode: boolean;
  private colon: string | undefined;
  private comma: string | undefined;
  /** The space just inside the brackets of one-line objects and arrays, as in `{ "a": 1 }`. */
  private readonly paddings = new Map<string, string>();
  /**
   * Whether to print each kind of object or array on one line, going by the first example in the
   * file. For example, `"range": [1, 2]` sets two entries to true. "flat-array" covers any array of
   * scalars, and "flat-array range" covers those under the key `range`.
   */
  private readonly habits = new Map<string, boolean>();
  private readonly containers = new Map<number, Value>();

  /** `margin` is the indentation of the root value. */
  constructor(root: Value, margin: string) {
    const text = textOf(root);
    const [, firstIndent] = /[\r\n]([ \t]*)[^\s\]}]/.exec(text) ?? [];
    this.newline = usualLineEnding(root.source);
    this.indent = firstIndent?.slice(margin.length) ?? "  ";
    this.escapesUnicode = ESCAPED_NOT_ASCII.test(text) && text.search(NOT_ASCII) < 0;
    this.learn(root, "");
  }

  /**
   * Prints a value in the file's style. If the file already contains an equal object or array, its
   * key order and its spelling of numbers and strings are reused. This keeps the diff small when an
   * existing node is wrapped in a new parent.
   */
  print(given: Value, spot: Spot): string {
    const value = this.containers.get(given.identity) ?? given;
    if (value.kind === "scalar") return this.spell(textOf(value));
    const [opener, closer] = value.kind === "object" ? "{}" : "[]";
    if (value.items.length === 0) return `${opener}${closer}`;

    const isInOneLine = spot.isInOneLine || this.goesOnOneLine(value, spot.name);
    const margin = spot.margin + this.indent;
    const items = value.items.map((item) =>
      this.printItem(item, { margin, isInOneLine, name: item.key?.name ?? spot.name }),
    );
    const padding = this.paddings.get(value.kind) ?? "";
    const first = isInOneLine ? padding : this.newline + margin;
    const last = isInOneLine ? padding : this.newline + spot.margin;
    return opener + first + items.join(this.separatorAfter(first)) + last + closer;
  }

  /** Prints an array element, or an object's field together with its key. */
  printItem(item: Value, spot: Spot): string {
    const { key, source } = item;
    const label = key ? this.spell(source.slice(key.start, key.end)) + (this.colon ?? ": ") : "";
    return label + this.print(item, spot);
  }

  /** Returns the separator for a container's items, given the white space before its first item. */
  separatorAfter(space: string): string {
    if (/[\r\n]/.test(space)) return `,${space}`;
    return this.comma ?? (this.colon === ":" ? "," : ", ");
  }

  private goesOnOneLine(value: Value, name: string): boolean {
    const sort = sortOf(value);
    const isShort = isFlat(value) && value.items.length <= SHORT_LIST;
    return this.habits.get(`${sort} ${name}`) ?? (isShort && this.habits.get(sort) === true);
  }

  private spell(token: string): string {
    // A byte that is not valid UTF-8 is stored as a lone surrogate. No JSON escape stands for such
    // a byte, so a token that contains one is left unchanged.
    if (!this.escapesUnicode || !token.isWellFormed()) return token;
    return token.replace(
      NOT_ASCII,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  }

  private learn(value: Value, name: string): void {
    const { kind, source, key, items, identity, isOneLine } = value;
    if (key && this.colon === undefined) {
      const colon = source.slice(key.end, value.start);
      if (/^ ?: ?$/.test(colon)) this.colon = colon;
    }
    if (items.length === 0) return;
    if (!this.containers.has(identity)) this.containers.set(identity, value);
    const sort = sortOf(value);
    for (const habit of [sort, `${sort} ${name}`])
      if (!this.habits.has(habit)) this.habits.set(habit, isOneLine);
    if (isOneLine && !this.paddings.has(kind)) this.paddings.set(kind, gapBefore(value, 0));
    if (isOneLine && items.length > 1) this.comma ??= gapBefore(value, 1);
    for (const item of items) this.learn(item, item.key?.name ?? name);
  }
}

function sortOf(value: Value): string {
  return `${isFlat(value) ? "flat" : "nested"}-${value.kind}`;
}

function isFlat({ items }: Value): boolean {
  return items.every(({ kind }) => kind === "scalar");
}
