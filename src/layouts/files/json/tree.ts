// Parses JSON into a tree that records each value's position in the text. Equal values are given
// the same number, so that whole subtrees can be compared in one step.

import { createRequire } from "node:module";
import { canonicalNumber } from "../../../changes/json.js";

/**
 * The nesting limit. Comparing very deep JSON overflows the stack, at a depth that can vary from
 * run to run. This limit is well below that depth, so a given text always gets the same result.
 */
const MAX_DEPTH = 500;
/** The limit on values in one tree. Two trees larger than this might not fit in memory. */
const MAX_VALUES = 500_000;

export interface Value {
  readonly kind: "object" | "array" | "scalar";
  /** The whole JSON text. `start` and `end` are offsets into it. */
  readonly source: string;
  readonly start: number;
  readonly end: number;
  readonly isOneLine: boolean;
  /** The value's key, if it is a field of an object. */
  readonly key: Key | undefined;
  readonly items: readonly Value[];
  /** A number shared by equal values, however they are written: `1.0` and `1`, for example. */
  readonly identity: number;
  /**
   * A number shared by values that differ only in the numbers they contain, such as a syntax node
   * before and after its source position changes.
   */
  readonly likeness: number;
}

export interface Key {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

interface Open {
  readonly start: number;
  readonly line: number;
  readonly key: Key | undefined;
  readonly items: Value[];
}

const NO_ITEMS: readonly Value[] = [];

/**
 * Parses JSON texts into trees, in which equal values get the same `identity` number. Such numbers,
 * and `likeness` numbers too, are comparable only if they come from the same reader.
 */
export class TreeReader {
  private readonly numbers = new Map<string, number>();

  /** Values that differ only in the fields that `omit` names are equal. */
  constructor(private readonly omit: readonly string[]) {}

  /** Parses the text. Returns undefined unless it is a single JSON value within the limits. */
  read(source: string): Value | undefined {
    try {
      return this.parse(source);
    } catch (error) {
      if (error instanceof SyntaxError) return undefined;
      throw error;
    }
  }

  private parse(source: string): Value | undefined {
    const { visit }: typeof import("jsonc-parser") = createRequire(import.meta.url)("jsonc-parser");
    const roots: Value[] = [];
    const opened: Open[] = [];
    let key: Key | undefined;
    let count = 0;

    const add = (value: Value): void => {
      if (++count > MAX_VALUES) throw new SyntaxError("too many values");
      (opened.at(-1)?.items ?? roots).push(value);
      key = undefined;
    };
    const open = (start: number, _length: number, line: number): void => {
      if (opened.length === MAX_DEPTH) throw new SyntaxError("nested too deeply");
      opened.push({ start, line, key, items: [] });
      key = undefined;
    };
    const close = (offset: number, _length: number, lastLine: number): void => {
      const { start, line, key, items } = opened.pop() ?? fail();
      const kind = source[start] === "{" ? "object" : "array";
      const identity = this.numberOfAll(kind, items, "identity");
      const likeness = this.numberOfAll(kind, items, "likeness");
      const isOneLine = line === lastLine;
      add({ kind, source, start, end: offset + 1, isOneLine, key, items, identity, likeness });
    };
    const addScalar = (value: unknown, start: number, length: number): void => {
      const end = start + length;
      const isNumber = typeof value === "number";
      const identity = this.numberOf(
        isNumber ? canonicalNumber(source.slice(start, end)) : JSON.stringify(value),
      );
      add({
        kind: "scalar",
        source,
        start,
        end,
        isOneLine: true,
        key,
        items: NO_ITEMS,
        identity,
        likeness: isNumber ? this.numberOf("number") : identity,
      });
    };

    const visitor = {
      onObjectBegin: open,
      onArrayBegin: open,
      onObjectEnd: close,
      onArrayEnd: close,
      onLiteralValue: addScalar,
      onObjectProperty(name: string, start: number, length: number): void {
        key = { name, start, end: start + length };
      },
      onError: fail,
    };
    visit(source, visitor, { disallowComments: true });
    return roots[0];
  }

  /**
   * Computes the `identity` or `likeness` of an object or array from its items. The order of keys
   * is ignored, except among the values of a repeated key.
   */
  private numberOfAll(kind: string, items: Value[], field: "identity" | "likeness"): number {
    const numberOfKey = ({ key }: Value): number => (key ? this.numberOf(`:${key.name}`) : 0);
    const parts = items
      .filter((item) => !isOmitted(item, this.omit))
      .map((item) => [numberOfKey(item), item[field]] as const);
    return this.numberOf(`${kind} ${parts.sort(([a], [b]) => a - b).join()}`);
  }

  private numberOf(description: string): number {
    const number = this.numbers.get(description) ?? this.numbers.size;
    this.numbers.set(description, number);
    return number;
  }
}

export function isOmitted({ key }: Value, omit: readonly string[]): boolean {
  return key !== undefined && omit.includes(key.name);
}

export function textOf({ source, start, end }: Value): string {
  return source.slice(start, end);
}

/**
 * Returns the comma and white space before a container's item (or before the item's key). If
 * `index` is past the last item, returns the white space before the closing bracket.
 */
export function gapBefore({ source, start, end, items }: Value, index: number): string {
  const item = items[index];
  return source.slice(
    items[index - 1]?.end ?? start + 1,
    item ? (item.key ?? item).start : end - 1,
  );
}

function fail(): never {
  throw new SyntaxError("not JSON");
}
