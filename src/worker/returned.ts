// Interprets what a stage's function returns: text, bytes, any other value, or an object that has
// several of those as its outputs.

import { types } from "node:util";
import type { Printout } from "../api/stage.js";
import { reasonOf } from "../files/errors.js";
import { FolderSize } from "../files/folder-contents.js";
import { InnerNames } from "../files/inner-names.js";
import { CaseFault } from "../protocol/faults.js";
import type { Content } from "../protocol/named-outputs.js";
import type { StageInfo } from "../protocol/stage-info.js";
import { jsonOf } from "./json-value.js";
import { printValue } from "./printed-value.js";

const PRINTOUT_KEYS = new Set(["text", "out", "echo", "quiet"]);

/** An object with any other key is a value to print, since a token often has a `text` too. */
export function isPrintout(value: unknown): value is Printout {
  if (!isPlainObject(value) || typeof (value as Printout).text !== "string") return false;
  for (const key in value) if (!PRINTOUT_KEYS.has(key)) return false;
  return true;
}

export function isBytes(value: unknown): value is Uint8Array | ArrayBuffer {
  return types.isUint8Array(value) || types.isArrayBuffer(value);
}

export function textOfValue(value: unknown, { normalizesJson, omit }: StageInfo): string {
  if (typeof value === "string") return value;
  if (value === undefined)
    throw new CaseFault(
      "threw",
      "the stage returned undefined; return its output, or null if it has none",
    );
  return normalizesJson ? jsonOf(value, omit) : printValue(value, omit);
}

/** Bytes are copied, because a core may reuse its buffer for the next case. */
export function contentOf(value: unknown, stage: StageInfo): Content {
  return isBytes(value) ? new Uint8Array(new Uint8Array(value)) : textOfValue(value, stage);
}

/**
 * Returns the outputs of a stage that has a golden for each, or whose golden is a folder. An output
 * that is `undefined` or `null` was not produced.
 */
export function outputsIn(returned: unknown, stage: StageInfo): Map<string, Content> {
  const { goldens } = stage;
  const names = goldens.map(({ output }) => output);
  const given =
    names[0] === ""
      ? [["", returned] as const]
      : entriesOf(returned, `an object with the outputs ${names.join(", ")}`);
  const outputs = new Map<string, Content>();
  for (const [name, value] of given) {
    const golden = goldens.find(({ output }) => output === name);
    if (!golden)
      throw new CaseFault(
        "threw",
        `the output "${name}" has no golden, so it would go unchecked; add it to the stage's golden, which has ${names.join(", ")}`,
      );
    if (!golden.isFolder) outputs.set(name, contentOf(value, stage));
    else
      for (const [file, content] of filesOf(value, name, stage))
        outputs.set(`${name}/${file}`, content);
  }
  return outputs;
}

function filesOf(folder: unknown, output: string, stage: StageInfo): [string, Content][] {
  const [names, size] = [new InnerNames(), new FolderSize()];
  const what = output === "" ? "the returned folder" : `the folder "${output}"`;
  const attempt = <T>(step: () => T, problem: string): T => {
    try {
      return step();
    } catch (error) {
      throw new CaseFault("threw", `${problem} ${reasonOf(error)}`);
    }
  };
  return entriesOf(folder, `${what} as an object, from each file's name to its contents`).map(
    ([name, value]) => {
      const content = contentOf(value, stage);
      attempt(() => size.add(content.length), `${what} is too large:`);
      return [attempt(() => names.add(name), `the name "${name}" in ${what}`), content];
    },
  );
}

function entriesOf(value: unknown, wanted: string): (readonly [string, unknown])[] {
  const isObject =
    typeof value === "object" && value !== null && !Array.isArray(value) && !isBytes(value);
  const entries = !isObject ? [] : types.isMap(value) ? [...value] : Object.entries(value);
  // A Promise or an error has no fields, and must not be taken to mean that there are no outputs.
  const isUnreadable = entries.length === 0 && !isPlainObject(value) && !types.isMap(value);
  if (isUnreadable || types.isNativeError(value))
    throw new CaseFault("threw", `the stage must return ${wanted}`);
  return entries.flatMap(([name, each]) =>
    each === undefined || each === null ? [] : [[String(name), each] as const],
  );
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
