// Prints any value as indented JSON, for stages with `normalize: "json"`. `JSON.stringify` silently
// loses data, printing a Map as `{}` and NaN as `null`. Here such values are converted to something
// visible, or else cause an error.

import { types } from "node:util";
import { CaseFault } from "../protocol/faults.js";
import {
  adviceForOpaque,
  fieldsOf,
  isOpaque,
  showsOnlyAsJson,
  typeNameOf,
} from "./object-contents.js";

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

function itemsOf(value: object): unknown[] | undefined {
  if (types.isAnyArrayBuffer(value)) return [...new Uint8Array(value)];
  if (types.isDataView(value))
    return [...new Uint8Array(value.buffer, value.byteOffset, value.byteLength)];
  const isList =
    Array.isArray(value) || types.isMap(value) || types.isSet(value) || ArrayBuffer.isView(value);
  return isList ? Array.from(value as Iterable<unknown>) : undefined;
}
