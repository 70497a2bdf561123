// What can be wrong with a command's settings, whether a config gives them or a function returns them.

import { commandProblem } from "./script.js";

/** Each gives the rest of a sentence about the value. */
export const SETTING_PROBLEMS = {
  command: commandProblem,

  exit(value: unknown): string | undefined {
    const statuses: unknown[] = [value].flat();
    if (statuses.length === 0) return " must not be an empty list";
    const index = statuses.findIndex((each) => !Number.isInteger(each) || Number(each) < 0);
    return index < 0
      ? undefined
      : `${Array.isArray(value) ? `[${index}]` : ""} must be an exit status`;
  },

  env(value: unknown): string | undefined {
    const isRecord =
      typeof value === "object" &&
      value !== null &&
      !Array.isArray(value) &&
      !(value instanceof Promise);
    const isSound =
      isRecord && Object.values(value).every((each) => typeof (each ?? "") === "string");
    return isSound ? undefined : " must be an object of strings";
  },

  cwd(value: unknown): string | undefined {
    return typeof value === "string" && value !== ""
      ? undefined
      : " must be a string that is not empty";
  },
};
