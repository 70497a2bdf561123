// How a JSON file is laid out, and new values written to match it.

import { usualLineEnding } from "../../../files/line-endings.js";
import { gapBefore, textOf, type Value } from "./tree.js";

/** With more items, a list goes on one line only if the file has such a list under the same key. */
const SHORT_LIST = 8;
const NOT_ASCII = /[\x80-\uffff]/g;
const ESCAPED_NOT_ASCII = /\\u(?!00[0-7])/;

/** Where a value is to stand. */
export interface Spot {
  /** The indentation of its first line. */
  readonly margin: string;
  readonly isInOneLine: boolean;
  /** The nearest key above it. */
  readonly name: string;
}

export class Style {
  private readonly newline: string;
  private readonly indent: string;
  private readonly escapesUnicode: boolean;
  private colon: string | undefined;
  private comma: string | undefined;
  /** By kind, the space inside the brackets of a container on one line. */
  private readonly paddings = new Map<string, string>();
  /** Whether the first container of each sort is on one line: by sort, and by sort and name. */
  private readonly habits = new Map<string, boolean>();
  private readonly containers = new Map<number, Value>();

  /** `margin` is the root's own. */
  constructor(root: Value, margin: string) {
    const text = textOf(root);
    const [, firstIndent] = /[\r\n]([ \t]*)[^\s\]}]/.exec(text) ?? [];
    this.newline = usualLineEnding(root.source);
    this.indent = firstIndent?.slice(margin.length) ?? "  ";
    this.escapesUnicode = ESCAPED_NOT_ASCII.test(text) && text.search(NOT_ASCII) < 0;
    this.learn(root, "");
  }

  /** What the file holds elsewhere keeps its key order and spelling, as when a node is wrapped. */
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

  /** With its key, if it has one. */
  printItem(item: Value, spot: Spot): string {
    const { key, source } = item;
    const label = key ? this.spell(source.slice(key.start, key.end)) + (this.colon ?? ": ") : "";
    return label + this.print(item, spot);
  }

  /** What goes between the items of a container that has this space before its first. */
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
    // A byte that is not UTF-8 is held as half of a pair, and has no escape.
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
