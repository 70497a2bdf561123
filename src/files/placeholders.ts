// Writes the paths of this machine's folders as placeholders, such as `{root}`, in outputs.

import { dirname } from "node:path";
import { groupBy } from "./counting.js";
import { memoized } from "./memoized.js";
import { realPath } from "./paths.js";
import { escapeRegExp } from "./regexp.js";

/** A path is no part of a longer name. But a flag such as `-I` may come first, or a colour's code, or an escape. */
const MAY_PRECEDE = [
  /-[\w.]/,
  /\[[\d;]*[mK]/,
  /\\(?:[abefnrtv]|[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4})/,
  /%[\dA-F]{2}/,
]
  .map(({ source }) => source)
  .join("|");

/**
 * The path of a folder at the top of the disk, such as `/code`, is also common in other text. It is
 * no path in `~/code`, `@/code` or `http://code`, nor in a closing tag such as `</code>` or `[/code]`.
 */
const TOP_FOLDER = /^\/[^/]+$/;
const NOT_AFTER_OTHER_PATH = /(?<![~@*)}]|(?<![/\\])\/)/.source;
const TAG_OPENING = /(?<=(?:[<[{]|&lt;|\\u003[cC])\\?)/.source;

const ROOT = "{root}";

/** For the config's folder, which is asked for again and again. */
export const hidingRoot = memoized((root) => hiding(root, ROOT));

/** A function that shows a folder's path as `placeholder`, so that output is the same on every machine. */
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

/** Matches `{root}` or the folder's path, with the character before it and the rest of the path after it. */
const mentionsOfRoot = memoized((root) => {
  const either = `${escapeRegExp(ROOT)}|${patternOf(allSpellingsOf(root))}`;
  return new RegExp(`(?<=(\\S?))(${either})([\\w./-]*)`, "g");
});

/**
 * Spells the config's folder in an output as the golden spells it. In a checkout at `/app`, nothing
 * tells the URL `/app/login` from a path, so the output has `{root}/login`. If the golden has
 * `/app/login`, that is put back, so that the case passes and an update keeps the text.
 */
export function withRootAsIn(golden: string, output: string, root: string): string {
  const hasPlaceholder = output.includes(ROOT) || golden.includes(ROOT);
  if (!hasPlaceholder || output === golden || dirname(root) === root) return output;
  const pattern = mentionsOfRoot(root);
  const inGolden = groupBy(golden.matchAll(pattern), ([, before, , rest]) => `${before} ${rest}`);
  // Mentions with the same surroundings are paired in order. The golden's last serves for any more.
  for (const mentions of inGolden.values()) mentions.reverse();
  return output.replace(pattern, (whole, before, own, rest) => {
    const mentions = inGolden.get(`${before} ${rest}`) ?? [];
    const theirs = (mentions.length > 1 ? mentions.pop() : mentions[0])?.[2];
    return theirs && (own === ROOT || theirs === ROOT) ? theirs + rest : whole;
  });
}

/** The source of a regex for any of a path's spellings, where that is no part of a longer name. */
function patternOf(spellings: readonly string[]): string {
  const choices = spellings.map(escapeRegExp).join("|");
  return `(?:(?<![\\w.])|(?<=${MAY_PRECEDE}))(?:${choices})(?![\\w-]|\\.\\w)`;
}

function allSpellingsOf(folder: string): string[] {
  // On macOS, a program may print a path with its accents in either form.
  const paths = [realPath(folder), folder].flatMap((path) => [
    path,
    path.normalize("NFC"),
    path.normalize("NFD"),
  ]);
  return [...new Set([...new Set(paths)].flatMap(spellingsOf))];
}

/** As it is, as JSON has it in its several styles, and as in a URL. */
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
