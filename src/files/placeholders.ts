// Replaces machine-specific folder paths in test output with placeholders, so that a golden is the
// same on every machine. For example, `/home/ann/project/a.c` becomes `{root}/a.c`, where `{root}`
// stands for the folder that contains the config. If the config is in a subfolder of a repository,
// `{repo}` stands for the top of that repository.

import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { groupBy } from "../plain/counting.js";
import { memoized } from "../plain/memoized.js";
import { escapeRegExp } from "../plain/regexp.js";
import { realPath } from "./paths.js";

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

/** The folders that show where a repository begins. */
const REPOSITORY_FOLDERS = [".git", ".hg", ".jj"];

/** A folder whose path is hidden, and the placeholder that stands for it. */
interface Hidden {
  readonly folder: string;
  readonly placeholder: string;
}

/** Returns the folders to hide for the config in `root`, the innermost first. */
const hiddenAround = memoized((root): Hidden[] => {
  const repository = repositoryAt(root) ?? root;
  const above = repository === root ? [] : [{ folder: repository, placeholder: "{repo}" }];
  return [{ folder: root, placeholder: "{root}" }, ...above];
});

function repositoryAt(folder: string): string | undefined {
  if (REPOSITORY_FOLDERS.some((name) => existsSync(join(folder, name)))) return folder;
  return dirname(folder) === folder ? undefined : repositoryAt(dirname(folder));
}

/**
 * Returns a function that replaces the path of the config's folder with `{root}`, and that of the
 * repository around it with `{repo}`.
 */
export const hidingRoot = memoized((root) => {
  const steps = hiddenAround(root).map(({ folder, placeholder }) => hiding(folder, placeholder));
  return (text: string): string => steps.reduce((hidden, hide) => hide(hidden), text);
});

/** Undoes `hidingRoot`: turns `{root}` and `{repo}` back into this machine's paths. */
export function withPathsRestored(text: string, root: string): string {
  return hiddenAround(root).reduce(
    (shown, { folder, placeholder }) => shown.replaceAll(placeholder, () => folder),
    text,
  );
}

/** True if a hidden path is as short as `/app`, so that other text often looks just like it. */
export function hidesTopFolder(root: string): boolean {
  return hiddenAround(root).some(({ folder }) => TOP_FOLDER.test(folder));
}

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
  // Most texts mention no path. If every spelling has the folder's name, one search shows that.
  const name = basename(folder);
  const clues = spellings.every((path) => path.includes(name)) ? [name] : spellings;
  return (text) =>
    clues.some((clue) => text.includes(clue)) ? text.replace(pattern, placeholder) : text;
}

/**
 * Returns a regular expression that matches the path of a hidden folder, or its placeholder. It
 * captures the preceding character, the match itself, and the rest of the path (such as
 * `/src/a.c`).
 */
const mentionsOf = memoized(({ folder, placeholder }: Hidden) => {
  const either = `${escapeRegExp(placeholder)}|${patternOf(allSpellingsOf(folder))}`;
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
  return hiddenAround(root).reduce((text, hidden) => withPathAsIn(golden, text, hidden), output);
}

function withPathAsIn(golden: string, output: string, hidden: Hidden): string {
  const { folder, placeholder } = hidden;
  const hasPlaceholder = output.includes(placeholder) || golden.includes(placeholder);
  if (!hasPlaceholder || output === golden || dirname(folder) === folder) return output;
  const pattern = mentionsOf(hidden);
  const inGolden = groupBy(golden.matchAll(pattern), ([, before, , rest]) => `${before} ${rest}`);
  // The golden may have both `{root}/login` and `/app/login`, where `/app` is the root. So mentions
  // with the same surrounding text are paired in order: the first in the output is written like the
  // first in the golden, and so on. Any extra ones are written like the last in the golden.
  for (const mentions of inGolden.values()) mentions.reverse();
  return output.replace(pattern, (whole, before, own, rest) => {
    const mentions = inGolden.get(`${before} ${rest}`) ?? [];
    const theirs = (mentions.length > 1 ? mentions.pop() : mentions[0])?.[2];
    return theirs && (own === placeholder || theirs === placeholder) ? theirs + rest : whole;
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
