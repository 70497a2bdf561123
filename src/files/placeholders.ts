import { dirname } from "node:path";
import { realPath } from "./paths.js";

const known = new Map<string, (text: string) => string>();

/** A function that shows a folder's path as `placeholder`, so that output is the same on every machine. */
export function placeholderFor(folder: string, placeholder: string): (text: string) => string {
  const hide = known.get(folder) ?? hiding(folder, placeholder);
  known.set(folder, hide);
  return hide;
}

export function hiding(folder: string, placeholder: string): (text: string) => string {
  if (dirname(folder) === folder) return (text) => text;
  const spellings = [...new Set([realPath(folder), folder].flatMap(spellingsOf))];
  const choices = spellings.map((path) => path.replace(/[^\w/]/g, "\\$&")).join("|");
  // It is no part of a longer name, though a flag such as `-I`, or a colour's code, may come first.
  const pattern = new RegExp(
    `(?<!(?<!-|\\x1b\\[[\\d;]*)[\\w.])(?:${choices})(?![\\w-]|\\.\\w)`,
    "g",
  );
  return (text) =>
    spellings.some((path) => text.includes(path)) ? text.replace(pattern, placeholder) : text;
}

/** As it is, as JSON has it, and as in a URL. */
function spellingsOf(path: string): string[] {
  const slashed = path.replaceAll("\\", "/");
  return [path, path.replaceAll("\\", "\\\\"), slashed, encodeURI(slashed.toWellFormed())];
}
