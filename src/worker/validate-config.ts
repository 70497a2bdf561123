import type { Config } from "../api/config.js";

/** What is wrong with a value, as the rest of a sentence that begins with its key. */
type Check = (value: unknown) => string | undefined;

const isFunction = (value: unknown): boolean => typeof value === "function";
const isString = (value: unknown): value is string => typeof value === "string";
const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function must(description: string, test: (value: unknown) => boolean): Check {
  return (value) => (test(value) ? undefined : ` must be ${description}`);
}

function listOf(description: string, check: Check): Check {
  return (value) => {
    if (!Array.isArray(value)) return ` must be a list of ${description}`;
    const index = value.findIndex((item) => check(item) !== undefined);
    return index < 0 ? undefined : `[${index}]${check(value[index])}`;
  };
}

function checkKeys(
  value: Record<string, unknown>,
  checks: Record<string, Check>,
): string | undefined {
  // An instance of a class may keep state of its own.
  const keys = value.constructor === Object ? Object.keys(value) : [];
  const unknown = keys.find((key) => !Object.hasOwn(checks, key));
  if (unknown)
    return `.${unknown} is not a known key; the keys are ${Object.keys(checks).join(", ")}`;
  for (const [key, check] of Object.entries(checks)) {
    const problem = value[key] === undefined ? undefined : check(value[key]);
    if (problem) return `.${key}${problem}`;
  }
  return undefined;
}

const flag = must("true or false", (value) => typeof value === "boolean");
const callback = must("a function", isFunction);
const words = listOf('words, such as ["bc", "-l"]', must("a string", isString));
const anyStage = { keepBlankLines: flag, consoleOnly: flag };

const STAGE_KINDS: Record<string, Record<string, Check>> = {
  run: { run: callback, footer: must("a string", isString), secondView: flag, ...anyStage },
  open: { open: callback, secondView: flag, ...anyStage },
  command: {
    command: (value) =>
      words(value) ?? ((value as string[])[0] ? undefined : " must name a program"),
    ...anyStage,
  },
};

function checkStage(stage: unknown): string | undefined {
  if (!isRecord(stage)) return " must be an object with run, open or command";
  const [kind, ...others] = Object.entries(STAGE_KINDS).filter(([key]) => stage[key] !== undefined);
  if (kind && others.length === 0) return checkKeys(stage, kind[1]);
  const found = Object.keys(stage).filter((key) => stage[key] !== undefined);
  return ` must have exactly one of run, open and command, but has ${found.join(", ") || "nothing"}`;
}

function checkStages(stages: unknown): string | undefined {
  if (!isRecord(stages) || Object.keys(stages).length === 0)
    return " must be an object with at least one stage";
  const seen = new Map<string, string>();
  for (const [name, stage] of Object.entries(stages)) {
    if (!/^[^./\\][^/\\]*$/.test(name))
      return `["${name}"] must be a name that a file's can begin with`;
    const twin = seen.get(name.toLowerCase());
    if (twin) return `.${name} differs from stages.${twin} only by letter case`;
    seen.set(name.toLowerCase(), name);
    const problem = checkStage(stage);
    if (problem) return `.${name}${problem}`;
  }
  return undefined;
}

function isReplacement(value: unknown): boolean {
  if (!Array.isArray(value) || value.length !== 2) return false;
  const [pattern, replacement] = value;
  return (
    (pattern instanceof RegExp || isString(pattern)) &&
    (isString(replacement) || isFunction(replacement))
  );
}

const CONFIG_KEYS: Record<keyof Config, Check> = {
  stages: checkStages,
  replace: listOf(
    "[pattern, replacement] pairs",
    must("a [pattern, replacement] pair", isReplacement),
  ),
  exclude: listOf(
    "globs",
    must("a glob", (value) => isString(value) && value !== ""),
  ),
  timeout: must("a number of seconds above 0", (value) => typeof value === "number" && value > 0),
};

/** What is wrong with a config, naming the key. */
export function configProblem(config: unknown): string | undefined {
  if (!isRecord(config))
    return "it must have a default export, an object such as { stages: { ... } }";
  return checkKeys({ ...config }, CONFIG_KEYS)?.slice(".".length);
}
