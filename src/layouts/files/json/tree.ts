// JSON as a tree that knows where each value stands in its text, and which values are equal.

import { createRequire } from "node:module";
import { canonicalNumber } from "../../../changes/json.js";

/** Well within what the comparison can follow, so that it reads a text alike in every run. */
const MAX_DEPTH = 500;
/** Two larger trees might not fit in the heap. */
const MAX_VALUES = 500_000;

export interface Value {
  readonly kind: "object" | "array" | "scalar";
  /** The whole text that it is a part of. */
  readonly source: string;
  readonly start: number;
  readonly end: number;
  readonly isOneLine: boolean;
  /** Its key, if it is in an object. */
  readonly key: Key | undefined;
  readonly items: readonly Value[];
  /** Equal values have the same, however they are spelt. */
  readonly identity: number;
  /** Values that differ only in their numbers have the same, as a node has after it has moved. */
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

/** The identities and likenesses of the trees that one reader has read can be compared. */
export class TreeReader {
  private readonly numbers = new Map<string, number>();

  /** Undefined unless the text is one JSON value, and is within the limits. */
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

  /** Key order does not count, but for that of a repeated key. */
  private numberOfAll(kind: string, items: Value[], field: "identity" | "likeness"): number {
    const numberOfKey = ({ key }: Value): number => (key ? this.numberOf(`:${key.name}`) : 0);
    const parts = items.map((item) => [numberOfKey(item), item[field]] as const);
    return this.numberOf(`${kind} ${parts.sort(([a], [b]) => a - b).join()}`);
  }

  private numberOf(description: string): number {
    const number = this.numbers.get(description) ?? this.numbers.size;
    this.numbers.set(description, number);
    return number;
  }
}

export function textOf({ source, start, end }: Value): string {
  return source.slice(start, end);
}

/** What stands before an item of a container, and before its key: a comma, and white space. */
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
