// Finds what an object holds, and whether any of that would be hidden when it is printed. A golden
// cannot catch a change in contents that it does not show.

import { types } from "node:util";
import { memoized } from "../plain/memoized.js";

/** Returns the name of an object's class or, if it has none, of its built-in type. */
export function typeNameOf(value: object): string {
  const name = Object.getPrototypeOf(value)?.constructor?.name;
  if (typeof name === "string" && name !== "" && name !== "Object") return name;
  return Object.prototype.toString.call(value).slice("[object ".length, -1);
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
