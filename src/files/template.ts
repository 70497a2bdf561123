// The placeholders in a golden's path and in a command.

import { posix } from "node:path";
import { escapeRegExp } from "./regexp.js";

export type Values = Readonly<Record<string, string>>;

/** `{=name}` is the text `{name}`. Doubled braces already mean braces around a value, and a backslash is a path's. */
const PLACEHOLDER = /\{(=?)(\w+)\}/g;

/** `file` is relative, with `/` between its parts. */
export function valuesFor(file: string, stage: string): Values {
  const { dir, name } = posix.parse(file);
  return { file, dir: dir || ".", name, stage, platform: process.platform };
}

/** One pass, so that what a value holds is never taken for a placeholder. Other braces stay. */
export function fillIn(template: string, values: Values): string {
  return template.replace(PLACEHOLDER, (whole, isLiteral: string, key: string) => {
    if (!Object.hasOwn(values, key)) return whole;
    return isLiteral ? `{${key}}` : (values[key] ?? whole);
  });
}

/** What is wrong with a golden's template, as the rest of a sentence about it. */
export function templateProblem(template: string): string | undefined {
  const known = Object.keys(valuesFor("", ""));
  const unknown = template
    .match(/\{[^{}]*\}?|\}/g)
    ?.find((part) => !known.some((key) => part === `{${key}}`));
  if (unknown)
    return `has ${unknown}, which is none of ${known.map((key) => `{${key}}`).join(", ")}`;
  if (template === "" || template.endsWith("/")) return "must name a file";
  return /^(\.\/)?\{file\}$/.test(template) ? "would be the case's own file" : undefined;
}

/** It matches the paths that a golden's template can give. A group `file` has the case's, if the template has it. */
export function patternOf(template: string, stage: string): RegExp {
  const holes: Values = {
    "{file}": "(?<file>.+)",
    "{dir}/": "(?:.+/)?",
    "{dir}": ".+",
    "{name}": "[^/]+",
    "{platform}": "[a-z\\d]+",
  };
  const parts = template
    .replace(/^\.\//, "")
    .replaceAll("{stage}", () => stage)
    .split(/(\{dir\}\/|\{\w+\})/);
  const source = parts.map((part, at) =>
    part === "{file}" && parts.indexOf(part) < at ? ".+" : (holes[part] ?? escapeRegExp(part)),
  );
  return new RegExp(`^${source.join("")}$`, "s");
}
