// Detects missing and extra commas next to list items that were added or removed.
//
// The commas between items belong to no item, so a title such as `added 3` does not show them, and
// accepting that change could accept a wrong comma unseen. This file works out how many commas the
// old text's style calls for, and reports any other number as a change of its own:
//
//     [1, 2]  →  [1, 2, 3]     added 3
//     [1, 2]  →  [1, 2, 3,]    added 3, and also "extra , at the end of a list"

import { keepingLastTwo } from "../plain/memoized.js";
import { type Ladder, single } from "./ladder.js";
import type { Site } from "./titles/site.js";
import type { Atom, Item } from "./tokens.js";
import { keyAt } from "./tree.js";

/** The items between two brackets. */
export interface List {
  readonly source: string;
  readonly items: readonly Item[];
  readonly start: number;
  readonly end: number;
}

/**
 * Whether the text mostly uses trailing commas: a comma at the end of the line before a closing
 * bracket that starts its own line.
 */
export const hasLastCommas = keepingLastTwo((text) => {
  const lastChars = text.match(/[^;([{\s](?=\n\s*[)\]}])/g) ?? [];
  return 2 * lastChars.filter((char) => char === ",").length > lastChars.length;
});

export function countCommas(gap: string): number {
  return gap.includes(",") ? gap.split(",").length - 1 : 0;
}

/**
 * Checks the number of commas before item `at` of the new list, judging by how the old list uses
 * commas. `oldAt` is the same position in the old list. Returns a description such as
 * `missing , between items`, or undefined if the number is right.
 */
export function oddCommas(old: List, oldAt: number, fresh: List, at: number): Ladder | undefined {
  const odd = countCommas(gapBefore(fresh, at)) - dueCommas(old, oldAt, fresh, at);
  if (odd === 0) return undefined;
  const where =
    at === 0
      ? "at the start of a list"
      : at === fresh.items.length
        ? "at the end of a list"
        : "between items";
  return single(`${odd < 0 ? "missing" : "extra"} ${",".repeat(Math.abs(odd))} ${where}`);
}

/**
 * Returns how many commas should come before item `at` of the new list, judging by how the old text
 * uses commas.
 */
function dueCommas(old: List, oldAt: number, fresh: List, at: number): number {
  const [gap, previous, count] = [gapBefore(fresh, at), fresh.items[at - 1], old.items.length];
  if (!previous) return count > 0 && fresh.items.length > 0 ? countCommas(gapBefore(old, 0)) : 0;
  const [isBroken, isStatement] = [gap.includes("\n"), fresh.source[previous.end - 1] === ";"];
  if (isBroken && (isStatement || isMargin(previous, old.items[oldAt] ?? old.items.at(-1))))
    return 0;
  const last = gapBefore(old, count);
  if (at === fresh.items.length)
    return count > 0 && last.includes("\n") === isBroken
      ? countCommas(last)
      : Number(isBroken && hasLastCommas(old.source));
  if (!isBroken) return Number(!isSpaced(old.source, old.items, old.start));
  if (count > 1) return countCommas(gapBefore(old, Math.min(Math.max(oldAt, 1), count - 1)));
  // The old list has fewer than two items, so it does not show how items are separated. Guess: a
  // quoted key suggests JSON, which needs a comma, and a block in braces usually needs none.
  const key = keyAt(previous.atoms, 0);
  if (key !== undefined && previous.atoms[0]?.kind === "string") return 1;
  const isBlock = key === undefined && fresh.source[fresh.end] === "}";
  return Number(last.includes(",") || (!isBlock && old.source.includes(",\n")));
}

/**
 * Whether a line is only the margin of a compiler's code snippet, and so is no list item. `LL | |`
 * is one if `neighbour` is `LL | |   a: i32`, which goes on after the same margin. So is `... |`.
 */
function isMargin({ atoms }: Item, neighbour: Item | undefined): boolean {
  if (atoms.length < 2 || !/^[-+~|│]$/.test(atoms.at(-1)?.text ?? "")) return false;
  const longer = neighbour && neighbour.atoms.length > atoms.length ? neighbour.atoms : [];
  return atoms[0]?.text === "..." || atoms.every(({ shape }, at) => shape === longer[at]?.shape);
}

/**
 * Whether the tokens added at the start or end of a list item look like a separate item whose comma
 * was forgotten, as when `[1, 2]` becomes `[1, 2 3]`.
 */
export function lacksComma(
  { source, atoms, at, scope: { group } }: Site,
  added: readonly Atom[],
): boolean {
  if (!group || (at > 0 && at < atoms.length) || isSpaced(source, group.items, group.inner))
    return false;
  const [left, right] = at === 0 ? [added.at(-1), atoms[0]] : [atoms.at(-1), added[0]];
  if (left?.kind === "punctuation" || right?.kind === "punctuation") return false;
  // A word next to another word may be a modifier and need no comma, like `const` in `const int x`.
  const isModifier = left?.kind === "word" && right?.kind === "word" && atoms.length > 1;
  return !isModifier || keyAt(added, 0) !== undefined;
}

/** Whether the list is separated by spaces instead of commas, like the S-expression `(add 1 2)`. */
function isSpaced(source: string, items: readonly Item[], start: number): boolean {
  if (items.length > 1 && source.slice(items[0]?.end, items[1]?.start).includes(",")) return false;
  const isBare = source[start - 1] === "(" && !/\w/.test(source[start - 2] ?? "");
  const atoms = items[0]?.atoms ?? [];
  const hasNeighbours = atoms.some(
    ({ kind }, at) => at > 0 && kind !== "punctuation" && atoms[at - 1]?.kind !== "punctuation",
  );
  return isBare ? hasNeighbours || !source.includes(",") : hasNeighbours && !source.includes(",");
}

function gapBefore({ source, items, start, end }: List, at: number): string {
  return source.slice(items[at - 1]?.end ?? start, items[at]?.start ?? end);
}
