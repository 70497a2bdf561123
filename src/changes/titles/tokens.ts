// Builds the titles under which a report lists the replacement of one token by another:
//
//     old    new     title
//     .L1    .L7     .L# renumbered
//     7      8       number +1       (see numbers.ts)
//     ^^     ^^^^    run of ^ +2     (two characters longer)
//     f      _f      f → _f          (or `‹it› → _‹it›`, where `‹it›` stands for any word)

import { commonEnds } from "../diff.js";
import {
  DERIVED,
  type Edit,
  FREE,
  type Ladder,
  ladderOf,
  quoting,
  rung,
  shifted,
  single,
  vague,
  WIDER,
} from "../ladder.js";
import type { Atom } from "../tokens.js";
import { isLabel, keyAt } from "../tree.js";
import { numberLadder, slotName } from "./numbers.js";
import { contextOf, GENERIC, labelAt, SIZED_TYPE, type Site, withoutDigits } from "./site.js";

const LONG_WORD = 32;

export function nameChange(
  site: Site,
  old: Atom,
  fresh: Atom,
): Pick<Edit, "ladder" | "isRenumbering"> {
  const serial = serialName(site, old, fresh);
  if (serial) return { ladder: single(`${serial} renumbered`), isRenumbering: true };
  if (isNumeral(old, fresh) && isNumeral(fresh, old))
    return { ladder: numberLadder(site, old, fresh) };

  const [from, to] = [old.text, fresh.text];
  const isPunctuation = old.kind === "punctuation" && fresh.kind === "punctuation";
  if (
    isPunctuation &&
    from[0] === to[0] &&
    (/^[~^]/.test(from) || Math.min(from.length, to.length) > 2)
  )
    return { ladder: shifted(`run of ${from[0]}`, to.length - from.length) };
  return { ladder: wordLadder(site, old, fresh, isPunctuation) };
}

/**
 * Whether `atom` is a number. Hex without `0x` can be all letters, such as `ff`, so that counts too
 * if the token it is compared with, `other`, is a number of the same length.
 */
function isNumeral(atom: Atom, other: Atom): boolean {
  if (atom.kind === "number") return true;
  const { text } = atom;
  return (
    other.kind === "number" &&
    text.length > 1 &&
    text.length === other.text.length &&
    /^[\da-f]+$/i.test(text)
  );
}

function serialName(site: Site, old: Atom, fresh: Atom): string | undefined {
  if (old.kind !== fresh.kind) return undefined;
  if (old.kind === "number") return slotName(site, old);
  const [from, to] = [old.text, fresh.text];
  const name = from.replace(/\d+/g, "#");
  const isSerial =
    old.kind === "word" && /^[^\d]+\d+(\D+\d+)?\D?$/.test(from) && name === to.replace(/\d+/g, "#");
  if (!isSerial || (SIZED_TYPE.test(from) && SIZED_TYPE.test(to))) return undefined;
  const sigil = /[.%$@]/.exec(site.source[old.start - 1] ?? "")?.[0] ?? "";
  return (site.scope.isQuoted ? prefixFor(site, [old, fresh]) : "") + sigil + name;
}

function wordLadder(site: Site, old: Atom, fresh: Atom, isPunctuation: boolean): Ladder {
  const [from, to] = [old.text, fresh.text];
  const label = prefixFor(site, [old, fresh]);
  const context = label ? "" : contextOf(site.source, old.start, old.end, site.scope);
  // A changed name speaks for itself. Punctuation and values such as `true` could mean anything, so
  // the report also says where they are: `+ → - after a`.
  const needsContext = isPunctuation || [from, to].some((text) => GENERIC.test(text));
  const change = `${from} → ${to}`;
  const digitsIn = (text: string): string | undefined => text.match(/\d+/g)?.join();
  const keepsDigits = digitsIn(from) !== undefined && digitsIn(from) === digitsIn(to);
  const isRun =
    isPunctuation && from.length === to.length && /^(.)\1*$/.test(from) && from.length > 2;
  const numbered =
    withoutDigits(from) === withoutDigits(to)
      ? `other numbers in ${withoutDigits(from)}`
      : withoutDigits(change);
  return ladderOf(
    change,
    quoting(label + change + (needsContext ? context : "")),
    keepsDigits && rung(label + change.replace(/\d+/g, "#"), DERIVED),
    (isRun || (isPunctuation && /^[~^]/.test(from) && from.length === to.length)) &&
      rung(`${label}run of ${from[0]} → run of ${to[0]}`, DERIVED),
    ...carryingRules(from, to).map((rule) => quoting(label + rule, DERIVED)),
    quoting(label + change, WIDER),
    // When `f(true)` becomes `f(false)`, the report can say `f: true → false`. A function's name
    // says little about its argument, so also allow plain `true → false`. Do not allow that for a
    // field such as `static: true`, where the key gives the value its meaning.
    keyAt(site.atoms, site.at - 2) === undefined &&
      !site.scope.isQuoted &&
      site.scope.group?.text.endsWith("(") &&
      quoting(change, WIDER),
    !keepsDigits && /\d/.test(change) && rung(label + numbered, FREE),
    (label || context) !== "" &&
      vague(label ? `${label}any other word` : `any other word${context}`, FREE + 2),
  );
}

/**
 * Describes the change from one word to another as a rule that could apply to other words too. A
 * rule changes the letter case, or adds or removes characters at the ends. For example, `f` → `_f`
 * follows the rule `‹it› → _‹it›`, where `‹it›` stands for the word.
 */
function carryingRules(from: string, to: string): string[] {
  const isWord = (text: string): boolean => /^[\p{L}\p{N}_]+$/u.test(text);
  return [
    isWord(from) && to.includes(from) && `‹it› → ${to.replace(from, "‹it›")}`,
    isWord(to) && from.includes(to) && `${from.replace(to, "‹it›")} → ‹it›`,
    to === from.toUpperCase() && "a word in upper case",
    to === from.toLowerCase() && "a word in lower case",
  ].filter((rule) => rule !== false);
}

/**
 * Describes a change inside a long word, or inside a long run of one punctuation character. `gone`
 * and `come` are the parts that were removed and added.
 */
export function partLadder(gone: string, come: string, isRun: boolean): Ladder {
  const change = `…${gone}… → …${come}…`;
  const said = gone && come ? `${gone} → ${come}` : gone ? `removed ${gone}` : `added ${come}`;
  const title = `${said} in a long ${isRun ? "run" : "word"}`;
  return ladderOf(change, rung(title), vague("any other part of a long word", FREE));
}

/**
 * Returns the lengths of the common prefix and suffix of two long words, so that the report can
 * show just the part between. Returns `[0, 0]` if the words are short or have too little in common.
 */
export function sharedEnds(from: string, to: string): [start: number, end: number] {
  const most = Math.min(from.length, to.length);
  if (most < LONG_WORD) return [0, 0];
  const [start, end] = commonEnds(from, to);
  const isWhole =
    from.slice(0, start).isWellFormed() && from.slice(from.length - end).isWellFormed();
  return isWhole && 2 * (start + end) >= most ? [start, end] : [0, 0];
}

/**
 * Returns the key to print before a changed value, or "" if there is none. When `{op: add}` becomes
 * `{op: sub}`, it returns `op: `, and the report says `op: add → sub`.
 *
 * No key is printed for `x` in these two positions:
 *
 * - `Output: x` outside any brackets, where the word before the colon is usually just a heading
 * - `left: (x)`, where `x` is usually the name of a tree node rather than the value of `left`
 *
 * A value such as `true` means nothing alone, so it gets the key even in those positions.
 */
export function prefixFor(site: Site, values: readonly Atom[]): string {
  const { atoms, at, scope } = site;
  const previous = atoms[at - 1];
  let label = scope.isQuoted ? labelAt(site) : scope.depth > 0 ? keyAt(atoms, at - 2) : undefined;
  if (values.some(({ text }) => GENERIC.test(text)))
    label = labelAt(site) ?? (previous && isLabel(previous) ? previous.text : undefined);
  return label === undefined ? "" : `${label}: `;
}
