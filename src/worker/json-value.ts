// Any value as indented JSON, with nothing dropped in silence.

import { CaseFault } from "../protocol/faults.js";

/** A value that is nested deeper is looked at with care: it may hold itself. */
const QUICK_DEPTH = 64;

export function jsonOf(value: unknown): string {
  const plain = isPlain(value, QUICK_DEPTH) ? value : toPlain(value, "", "$", new Map());
  return `${JSON.stringify(plain, undefined, 2)}\n`;
}

/** True of most trees, which then need no copy. */
function isPlain(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value !== "object")
    return typeof value === "string" || typeof value === "boolean" || value === undefined;
  if (value === null) return true;
  if (depth === 0 || "toJSON" in value) return false;
  if (Array.isArray(value)) return value.every((item) => isPlain(item, depth - 1));
  if (Object.prototype.toString.call(value) !== "[object Object]") return false;
  for (const key in value) if (!isPlain(value[key as keyof object], depth - 1)) return false;
  return true;
}

/** `open` has the path of each object that this value is inside. */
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
  if (outer) throw new CaseFault("threw", `the value has a cycle: ${path} is ${outer} again`);
  open.set(given, path).set(value, path);
  const items = itemsOf(value);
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
  if (value instanceof ArrayBuffer) return [...new Uint8Array(value)];
  const isList =
    Array.isArray(value) ||
    value instanceof Map ||
    value instanceof Set ||
    ArrayBuffer.isView(value);
  return isList ? Array.from(value as Iterable<unknown>) : undefined;
}

function fieldsOf(value: object): [string, unknown][] {
  const hidden = value instanceof Error ? { name: value.name, message: value.message } : {};
  return [...Object.entries(hidden), ...Object.entries(value)];
}
