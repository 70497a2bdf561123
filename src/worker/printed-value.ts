// Prints any value that a stage returns, for its golden:
//
//     Add {
//       "left": 1n,
//       "tags": Set {
//         "constant",
//       },
//     }
//
// The formatter is bundled, so the text does not depend on Node's version. By itself it leaves some
// things out, such as an error's own fields, and a golden would then miss a change in them. The
// plugin below hands it those as ordinary fields.

import { types } from "node:util";
import { format, type NewPlugin } from "@vitest/pretty-format";
import { reasonOf } from "../files/errors.js";
import { CaseFault } from "../protocol/faults.js";
import {
  adviceForOpaque,
  fieldsOf,
  hasPrivateFields,
  isOpaque,
  showsOnlyAsJson,
  typeNameOf,
} from "./object-contents.js";

export function printValue(value: unknown, omit: readonly string[]): string {
  /** The stand-ins that the plugin has made, which the formatter prints in its own way. */
  const standIns = new WeakSet<object>();
  const plugin: NewPlugin = {
    test: (each) => typeof each === "string" || (isComposite(each) && !standIns.has(each)),
    serialize(each, config, indentation, depth, outer, print) {
      // Escaping keeps a string on one line, and tells `"\r"` from `"\n"`.
      if (typeof each === "string") return JSON.stringify(each);
      if (outer.includes(each)) return "[Circular]";
      const [name, standIn] = standInFor(each, omit);
      if (isComposite(standIn)) standIns.add(standIn);
      return name + print(standIn, config, indentation, depth, [...outer, each]);
    },
  };
  const options = { compareKeys: null, printBasicPrototype: false, callToJSON: false };
  try {
    return `${format(value, { ...options, maxOutputLength: Infinity, plugins: [plugin] })}\n`;
  } catch (error) {
    throw new CaseFault("threw", `the value cannot be printed: ${reasonOf(error)}`);
  }
}

function isComposite(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const isBinary = ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value);
  return !isBinary && !types.isDate(value) && !types.isRegExp(value);
}

/** Returns the name of an object's class, and a plain value that has all of the object's contents. */
function standInFor(value: object, omit: readonly string[]): [name: string, standIn: unknown] {
  const type = typeNameOf(value);
  const name = type === "Object" ? "" : `${type} `;
  if (types.isBoxedPrimitive(value)) return [name, value.valueOf()];
  const items = itemsOf(value);
  const { toJSON } = value as { toJSON?: unknown };
  const isHidden = !items && (isOpaque(value, omit) || showsOnlyAsJson(value));
  const usesJson = typeof toJSON === "function" && (isHidden || hasPrivateFields(value));
  if (isHidden && !usesJson)
    throw new Error(`it holds a ${type}, whose contents would not show; ${adviceForOpaque(value)}`);
  const symbols = Object.getOwnPropertySymbols(value).filter((key) =>
    Object.prototype.propertyIsEnumerable.call(value, key),
  );
  const fields = [
    ...fieldsOf(value),
    ...symbols.map((key) => [key, Reflect.get(value, key)] as const),
  ].filter(([key, field]) => {
    if (typeof key === "symbol") return true;
    if (omit.includes(key) || (Array.isArray(value) && /^\d+$/.test(key))) return false;
    // Of an error's inherited fields, leave out those that say nothing.
    const isRedundant =
      field === undefined || (key === "name" && (field === type || field === "Error"));
    return !isRedundant || Object.prototype.propertyIsEnumerable.call(value, key);
  });
  if (usesJson) fields.push(["json", toJSON.call(value)]);
  if (items && fields.length === 0) return [type === typeNameOf(items) ? "" : name, items];
  return [name, Object.fromEntries(items ? [["items", items], ...fields] : fields)];
}

function itemsOf(value: object): object | undefined {
  if (Array.isArray(value)) return Array.from(value);
  if (types.isMap(value)) return new Map(value);
  return types.isSet(value) ? new Set(value) : undefined;
}
