// Prints any value as indented JSON, for stages with `normalize: "json"`. `JSON.stringify` silently
// loses data, printing a Map as `{}` and NaN as `null`. Here such values are converted to something
// visible, or else cause an error.

import { types } from "node:util";
import { CaseFault } from "../protocol/faults.js";

export function jsonOf(value: unknown): string {
  return `${JSON.stringify(toPlain(value, "", "$", new Map()), undefined, 2)}\n`;
}

/**
 * Converts a value to plain JSON data. `open` maps each enclosing object to its path, such as
 * `$.body[0]`, so that cycles can be detected and reported.
 */
function toPlain(given: unknown, key: string, path: string, open: Map<unknown, string>): unknown {
  const { toJSON } = Object(given);
  const value: unknown = typeof toJSON === "function" ? toJSON.call(given, key) : given;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "function") return `[function ${value.name}]`;
  if (typeof value === "bigint" || typeof value === "symbol" || value instanceof RegExp)
    return String(value);
  if (typeof value !== "object" || value === null) return value;
  if ([Number, String, Boolean, BigInt].some((box) => value instanceof box))
    return toPlain(value.valueOf(), key, path, open);

  const outer = open.get(given) ?? open.get(value);
  if (outer)
    throw new CaseFault(
      "threw",
      `the value has a cycle: ${path} refers back to ${outer}; remove that reference, or add a toJSON method`,
    );
  open.set(given, path).set(value, path);
  const items = itemsOf(value);
  if (!items && isOpaque(value)) {
    const tag = Object.prototype.toString.call(value).slice("[object ".length, -1);
    const type = tag === "Object" ? value.constructor?.name || tag : tag;
    throw new CaseFault(
      "threw",
      `${path} is of type ${type}, whose contents JSON would not show; await it, convert it to an array, or give it a toJSON method`,
    );
  }
  const plain = items
    ? items.map((item, index) => toPlain(item, String(index), `${path}[${index}]`, open))
    : Object.fromEntries(
        fieldsOf(value).map(([name, field]) => [
          name,
          toPlain(field, name, `${path}.${name}`, open),
        ]),
      );
  open.delete(given);
  open.delete(value);
  return plain;
}

function itemsOf(value: object): unknown[] | undefined {
  if (types.isAnyArrayBuffer(value)) return [...new Uint8Array(value)];
  if (types.isDataView(value))
    return [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)];
  const isList =
    Array.isArray(value) || types.isMap(value) || types.isSet(value) || ArrayBuffer.isView(value);
  return isList ? Array.from(value as Iterable<unknown>) : undefined;
}

/**
 * True if the object has contents that its own properties would not show. Examples are a Promise,
 * an iterator, and a class instance that has only getters.
 */
function isOpaque(value: object): boolean {
  if (types.isPromise(value) || (Symbol.iterator in value && "next" in value)) return true;
  if (value instanceof Error || Object.keys(value).length > 0) return false;
  if (Symbol.toStringTag in value || Symbol.iterator in value || Symbol.asyncIterator in value)
    return true;
  for (const key in value) if (typeof Reflect.get(value, key) !== "function") return true;
  const prototype = Object.getPrototypeOf(value);
  const isRoot = prototype === null || Object.getPrototypeOf(prototype) === null;
  return (
    !isRoot && Object.values(Object.getOwnPropertyDescriptors(prototype)).some(({ get }) => get)
  );
}

function fieldsOf(value: object): [string, unknown][] {
  const hidden =
    value instanceof Error
      ? {
          name: value.name,
          message: value.message,
          cause: value.cause,
          errors: (value as AggregateError).errors,
        }
      : {};
  return [...Object.entries(hidden), ...Object.entries(value)];
}
