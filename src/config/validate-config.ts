// Validates a config. Each check returns undefined, or a description of the problem. Callers
// prepend their own key to the description, so the final message names the full path, as in
// `stages.parse.timeout must be a number of seconds above 0`.

import type { Config } from "../api/config.js";
import {
  type Check,
  type Fields,
  isRecord,
  isString,
  listOf,
  must,
  oneOrMore,
  SETTING_PROBLEMS,
  someText,
} from "../commands/checks.js";
import { commandProblem } from "../commands/script.js";
import { isKnownEncoding } from "../files/encoding.js";
import { reasonOf } from "../files/errors.js";
import { globProblem } from "../files/globs.js";
import { InnerNames } from "../files/inner-names.js";
import { templateProblem } from "../files/template.js";

type Checks = Readonly<Record<string, Check>>;

const isFunction = (value: unknown): boolean => typeof value === "function";

function orFunction(check: Check): Check {
  return (value) => (isFunction(value) ? undefined : check(value));
}

function orFalse(check: Check): Check {
  return (value) => (value === false ? undefined : check(value));
}

function checkKeys(value: Fields, checks: Checks): string | undefined {
  // Only plain objects are checked for unknown keys. A class instance may have other fields.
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
const text = must("a string", isString);
const seconds = must(
  "a number of seconds above 0",
  (value) => typeof value === "number" && value > 0,
);

const glob: Check = (value) => {
  if (!isString(value) || /^!?$/.test(value)) return " must be a glob";
  const problem = globProblem(value);
  return problem && ` is not a valid glob: ${problem}`;
};

const template: Check = (value) => {
  if (!isString(value)) return ' must be a template, such as "{file}.txt"';
  const problem = templateProblem(value);
  return problem && ` ${problem}`;
};

const replacements = listOf(
  "[pattern, replacement] pairs",
  must("a [pattern, replacement] pair", (value) => {
    const [pattern, replacement] = Array.isArray(value) && value.length === 2 ? value : [];
    return (
      (pattern instanceof RegExp || isString(pattern)) &&
      (isString(replacement) || isFunction(replacement))
    );
  }),
);

function formatAmong(names: readonly string[]): Check {
  return (value) => {
    if (isRecord(value) && isFunction(value.read))
      return checkKeys(value, {
        read: callback,
        write: callback,
        normalize: callback,
        exact: flag,
      });
    return must(`one of ${names.join(", ")}, or an object with a read function`, () =>
      names.some((name) => name === value),
    )(value);
  };
}

const templates: Check = (value) => {
  const endings = new Set([value].flat().map((each) => String(each).endsWith("/")));
  const mixed = endings.size > 1 ? " must list either files or folders, and not both" : undefined;
  return oneOrMore(template)(value) ?? mixed;
};

/** Checks one template, or an object that has a template for each output. */
const goldens: Check = (value) => {
  if (!isRecord(value)) return templates(value);
  const named = Object.entries(value).filter(([, each]) => each !== undefined);
  const names = new InnerNames();
  for (const [name, each] of named) {
    const key = /^\w+$/.test(name) ? `.${name}` : `["${name}"]`;
    const problem = templates(each);
    if (problem) return key + problem;
    if (name.endsWith("/") && !isFolder(each))
      return `${key} is a folder, so its template must end in /`;
    try {
      names.add(name.replace(/\/$/, ""));
    } catch (error) {
      return `${key}: this name ${reasonOf(error)}`;
    }
  }
  return named.length > 0 ? undefined : " must name at least one output";
};

function isFolder(templates: unknown): boolean {
  return String([templates].flat()[0]).endsWith("/");
}

const separator = must(
  "a regular expression with a group for the part's name, such as /^-- (.+) --$/m",
  (value) =>
    value instanceof RegExp &&
    (new RegExp(`${value.source}|`, value.flags).exec("")?.length ?? 0) > 1,
);

const ANY_STAGE: Checks = { keepBlankLines: flag, consoleOnly: flag };

const STAGE_KINDS: Readonly<Record<string, Checks>> = {
  run: { run: callback, footer: text, secondView: flag, ...ANY_STAGE },
  open: { open: callback, secondView: flag, ...ANY_STAGE },
  command: { command: orFunction(commandProblem), ...ANY_STAGE },
};

const SUITE_OPTIONS: Checks = {
  files: oneOrMore(glob),
  golden: orFalse(goldens),
  split: separator,
  omit: listOf("names of fields", someText),
  equals: callback,
  setup: commandProblem,
  missing: must('"empty"', (value) => value === "empty"),
  orphans: (value) => (Array.isArray(value) ? listOf("globs", glob)(value) : glob(value)),
  protected: flag,
  normalize: orFunction(must('"json" or a function', (value) => value === "json")),
  timeout: seconds,
  replace: replacements,
  todo: orFunction(listOf("globs, or a function", glob)),
  skip: orFunction(listOf("globs, or a function", glob)),
};

const COMMAND_OPTIONS: Checks = {
  exit: orFunction(SETTING_PROBLEMS.exit),
  env: orFunction(SETTING_PROBLEMS.env),
  cwd: orFunction(SETTING_PROBLEMS.cwd),
  prompt: someText,
  after: text,
  encoding: must(
    'an encoding, such as "windows-1252"',
    (value) => isString(value) && isKnownEncoding(value),
  ),
};

/** Options that need another option. For example, a stage with `format` must also have `files`. */
const NEEDS = {
  format: "files",
  golden: "files",
  missing: "files",
  split: "files",
  after: "prompt",
};
const NOT_WITH_CRAM = ["run", "open", "cwd", "exit", "prompt", "encoding", "split"];
/** Options that exclude others. For example, a stage with `files` cannot also have `footer`. */
const CLASHES = {
  files: ["footer", "secondView", "keepBlankLines", "consoleOnly"],
  format: ["golden", "missing", "orphans"],
};

/**
 * True if the stage's fields, such as `files` and `timeout`, are regtest's options. A stage that is
 * a class instance may have a field such as `timeout` for its own purposes. So its fields are taken
 * as options only if it has a `files` field that holds valid globs.
 */
export function hasOptions(stage: object): boolean {
  const isPlain = stage.constructor === Object || stage.constructor === undefined;
  return isPlain || SUITE_OPTIONS.files?.((stage as Fields).files) === undefined;
}

function checkStage(stage: unknown, formats: readonly string[]): string | undefined {
  if (!isRecord(stage)) return " must be an object with run, open or command";
  const has = (key: string): boolean => stage[key] !== undefined;
  const isCram = stage.format === "cram";
  const [kind = isCram ? "command" : undefined, ...others] = Object.keys(STAGE_KINDS).filter(has);
  const clash = isCram && NOT_WITH_CRAM.find(has);
  if (clash)
    return `.${clash} cannot be used with the cram format, which runs its commands in a shell of its own`;
  if (!kind || others.length > 0) {
    const found = Object.keys(stage).filter(has).join(", ") || "nothing";
    return ` must have exactly one of run, open and command, but has ${found}`;
  }
  if (!hasOptions(stage)) return checkKeys(stage, { ...STAGE_KINDS[kind] });
  const options = { ...SUITE_OPTIONS, format: formatAmong(formats) };
  return (
    checkKeys(stage, {
      ...STAGE_KINDS[kind],
      ...options,
      ...(kind === "command" && COMMAND_OPTIONS),
    }) ?? checkCombination(stage)
  );
}

function checkCombination(stage: Fields): string | undefined {
  const has = (key: string): boolean =>
    stage[key] !== undefined && (stage[key] !== false || key === "golden");
  const needless =
    stage.golden === false && ["missing", "orphans", "normalize", "omit", "equals"].find(has);
  if (needless) return `.${needless} cannot be used with golden: false`;
  for (const [key, needed] of Object.entries(NEEDS))
    if (has(key) && !has(needed)) return `.${key} needs ${needed} too`;
  for (const [key, clashing] of Object.entries(CLASHES)) {
    const other = has(key) && clashing.find(has);
    if (other) return `.${other} cannot be used with ${key}`;
  }
  return has("run") || has("open") ? undefined : checkCommandOutputs(stage);
}

function checkCommandOutputs({ golden, prompt, omit, normalize }: Fields): string | undefined {
  if (omit !== undefined && normalize !== "json")
    return '.omit needs normalize: "json" too, since a command prints text and not values';
  if (!isRecord(golden))
    return isFolder(golden)
      ? `.golden is a folder, so it must say which folder the command leaves in {tmp}, as in { "out/": ${JSON.stringify(golden)} }`
      : undefined;
  if (prompt !== undefined)
    return ".golden cannot be split into outputs, because a stage with a prompt has only one; give it a single golden";
  const stream = ["stdout", "stderr"].find((name) => isFolder(golden[name] ?? golden[`${name}/`]));
  return stream && `.golden.${stream} is a stream, so its template cannot be a folder`;
}

function checkStages(stages: unknown, formats: readonly string[]): string | undefined {
  if (!isRecord(stages) || Object.keys(stages).length === 0)
    return " must be an object with at least one stage";
  const seen = new Map<string, string>();
  for (const [name, stage] of Object.entries(stages)) {
    if (!/^[^./\\][^/\\]*$/.test(name))
      return `["${name}"] cannot be used as the start of a file name; choose a name that is not empty, does not begin with a dot, and has no slash or backslash`;
    const twin = seen.get(name.toLowerCase());
    if (twin) return `.${name} differs from stages.${twin} only by letter case`;
    seen.set(name.toLowerCase(), name);
    const problem = checkStage(stage, formats);
    if (problem) return `.${name}${problem}`;
  }
  return undefined;
}

/**
 * Returns the first problem in the config, or undefined if it is valid. `formats` lists the
 * built-in names that a stage's `format` option accepts.
 */
export function configProblem(config: unknown, formats: readonly string[]): string | undefined {
  if (!isRecord(config))
    return "it must have a default export, an object such as { stages: { ... } }";
  const checks: Record<keyof Config, Check> = {
    stages: (stages) => checkStages(stages, formats),
    replace: replacements,
    exclude: listOf(
      "globs",
      must("a glob", (value) => isString(value) && value !== ""),
    ),
    timeout: seconds,
    setup: commandProblem,
    watch: listOf("globs", glob),
  };
  return checkKeys({ ...config }, checks)?.slice(".".length);
}
