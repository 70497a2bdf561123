// The commas between a list's items are in no item, so a title does not show them. Where items come
// or go, the commas beside them must therefore be those that the old text would have had there.

import { keepingLastTwo } from "../files/memoized.js";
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

/** Whether a bracket that closes on a line of its own mostly has a comma before it. */
export const hasLastCommas = keepingLastTwo((text) => {
  const lastChars = text.match(/[^;([{\s](?=\n\s*[)\]}])/g) ?? [];
  return 2 * lastChars.filter((char) => char === ",").length > lastChars.length;
});

export function countCommas(gap: string): number {
  return gap.includes(",") ? gap.split(",").length - 1 : 0;
}

/** The kind of the gap before the new item `at`, if its commas are not like those before the old item `oldAt`. */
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

function dueCommas(old: List, oldAt: number, fresh: List, at: number): number {
  const [gap, previous, count] = [gapBefore(fresh, at), fresh.items[at - 1], old.items.length];
  if (!previous) return count > 0 && fresh.items.length > 0 ? countCommas(gapBefore(old, 0)) : 0;
  const [isBroken, isStatement] = [gap.includes("\n"), fresh.source[previous.end - 1] === ";"];
  if (isStatement && isBroken) return 0;
  const last = gapBefore(old, count);
  if (at === fresh.items.length)
    return count > 0 && last.includes("\n") === isBroken
      ? countCommas(last)
      : Number(isBroken && hasLastCommas(old.source));
  if (!isBroken) return Number(!isSpaced(old.source, old.items, old.start));
  if (count > 1) return countCommas(gapBefore(old, Math.min(Math.max(oldAt, 1), count - 1)));
  // The old list was too short to show its style.
  const key = keyAt(previous.atoms, 0);
  if (key !== undefined && previous.atoms[0]?.kind === "string") return 1;
  const isBlock = key === undefined && fresh.source[fresh.end] === "}";
  return Number(last.includes(",") || (!isBlock && old.source.includes(",\n")));
}

/** Whether atoms that are added to an item would be an item of their own, but for a comma. */
export function lacksComma(
  { source, atoms, at, scope: { group } }: Site,
  added: readonly Atom[],
): boolean {
  if (!group || (at > 0 && at < atoms.length) || isSpaced(source, group.items, group.inner))
    return false;
  const [left, right] = at === 0 ? [added.at(-1), atoms[0]] : [atoms.at(-1), added[0]];
  if (left?.kind === "mark" || right?.kind === "mark") return false;
  // As in `const int x`.
  const isModifier = left?.kind === "word" && right?.kind === "word" && atoms.length > 1;
  return !isModifier || keyAt(added, 0) !== undefined;
}

/** Whether it is a list in which spaces do the work of commas, as in an S-expression. */
function isSpaced(source: string, items: readonly Item[], start: number): boolean {
  if (items.length > 1 && source.slice(items[0]?.end, items[1]?.start).includes(",")) return false;
  const isBare = source[start - 1] === "(" && !/\w/.test(source[start - 2] ?? "");
  const atoms = items[0]?.atoms ?? [];
  const hasNeighbours = atoms.some(
    ({ kind }, at) => at > 0 && kind !== "mark" && atoms[at - 1]?.kind !== "mark",
  );
  return isBare ? hasNeighbours || !source.includes(",") : hasNeighbours && !source.includes(",");
}

function gapBefore({ source, items, start, end }: List, at: number): string {
  return source.slice(items[at - 1]?.end ?? start, items[at]?.start ?? end);
}
