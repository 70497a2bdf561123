// Replaces machine-specific folder paths in test output with placeholders, so that a golden is the
// same on every machine. For example, `/home/ann/project/a.c` becomes `{root}/a.c`, where `{root}`
// stands for the folder that contains the config.

import { dirname } from "node:path";
import { groupBy } from "./counting.js";
import { memoized } from "./memoized.js";
import { realPath } from "./paths.js";
import { escapeRegExp } from "./regexp.js";

/**
 * A folder's path, say `/code`, is normally not replaced with a placeholder straight after a
 * letter, digit or dot, because it is then part of another path, such as `src/code`. It is still
 * replaced after these prefixes: a flag (`-I/code`), an ANSI colour code, a backslash escape
 * (`\n/code`) and a URL escape (`%20/code`).
 */
const MAY_PRECEDE = [
  /-[\w.]/,
  /\[[\d;]*[mK]/,
  /\\(?:[abefnrtv]|[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4})/,
  /%[\dA-F]{2}/,
]
  .map(({ source }) => source)
  .join("|");

/**
 * Matches the path of a top-level folder, such as `/code`. Such a short path often occurs by chance
 * in other text. The next two patterns stop it from being replaced with a placeholder in `~/code`,
 * `@/code` or `http://code`, or in a closing tag such as `</code>` or `[/code]`.
 */
const TOP_FOLDER = /^\/[^/]+$/;
const NOT_AFTER_OTHER_PATH = /(?<![~@*)}]|(?<![/\\])\/)/.source;
const TAG_OPENING = /(?<=(?:[<[{]|&lt;|\\u003[cC])\\?)/.source;

const ROOT = "{root}";

/**
 * Returns a function that replaces the path of the config's folder with `{root}`. The function is
 * cached, because the same folder is requested many times.
 */
export const hidingRoot = memoized((root) => hiding(root, ROOT));

/**
 * Returns a function that replaces the path of `folder` with `placeholder` in a text, so that
 * output is the same on every machine.
 */
export function hiding(folder: string, placeholder: string): (text: string) => string {
  if (dirname(folder) === folder) return (text) => text;
  const spellings = allSpellingsOf(folder);
  const path = patternOf(spellings);
  const closingTag = `${TAG_OPENING}${path}(?!\\\\?/)`;
  const guard = TOP_FOLDER.test(folder) ? `${NOT_AFTER_OTHER_PATH}(?!${closingTag})` : "";
  const pattern = new RegExp(guard + path, "g");
  return (text) =>
    spellings.some((path) => text.includes(path)) ? text.replace(pattern, placeholder) : text;
}

/**
 * Returns a regular expression that matches the path of the folder `root`, or its placeholder,
 * `{root}`. It captures the preceding character, the match itself, and the rest of the path (such
 * as `/src/a.c`).
 */
const mentionsOfRoot = memoized((root) => {
  const either = `${escapeRegExp(ROOT)}|${patternOf(allSpellingsOf(root))}`;
  return new RegExp(`(?<=(\\S?))(${either})([\\w./-]*)`, "g");
});

/**
 * Rewrites each mention of the config's folder in `output` to the form that the golden uses: either
 * `{root}` or the literal path.
 *
 * For example, in a checkout at `/app`, the URL `/app/login` looks like a file path, so it has
 * already been turned into `{root}/login` in `output`. If the golden has `/app/login`, this
 * function turns it back, so that the case passes and an update leaves the text unchanged.
 */
export function withRootAsIn(golden: string, output: string, root: string): string {
  const hasPlaceholder = output.includes(ROOT) || golden.includes(ROOT);
  if (!hasPlaceholder || output === golden || dirname(root) === root) return output;
  const pattern = mentionsOfRoot(root);
  const inGolden = groupBy(golden.matchAll(pattern), ([, before, , rest]) => `${before} ${rest}`);
  // The golden may have both `{root}/login` and `/app/login`, where `/app` is the root. So mentions
  // with the same surrounding text are paired in order: the first in the output is written like the
  // first in the golden, and so on. Any extra ones are written like the last in the golden.
  for (const mentions of inGolden.values()) mentions.reverse();
  return output.replace(pattern, (whole, before, own, rest) => {
    const mentions = inGolden.get(`${before} ${rest}`) ?? [];
    const theirs = (mentions.length > 1 ? mentions.pop() : mentions[0])?.[2];
    return theirs && (own === ROOT || theirs === ROOT) ? theirs + rest : whole;
  });
}

/**
 * Returns the source of a regular expression that matches any of a path's spellings, except inside
 * a longer name: `/code` does not match in `/codegen` or `src/code`.
 */
function patternOf(spellings: readonly string[]): string {
  const choices = spellings.map(escapeRegExp).join("|");
  return `(?:(?<![\\w.])|(?<=${MAY_PRECEDE}))(?:${choices})(?![\\w-]|\\.\\w)`;
}

function allSpellingsOf(folder: string): string[] {
  // On macOS, a program may print an accented letter as one code point (NFC) or as two (NFD).
  const paths = [realPath(folder), folder].flatMap((path) => [
    path,
    path.normalize("NFC"),
    path.normalize("NFD"),
  ]);
  return [...new Set([...new Set(paths)].flatMap(spellingsOf))];
}

/**
 * Returns the ways in which a program may print a path: unchanged, escaped for JSON (in three
 * styles), with forward slashes, and encoded for a URL.
 */
function spellingsOf(path: string): string[] {
  const slashed = path.replaceAll("\\", "/");
  const json = JSON.stringify(path).slice(1, -1);
  const ascii = json.replace(
    /[^ -~]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return [
    path,
    json,
    ascii,
    json.replaceAll("/", "\\/"),
    slashed,
    encodeURI(slashed.toWellFormed()),
  ];
}
