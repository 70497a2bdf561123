// Fills in placeholders, such as `{file}` and `{stage}`, in golden paths and commands.

import { posix } from "node:path";
import { escapeRegExp } from "../plain/regexp.js";

export type Values = Readonly<Record<string, string>>;

/**
 * Matches a placeholder, `{name}`, or its escaped form, `{=name}`, which produces the literal text
 * `{name}`. Doubled braces cannot be the escape, because `{{name}}` already produces the value
 * inside braces. Nor can a backslash, which is a path separator on Windows.
 */
const PLACEHOLDER = /\{(=?)(\w+)\}/g;

/** Returns the placeholders' values for a test file. `file` is a relative path that uses `/`. */
export function valuesFor(file: string, stage: string): Values {
  const { dir, name } = posix.parse(file);
  return { file, dir: dir || ".", name, stage, platform: process.platform };
}

/**
 * Replaces the placeholders in a single pass, so braces inside a value are never expanded. Braces
 * that are not a known placeholder are left unchanged.
 */
export function fillIn(template: string, values: Values): string {
  return template.replace(PLACEHOLDER, (whole, isLiteral: string, key: string) => {
    if (!Object.hasOwn(values, key)) return whole;
    return isLiteral ? `{${key}}` : (values[key] ?? whole);
  });
}

/**
 * Validates a template for a golden's path. Returns the problem, if any, as a phrase to follow the
 * setting's name, such as "must name a file".
 */
export function templateProblem(template: string): string | undefined {
  const known = Object.keys(valuesFor("", ""));
  const unknown = template
    .match(/\{[^{}]*\}?|\}/g)
    ?.find((part) => !known.some((key) => part === `{${key}}`));
  if (unknown)
    return `has ${unknown}, which is none of ${known.map((key) => `{${key}}`).join(", ")}`;
  if (template === "") return "must name a file";
  if (/^((\{dir\}|\.\.?)?\/)+$/.test(template))
    return "is a folder that holds the test file or the config, which an update would delete";
  return /^(\.\/)?\{file\}$/.test(template) ? "would be the case's own file" : undefined;
}

/**
 * Returns a regular expression for the golden paths that a template can produce or, for a folder, the
 * paths of the files in it. The groups named
 * `file` and `dir` capture what the first `{file}` and the first `{dir}/` stand for.
 */
export function patternOf(template: string, stage: string): RegExp {
  const holes: Values = {
    "{file}": "(?<file>.+)",
    "{dir}/": "(?<dir>(?:.+/)?)",
    "{dir}": ".+",
    "{name}": "[^/]+",
    "{platform}": "[a-z\\d]+",
  };
  const parts = template
    .replace(/^\.\//, "")
    .replaceAll("{stage}", () => stage)
    .split(/(\{dir\}\/|\{\w+\})/);
  const source = parts.map((part, at) => {
    const hole = holes[part];
    if (hole === undefined) return escapeRegExp(part);
    return parts.indexOf(part) < at ? hole.replace(/\?<\w+>/, "?:") : hole;
  });
  return new RegExp(`^${source.join("")}${template.endsWith("/") ? ".+" : ""}$`, "s");
}
