import { dirname } from "node:path";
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

/** For the config's folder, which is asked for again and again. */
export const hidingRoot = memoized((root) => hiding(root, "{root}"));

/** A function that shows a folder's path as `placeholder`, so that output is the same on every machine. */
export function hiding(folder: string, placeholder: string): (text: string) => string {
  if (dirname(folder) === folder) return (text) => text;
  // On macOS, a program may print a path with its accents in either form.
  const paths = [realPath(folder), folder].flatMap((path) => [
    path,
    path.normalize("NFC"),
    path.normalize("NFD"),
  ]);
  const spellings = [...new Set([...new Set(paths)].flatMap(spellingsOf))];
  const choices = spellings.map(escapeRegExp).join("|");
  const pattern = new RegExp(
    `(?:(?<![\\w.])|(?<=${MAY_PRECEDE}))(?:${choices})(?![\\w-]|\\.\\w)`,
    "g",
  );
  return (text) =>
    spellings.some((path) => text.includes(path)) ? text.replace(pattern, placeholder) : text;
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
