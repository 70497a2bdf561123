// Prints any value as indented JSON, for stages with `normalize: "json"`. `JSON.stringify` silently
// loses data, printing a Map as `{}` and NaN as `null`. Here such values are converted to something
// visible, or else cause an error.

import { types } from "node:util";
import { memoized } from "../plain/memoized.js";
import { CaseFault } from "../protocol/faults.js";

/** The fields that `omit` names are left out, at any depth. */
export function jsonOf(value: unknown, omit: readonly string[]): string {
  return `${JSON.stringify(toPlain(value, "", "$", { open: new Map(), omit }), undefined, 2)}\n`;
}

interface Walk {
  /** Maps each enclosing object to its path, such as `$.body[0]`, to detect and report cycles. */
  readonly open: Map<unknown, string>;
  readonly omit: readonly string[];
}

/** Converts a value to plain JSON data. */
function toPlain(given: unknown, key: string, path: string, walk: Walk): unknown {
  const { open, omit } = walk;
  const { toJSON } = Object(given);
  const value: unknown = typeof toJSON === "function" ? toJSON.call(given, key) : given;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value === "function") return `[function ${value.name}]`;
  if (typeof value === "bigint" || typeof value === "symbol" || value instanceof RegExp)
    return String(value);
  if (typeof value !== "object" || value === null) return value;
  if ([Number, String, Boolean, BigInt].some((box) => value instanceof box))
    return toPlain(value.valueOf(), key, path, walk);

  const outer = open.get(given) ?? open.get(value);
  if (outer)
    throw new CaseFault(
      "threw",
      `the value has a cycle: ${path} refers back to ${outer}; remove that reference, or add a toJSON method`,
    );
  open.set(given, path).set(value, path);
  const items = itemsOf(value);
  // A `toJSON` may return an object that also shows only through its own `toJSON`.
  const inner = !items && value !== given && showsOnlyAsJson(value) ? value.toJSON(key) : value;
  if (!items && inner === value && isOpaque(value, omit)) {
    throw new CaseFault(
      "threw",
      `${path} is of type ${typeNameOf(value)}, whose contents JSON would not show; ${adviceForOpaque(value)}`,
    );
  }
  let plain: unknown;
  if (inner !== value) plain = toPlain(inner, key, path, walk);
  else if (items)
    plain = items.map((item, index) => toPlain(item, String(index), `${path}[${index}]`, walk));
  else
    plain = Object.fromEntries(
      fieldsOf(value)
        .filter(([name]) => !omit.includes(name))
        .map(([name, field]) => [name, toPlain(field, name, `${path}.${name}`, walk)]),
    );
  open.delete(given);
  open.delete(value);
  return plain;
}

/** Returns the name of an object's class or, if it has none, of its built-in type. */
export function typeNameOf(value: object): string {
  const name = Object.getPrototypeOf(value)?.constructor?.name;
  if (typeof name === "string" && name !== "" && name !== "Object") return name;
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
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
 * an iterator, and a class instance that has only getters, or only `#private` and omitted fields.
 */
export function isOpaque(value: object, omit: readonly string[]): boolean {
  if (types.isPromise(value) || (Symbol.iterator in value && "next" in value)) return true;
  const keys = Object.keys(value);
  if (value instanceof Error || keys.some((key) => !omit.includes(key))) return false;
  if (hasPrivateFields(value)) return true;
  if (keys.length > 0) return false;
  if (Symbol.toStringTag in value || Symbol.iterator in value || Symbol.asyncIterator in value)
    return true;
  for (const key in value) if (typeof Reflect.get(value, key) !== "function") return true;
  const prototype = Object.getPrototypeOf(value);
  const isRoot = prototype === null || Object.getPrototypeOf(prototype) === null;
  return (
    !isRoot && Object.values(Object.getOwnPropertyDescriptors(prototype)).some(({ get }) => get)
  );
}

export function adviceForOpaque(value: object): string {
  return hasPrivateFields(value)
    ? "its fields are all #private or omitted, so give it a toJSON method"
    : "await it, convert it to an array, or give it a toJSON method";
}

/** True if the object has no fields to show, but has a `toJSON` method, as a Date does. */
export function showsOnlyAsJson(value: object): value is { toJSON(key?: string): unknown } {
  return "toJSON" in value && typeof value.toJSON === "function" && fieldsOf(value).length === 0;
}

export function hasPrivateFields(value: object): boolean {
  const type: unknown = Object.getPrototypeOf(value)?.constructor;
  return typeof type === "function" && declaresPrivateFields(type);
}

/** True if a class, or one that it extends, declares a `#private` field. */
const declaresPrivateFields: (type: unknown) => boolean = memoized(
  (type) =>
    typeof type === "function" &&
    (/\bthis\.#|[{;\n]\s*#\w/.test(String(type)) ||
      declaresPrivateFields(Object.getPrototypeOf(type))),
);

export function fieldsOf(value: object): [string, unknown][] {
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
