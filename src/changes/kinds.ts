// What to call an edit. Its title is its kind, so a title leaves out all that may differ between
// two instances of one change, and keeps all that would make them two changes.

import { hashOf } from "../files/hash.js";
import type { Atom } from "./tokens.js";
import { isLabel, keyAt } from "./tree.js";

/** Values that say nothing without their key. */
const GENERIC = /^(true|false|null|none|nil|undefined|yes|no|on|off)$/i;
/** The digits in these are a width, and no serial number. */
const SIZED_TYPE = /^([iuf]|.*int|.*float)(8|16|32|64|128)(_t)?$/i;
const LONG_WORD = 32;

/** Where an atom stands. */
export interface Site {
  readonly source: string;
  readonly atoms: readonly Atom[];
  readonly at: number;
  readonly scope: Scope;
}

/** What an item is inside of. */
export interface Scope {
  readonly depth: number;
  /** The key of the group or the string, or its name. */
  readonly label?: string;
  readonly group?: Atom;
  /** The item's place in the group. */
  readonly position?: number;
  readonly isQuoted?: boolean;
}

export interface Naming {
  readonly title: string;
  /** It is a serial number that changes, as in a label or a stack slot. */
  readonly isRenumbering?: boolean;
}

export function idOf(title: string): string {
  return (hashOf(title) * 16 + (hashOf(title, 1) >>> 28)).toString(36).padStart(7, "0");
}

export function signed(delta: number | bigint): string {
  return delta < 0 ? String(delta) : `+${delta}`;
}

/** The key whose value this is. */
export function labelAt({ atoms, at, scope }: Site): string | undefined {
  return keyAt(atoms, at - 2) ?? (atoms.length === 1 || scope.isQuoted ? scope.label : undefined);
}

/** One token has become another. */
export function nameChange(site: Site, old: Atom, fresh: Atom): Naming {
  if (old.kind === "number" && fresh.kind === "number") return nameNumber(site, old, fresh);
  const [from, to] = [old.text, fresh.text];
  const label = prefixFor(site, [old, fresh]);
  if (old.kind === "word" && fresh.kind === "word" && isSerial(from, to)) {
    const sigil = /[.%$@]/.exec(site.source[old.start - 1] ?? "")?.[0] ?? "";
    return {
      title: `${site.scope.isQuoted ? label : ""}${sigil}${withoutDigits(from)} renumbered`,
      isRenumbering: true,
    };
  }
  if (
    old.kind === "mark" &&
    from[0] === to[0] &&
    (/^[~^]/.test(from) || Math.min(from.length, to.length) > 2)
  )
    return { title: `run of ${from[0]} ${signed(to.length - from.length)}` };
  const keepsDigits =
    old.kind !== "number" &&
    fresh.kind !== "number" &&
    from.replace(/\D/g, "") !== to.replace(/\D/g, "");
  return {
    title:
      label + (keepsDigits ? `${from} → ${to}` : `${withoutDigits(from)} → ${withoutDigits(to)}`),
  };
}

/** Of two long words, how much is the same at the start and at the end. */
export function sharedEnds(from: string, to: string): [start: number, end: number] {
  if (Math.min(from.length, to.length) < LONG_WORD) return [0, 0];
  let [start, end] = [0, 0];
  const most = Math.min(from.length, to.length);
  while (start < most && from[start] === to[start]) start++;
  while (start + end < most && from.at(-1 - end) === to.at(-1 - end)) end++;
  return from.slice(0, start).isWellFormed() && from.slice(from.length - end).isWellFormed()
    ? [start, end]
    : [0, 0];
}

function isSerial(from: string, to: string): boolean {
  const isName = /^[^\d]+\d+(\D+\d+)?\D?$/.test(from) && withoutDigits(from) === withoutDigits(to);
  return isName && !(SIZED_TYPE.test(from) && SIZED_TYPE.test(to));
}

function nameNumber(site: Site, old: Atom, fresh: Atom): Naming {
  const { source, atoms, at, scope } = site;
  const [previous, next] = [atoms[at - 1], atoms[at + 1]];
  const touching = (atom: Atom | undefined): string =>
    atom?.kind === "mark" && !atom.delimiter && (atom.end === old.start || atom.start === old.end)
      ? atom.text
      : "";
  const label = labelAt(site);

  if (next?.start === old.end && next.text === "(")
    return {
      title: `#${withoutDigits(source.slice(next.start, next.end))} renumbered`,
      isRenumbering: true,
    };
  const base =
    scope.depth === 1 && scope.group?.text === "[" ? scope.group.items[0]?.atoms[0] : undefined;
  if (label === undefined && base?.kind === "word")
    return { title: `[${base.text} #] renumbered`, isRenumbering: true };
  if (/^[%!@]$/.test(touching(previous)))
    return { title: `${previous?.text}# renumbered`, isRenumbering: true };

  const place =
    atoms.length === 1 && scope.group && scope.group.items.length <= 4
      ? ` ${(scope.position ?? 0) + 1} in brackets`
      : "";
  const first = atoms[0]?.kind === "word" && touching(previous) === "$" ? `${atoms[0].text} ` : "";
  const pattern =
    touching(previous) + touching(next)
      ? `${first}${touching(previous)}#${touching(next)}`
      : `number${place}`;
  const name =
    keyAt(atoms, at - 2) ?? (previous?.kind === "word" ? previous.text : (label ?? pattern));
  return { title: `${name}${differenceOf(old.text, fresh.text)}` };
}

function differenceOf(from: string, to: string): string {
  const small = Number(to) - Number(from);
  if (from.length + to.length < 16 && small !== 0 && Number.isInteger(small))
    return ` ${signed(small)}`;
  const [a, b] = [from, to].map((text) =>
    /^-?(\d+|0x[\da-f]+)$/i.test(text)
      ? BigInt(text.replace("-", "")) * (text[0] === "-" ? -1n : 1n)
      : undefined,
  );
  if (a !== undefined && b !== undefined && a !== b) return ` ${signed(b - a)}`;
  const delta = Number((Number(to) - Number(from)).toPrecision(6));
  if (delta !== 0 && Number.isFinite(delta)) return ` ${signed(delta)}`;
  const isRespelt = delta === 0 && withoutDigits(from) !== withoutDigits(to);
  return isRespelt ? `: ${withoutDigits(from)} → ${withoutDigits(to)}` : `: ${from} → ${to}`;
}

/**
 * Outside brackets, what stands before a colon is mostly a line's heading, and no part of the change.
 * Nor is the key of a group part of a change to a word in it, which is mostly the name of a node.
 */
function prefixFor(site: Site, values: readonly Atom[]): string {
  const { atoms, at, scope } = site;
  const previous = atoms[at - 1];
  let label = scope.isQuoted ? labelAt(site) : scope.depth > 0 ? keyAt(atoms, at - 2) : undefined;
  if (values.some(({ text }) => GENERIC.test(text)))
    label = labelAt(site) ?? (previous && isLabel(previous) ? previous.text : undefined);
  return label === undefined ? "" : `${label}: `;
}

/** A run of atoms has become one of another length. */
export function nameReplacement(
  site: Site,
  removed: readonly Atom[],
  added: readonly Atom[],
): string {
  const times = repetitions(removed, added);
  const [from, to] = [removed, added].map((atoms) =>
    outline(atoms.slice(0, atoms.length / times), 0),
  );
  return `${prefixFor(site, [...removed, ...added])}${from} → ${to}`;
}

/** Atoms have come or gone. A field is known by its key alone, whatever its value. */
export function namePresence(
  verb: "added" | "removed",
  atoms: readonly Atom[],
  scope: Scope,
): string {
  if (isField(atoms, scope)) return `${verb} field ${keyAt(atoms, 0)}`;
  return `${verb} ${outline(atoms.slice(0, atoms.length / repetitions(atoms, atoms)), 1)}`;
}

export function isField(atoms: readonly Atom[], { depth, isQuoted }: Scope): boolean {
  const hasOneValue = atoms.length === 3 || (atoms.length === 4 && atoms[3]?.text === ",");
  return keyAt(atoms, 0) !== undefined && !isQuoted && (depth > 0 || hasOneValue);
}

/** The atoms in short: with `#` for each number, and groups to `depth` levels. */
export function outline(atoms: readonly Atom[], depth: number): string {
  let text = "";
  for (const [at, atom] of atoms.entries()) {
    if (at > 0 && atom.start !== atoms[at - 1]?.end) text += " ";
    if (atom.kind !== "group") {
      text +=
        atom.kind === "number"
          ? "#"
          : /^[~^]/.test(atom.text)
            ? atom.text[0]
            : withoutDigits(atom.text);
      continue;
    }
    const inside =
      depth > 0
        ? [...new Set(atom.items.map((item) => outline(item.atoms, depth - 1)))].join(", ")
        : "…";
    text += atom.text + inside + { "(": ")", "[": "]", "{": "}" }[atom.text.at(-1) ?? ""];
  }
  return text;
}

/** How many times both runs say the same thing. */
function repetitions(a: readonly Atom[], b: readonly Atom[]): number {
  const repeats = (atoms: readonly Atom[], times: number): boolean =>
    atoms.length % times === 0 &&
    atoms.every(({ shape }, at) => shape === atoms[at % (atoms.length / times)]?.shape);
  let times = Math.min(a.length, b.length);
  while (times > 1 && !(repeats(a, times) && repeats(b, times))) times--;
  return Math.max(times, 1);
}

function withoutDigits(text: string): string {
  return SIZED_TYPE.test(text) ? text : text.replace(/\d+/g, "#");
}
