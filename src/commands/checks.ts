// Validators for values that the user supplies, either in the config or from a config function.

import { commandProblem } from "./script.js";

/**
 * Returns what is wrong with a value, or undefined if it is valid. The text is appended to the name
 * of the config key, as in `exit` + ` must be an exit status`.
 */
export type Check = (value: unknown) => string | undefined;
export type Fields = Readonly<Record<string, unknown>>;

export const isString = (value: unknown): value is string => typeof value === "string";
export const isRecord = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function must(description: string, test: (value: unknown) => boolean): Check {
  return (value) => (test(value) ? undefined : ` must be ${description}`);
}

export function listOf(description: string, check: Check): Check {
  return (value) => {
    if (!Array.isArray(value)) return ` must be a list of ${description}`;
    const index = value.findIndex((item) => check(item) !== undefined);
    return index < 0 ? undefined : `[${index}]${check(value[index])}`;
  };
}

export function oneOrMore(check: Check): Check {
  return (value) => {
    if (!Array.isArray(value)) return check(value);
    return value.length === 0 ? " must not be an empty list" : listOf("", check)(value);
  };
}

export const someText = must(
  "a string that is not empty",
  (value) => isString(value) && value !== "",
);

function isEnvironment(value: unknown): boolean {
  if (!isRecord(value) || value instanceof Promise) return false;
  return Object.values(value).every((each) => isString(each ?? ""));
}

/** Validators for the command settings that a config function may compute for each case. */
export const SETTING_PROBLEMS = {
  command: commandProblem,
  exit: oneOrMore(must("an exit status", (value) => Number.isInteger(value) && Number(value) >= 0)),
  env: must("an object of strings", isEnvironment),
  cwd: someText,
};
