// Builds the titles for a number that has changed. A title is a name for the number followed by the
// amount of the change. For example, `{column: 7}` → `{column: 8}` has these, from exact to
// general:
//
//     column +1
//     column up by any amount
//     column by any amount
//
// The name comes from the number's key, the word before it, the punctuation around it, or its
// position on the line. If the notation has changed too, the title gives both values: `7 → 0x8`.

import { keepingLastTwo } from "../../plain/memoized.js";
import { isHexListing } from "../hex.js";
import {
  ANY_AMOUNT,
  DERIVED,
  FREE,
  type Ladder,
  ladderOf,
  type Rung,
  rung,
  signed,
  WIDER,
} from "../ladder.js";
import type { Atom } from "../tokens.js";
import { keyAt } from "../tree.js";
import { contextOf, labelAt, type Site, withoutDigits } from "./site.js";

const DECIMAL = /^(-?\d+)(?:\.(\d+))?$/;
const BARE_HEX = /^[\da-f]+$/i;
const PADDED_HEX = /\b00\d*[a-f][\da-f]*\b/i;
/** A number further along its line than this many tokens is not treated as being in a table. */
const MAX_COLUMNS = 200;
const ORDINALS = ["first", "second", "third", "fourth", "fifth"];

/**
 * Builds the title for a changed number. `change` is an amount such as ` +1`, and `context` is a
 * phrase that locates the number, such as ` after let`, or "".
 */
type Name = (change: string, context: string) => string;

/**
 * If the number identifies a location instead of a quantity, as in `8(%rbp)`, `[rbp-4]` or `%3`,
 * returns a name for it, such as `#(%rbp)`. Otherwise returns undefined.
 */
export function slotName({ source, atoms, at, scope }: Site, old: Atom): string | undefined {
  const [previous, next] = [atoms[at - 1], atoms[at + 1]];
  if (next?.start === old.end && next.text === "(" && next.end > next.inner)
    return `#${withoutDigits(source.slice(next.start, next.end))}`;
  const base =
    scope.depth === 1 && scope.group?.text === "[" ? scope.group.items[0]?.atoms[0] : undefined;
  // An offset needs a sign or separator after the register: `[rbp-4]` is one, `[line 4]` is not.
  const isOffset =
    base?.kind === "word" && /^\s*[-+,#]/.test(source.slice(base.end, old.start + 1));
  if (isOffset && labelAt({ source, atoms, at, scope }) === undefined) return `[${base.text} #]`;
  return previous?.end === old.start && /^[%!@]$/.test(previous.text)
    ? `${previous.text}#`
    : undefined;
}

export function numberLadder(site: Site, old: Atom, fresh: Atom): Ladder {
  const [amount = "", inHex] = amountsBetween(old.text, fresh.text, site.source);
  const { names, context = "" } = namesOf(site, old);
  const [first] = names;
  const rungsFor = (change: string, heightOf: (n: number) => number): Rung[] =>
    [...names, first].map((name, n) => rung(name(change, n === 0 ? context : ""), heightOf(n)));
  const way = { " +": " up", " -": " down" }[amount.slice(0, 2)];
  return ladderOf(
    amount.replace(/^:? /, ""),
    rung(first(amount, context)),
    inHex !== undefined && rung(first(inHex, context), DERIVED),
    ...rungsFor(amount, () => WIDER),
    ...(way ? rungsFor(way + ANY_AMOUNT, (n) => FREE + n) : []),
    ...rungsFor(ANY_AMOUNT, (n) => FREE + 3 + n),
  );
}

function called(name: string): Name {
  return (change, context) => name + change + context;
}

/**
 * Returns what the report can call a changed number, most specific first: `column` for
 * `{column: 7}`, say. A number with no key or word before it is named by the punctuation that
 * touches it, or by its position.
 */
function namesOf(site: Site, old: Atom): { names: [Name, ...Name[]]; context?: string } {
  const { source, atoms, at, scope } = site;
  const [, extension, line] =
    /\w(\.[a-z]\w*):(\d+:)?$/i.exec(source.slice(Math.max(0, old.start - 24), old.start)) ?? [];
  if (extension) return { names: [called(`${line ? "column" : "line"} number in ${extension}`)] };
  const key = keyAt(atoms, at - 2);
  if (key !== undefined && scope.depth > 0) return { names: [called(key)] };

  const [previous, next] = [atoms[at - 1], atoms[at + 1]];
  const touching = (atom: Atom | undefined): string =>
    atom?.kind === "punctuation" &&
    !atom.delimiter &&
    (atom.end === old.start || atom.start === old.end)
      ? atom.text
      : "";
  const label =
    key ?? (previous?.kind === "word" && !old.startsLine ? previous.text : labelAt(site));
  const column = columnOf(site);
  if (label !== undefined) return { names: [called(label), ...column] };

  const { group, position = 0 } = scope;
  const place =
    atoms.length === 1 && group && group.items.length <= 4 ? ` ${position + 1} in brackets` : "";
  const first = atoms[0]?.kind === "word" && touching(previous) === "$" ? `${atoms[0].text} ` : "";
  const [before, after] = [touching(previous), touching(next)];
  const context = first || place ? "" : contextOf(source, old.start, old.end, scope);
  if (before + after === "") return { names: [called(`number${place}`), ...column], context };
  if (first) return { names: [called(`${first}${before}#${after}`), ...column] };
  const beside = before ? `after ${before}` : `before ${after}`;
  const where = before && after ? `between ${before} and ${after}` : beside;
  const name: Name = (change, context) => `number${change}${context || ` ${where}`}`;
  return { names: [name, ...column], context };
}

/**
 * Names a number by its position on the line, such as `second number of a line`, which suits tables
 * and logs. Returns an empty list if the position means nothing here.
 */
function columnOf({ atoms, at, scope }: Site): Name[] {
  const isLine = scope.depth === 0 || (atoms.length > 1 && atoms[0]?.startsLine);
  if (!isLine || at > MAX_COLUMNS || atoms.length === 1) return [];
  const start = atoms.slice(0, at + 1).findLastIndex(({ startsLine }) => startsLine);
  const numbers = atoms.slice(Math.max(start, 0), at + 1).filter(({ kind }) => kind === "number");
  const [place, ordinal] = [numbers.length, ORDINALS[numbers.length - 1]];
  return [called(ordinal ? `${ordinal} number of a line` : `number in column ${place}`)];
}

const hasPaddedHex = keepingLastTwo((text) => PADDED_HEX.test(text));

/**
 * Describes how a number has changed. This is an amount such as ` +1`, or both values if an amount
 * would hide a change of notation, as in `: 7 → 0x8`.
 *
 * Zero-padded numbers such as `0019` are read as hex if the text has other padded numbers that are
 * clearly hex. If not, they could be either, so the decimal and the hex amount are both returned.
 */
function amountsBetween(from: string, to: string, source: string): string[] {
  const small = Number(to) - Number(from);
  const isPadded = from.length === to.length && /^0\w/.test(from);
  const isListing = isHexListing(source);
  const isHex =
    BARE_HEX.test(from) &&
    BARE_HEX.test(to) &&
    (isListing || isPadded || !(small < Infinity) || from[0] === "0");
  if (isHex && (isListing || from !== "0")) {
    const inHex = BigInt(`0x${to}`) - BigInt(`0x${from}`);
    if (inHex === 0n || (!isListing && isRepadded(from, to))) return [`: ${from} → ${to}`];
    const isSurelyHex =
      isListing || /[a-f]/i.test(from + to) || (from.length > 3 && hasPaddedHex(source));
    return isSurelyHex
      ? [` ${signed(inHex)}`]
      : [` ${signed(BigInt(to) - BigInt(from))}`, ` ${signed(inHex)}`];
  }
  if (small !== 0 && (isRepadded(from, to) || isRespelt(from, to))) return [`: ${from} → ${to}`];
  if (from.length + to.length < 16 && small !== 0 && Number.isInteger(small))
    return [` ${signed(small)}`];
  const exact = differenceOf(from, to);
  if (exact) return [` ${exact}`];
  const [a, b] = [from, to].map((text) => text.replace(/\d+/g, "#"));
  return [small === 0 && a !== b ? `: ${a} → ${b}` : `: ${from} → ${to}`];
}

function isRepadded(from: string, to: string): boolean {
  const digits = [from, to].map((text) => text.replace(/^-?(0x)?/i, ""));
  return digits[0]?.length !== digits[1]?.length && digits.some((text) => /^0\w/.test(text));
}

/**
 * Whether the number's notation has changed, which reporting only `+1` would hide. Examples are 7
 * becoming `0x8`, `8e0` or `8.0`, and 1 becoming `-0`.
 */
function isRespelt(from: string, to: string): boolean {
  const notationOf = (text: string): string =>
    /^-?0([xob])|\d(e)/i.exec(text)?.slice(1).join() ?? "";
  const hasNewPoint = from.includes(".") !== to.includes(".") && /\.0*( |$)/.test(`${from} ${to}`);
  const [lower, upper] = [/[a-f]/, /[A-F]/];
  const isRecased = (a: string, b: string): boolean =>
    lower.test(a) && !upper.test(a) && upper.test(b);
  return (
    notationOf(from) !== notationOf(to) ||
    isRecased(from, to) ||
    isRecased(to, from) ||
    hasNewPoint ||
    to === "-0"
  );
}

/**
 * Returns `to - from` with its sign, computed exactly instead of in floating point. Returns
 * undefined if the difference is 0, or if either number is not plain decimal or `0x` hex.
 */
function differenceOf(from: string, to: string): string | undefined {
  const parts = [from, to].map((text) => DECIMAL.exec(text) ?? /^(0x[\da-f]+)$/i.exec(text));
  if (parts.includes(null)) return undefined;
  const places = Math.max(...parts.map((part) => part?.[2]?.length ?? 0));
  if (places > 0 && /x/i.test(from + to)) return undefined;
  const [a = 0n, b = 0n] = parts.map((part) =>
    BigInt(part?.[1] + (part?.[2] ?? "").padEnd(places, "0")),
  );
  if (a === b) return undefined;
  const digits = String(a < b ? b - a : a - b).padStart(places + 1, "0");
  const fraction = digits.slice(digits.length - places).replace(/0+$/, "");
  return `${a < b ? "+" : "-"}${digits.slice(0, digits.length - places)}${fraction && `.${fraction}`}`;
}
