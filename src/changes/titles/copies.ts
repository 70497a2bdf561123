// Detects new text that is a copy of nearby old text, or of the case's path. In the description of
// the edit, the copy is replaced by a placeholder that says where it came from. For example:
//
//     {name: "x"}  →  {name: "x", raw: "x"}    added field raw: ‹name›
//
// Edits with different values can then be reported as one kind of change, without hiding a wrong
// value: one that was not copied from `name` would be reported as a different kind of change.

import { escapeRegExp } from "../../plain/regexp.js";
import type { Atom, Item } from "../tokens.js";
import { keyAt } from "../tree.js";
import { GENERIC, withoutDigits } from "./site.js";

const MOST_COPIES = 4;
const MOST_ITEMS = 40;
const LINE_REACH = 300;
/** Matches the contents of a quoted string, a number, or a name (which may contain `-`). */
const NAME = /(?<=")[^"\s\\][^"\\\n]*(?=")|[\p{L}\p{N}_]+(?:-[\p{L}\p{N}_]+)*/gu;
const WORD = /[\p{L}\p{N}_]+(?:-[\p{L}\p{N}_]+)*/gu;

/**
 * Looks for a new field's value among the fields next to it, and those nested up to two levels
 * inside them. Returns placeholders that name the fields with the same value, such as `‹name›` or
 * `‹id.name›`.
 */
export function copiesOfField(source: string, value: string, siblings: readonly Item[]): string[] {
  if (GENERIC.test(value) || value.length < 1 || /^[[{(]\s*[\]})]$/.test(value)) return [];
  const copies: string[] = [];
  const quote = /^["']/.exec(value)?.[0] ?? "";
  const inner = value.slice(quote.length, value.length - quote.length);
  const compare = (atom: Atom, path: string): void => {
    const size = atom.end - atom.start;
    if (
      atom.kind === "group"
        ? value[0] !== atom.text[0] || size > 40 * value.length
        : size > value.length + 8
    )
      return;
    // The `n` of a BigInt such as `12n` is a token of its own, but is part of the value.
    const isBigInt =
      atom.kind === "number" && source[atom.end] === "n" && !/\w/.test(source[atom.end + 1] ?? "");
    const text = source.slice(atom.start, atom.end + Number(isBigInt));
    if (text === value || (atom.kind === "group" && bare(text) === bare(value)))
      copies.push(`‹${path}›`);
    else if (quote && text.replace(/^["']?(\\?["'])?|(\\?["'])?["']?$/g, "") === inner)
      copies.push(`${quote}‹${path}›${quote}`);
  };
  let level = [{ items: siblings, prefix: "" }];
  for (let depth = 0; depth < 3 && copies.length < MOST_COPIES; depth++) {
    level = level.slice(0, MOST_ITEMS).flatMap(({ items, prefix }) =>
      items.slice(0, MOST_ITEMS).flatMap(({ atoms }, index) => {
        const key = keyAt(atoms, 0);
        const atom = atoms[key === undefined ? 0 : 2];
        const path = key === undefined ? `${prefix}[${index}]` : `${prefix}${prefix && "."}${key}`;
        if (atom && (key !== undefined || prefix !== "")) compare(atom, path);
        return atom?.kind === "group" ? { items: atom.items, prefix: path } : [];
      }),
    );
  }
  return copies.slice(0, MOST_COPIES);
}

/**
 * Detects names in the added `text` that were copied from the old lines around `offset`. Returns
 * variants of `text` in which a placeholder says where a name came from.
 *
 * For example, suppose that `free x` is added below `let x`. The `x` is the word after `let` on the
 * line above, so the variant is `free ‹after let above›`.
 *
 * Up to `MOST_COPIES` variants replace one name each, and another replaces all the names. One more
 * replaces the case's folder and file name, if `text` contains either.
 */
export function copiesOfNames(
  source: string,
  offset: number,
  startsLine: boolean,
  text: string,
  path: string | undefined,
): string[] {
  const names = [...new Set([...(text.match(NAME) ?? []), ...(text.match(WORD) ?? [])])];
  if (names.length === 0) return copiesOfPath(text, path);
  const places = new Map<string, string>();
  for (const [line, where] of linesAround(source, offset, startsLine)) {
    const spelt = spelling(line);
    if (!names.some((name) => spelt.includes(spelling(name)))) continue;
    const seen = new Map<string, number>();
    for (const pattern of [WORD, NAME]) {
      for (const { 0: name, index } of line.matchAll(pattern)) {
        const lead = withoutDigits(
          /(?:[\p{L}_]+|^)[^\p{L}_]*$/u.exec(line.slice(Math.max(0, index - 40), index))?.[0] ?? "",
        )
          .trim()
          .replace(/\s+/g, " ");
        const nth = (seen.get(lead) ?? 0) + 1;
        if (places.has(spelling(name)) && pattern === NAME) continue;
        seen.set(lead, nth);
        const place = `‹${lead ? `after ${lead}` : "first"}${nth > 1 ? ` (${nth})` : ""}${where}›`;
        if (!places.has(spelling(name)) && !GENERIC.test(name)) places.set(spelling(name), place);
      }
    }
  }
  const copied = names
    .filter((name) => places.has(spelling(name)))
    .sort((a, b) => b.length - a.length);
  const replacing = (some: readonly string[]): string => {
    const put = (name: string): string =>
      some.includes(name) ? `\0${some.indexOf(name)}\0` : name;
    return text
      .replace(NAME, (name) => (some.includes(name) ? put(name) : name.replace(WORD, put)))
      .replace(/\0(\d+)\0/g, (_, at) => places.get(spelling(some[at] ?? "")) ?? "");
  };
  const singles = copied.slice(0, MOST_COPIES).map((name) => replacing([name]));
  return [
    ...copiesOfPath(text, path),
    ...singles,
    ...(copied.length > 1 ? [replacing(copied)] : []),
  ];
}

/**
 * Replaces the case's folder in `text` by `‹its folder›`, and its file name by `‹its name›`.
 * Returns the result as a one-element list, or an empty list if nothing was replaced.
 *
 * The folder `a/b/c` is also recognised as `b/c` or `c`, which is how it appears when the tests are
 * run from `a` or `a/b`.
 */
function copiesOfPath(text: string, path: string | undefined): string[] {
  const folders = path?.split("/") ?? [];
  const [name = ""] = folders.pop()?.split(".") ?? [];
  const whole = (part: string): RegExp =>
    new RegExp(`(?<![\\w-])${escapeRegExp(part)}(?![\\w-])`, "g");
  const folder = folders
    .map((_, at) => folders.slice(at).join("/"))
    .find((part) => text.includes(part) && whole(part).test(text));
  let copy = folder ? text.replace(whole(folder), "‹its folder›") : text;
  if (name && copy.includes(name)) copy = copy.replace(whole(name), "‹its name›");
  return copy === text ? [] : [copy];
}

/**
 * Returns the line at `offset` and the nearest non-blank lines above and below it, each labelled
 * "", " above" or " below". If a whole line is being inserted at `offset`, only the lines above and
 * below are returned.
 */
function linesAround(
  source: string,
  offset: number,
  startsLine: boolean,
): [line: string, where: string][] {
  const before = source.slice(Math.max(0, offset - LINE_REACH), offset).split("\n");
  const after = source.slice(offset, offset + LINE_REACH).split("\n");
  const [head = "", tail = ""] = [before.pop(), after.shift()];
  const above = before.findLast((line) => line.trim()) ?? "";
  const below = after.find((line) => line.trim()) ?? "";
  if (startsLine && tail.trim() === "")
    return [
      [head.trim() ? head : above, " above"],
      [below, " below"],
    ];
  return [
    [head + tail, ""],
    [above, " above"],
    [below, " below"],
  ];
}

function spelling(name: string): string {
  return name.replaceAll("-", "_");
}

function bare(text: string): string {
  return text.replace(/"[^"\n]*"|\s+|,(?=\s*[\]})])/g, (part) => (part[0] === '"' ? part : ""));
}
