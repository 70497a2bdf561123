// Chooses which kinds of change (groups of similar edits) a report lists, finds where each occurs,
// and picks one example of each.
//
// An example is one block of a diff: a changed line, or a run of changed lines that belong
// together. A short block from a simple case is preferred. But if a kind adds a line, and just one
// of the added lines is indented differently, that line is the example, because it may be a bug.

import { changedLinesIn, type Focus, hasChanged } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import type { Block } from "../changes/rows.js";
import { withoutDigits } from "../changes/titles/site.js";
import { type ChangedCase, type Kind, viewsOf, viewWith } from "../kinds/changes.js";
import type { Digest } from "../kinds/digest.js";
import { blocksIn, editsOf } from "../kinds/failure-edits.js";
import { type Lens, listedPlaceOf } from "./card.js";
import { lineAtOddDepth } from "./odd-depth.js";
import { shortValuesOf } from "./wording.js";

/** The most cases to consider when choosing the example for a kind of change. */
const CANDIDATES = 200;
/** After trying about this many cases, the search settles for the shortest example so far. */
const MOST_TRIES = 8;
/** An example with at most this many changed lines is short enough to end the search. */
const SHORT_EXAMPLE = 4;
/**
 * If no change repeats, the report lists the kinds of change only for a small run: at most
 * `FEW_RARE_KINDS` kinds and `FEW_PLACES` edits, with no description longer than `BRIEF_TITLE`.
 * Beyond these limits, the list would be harder to read than the diff itself.
 */
const FEW_RARE_KINDS = 5;
const FEW_PLACES = 12;
const BRIEF_TITLE = 80;
const RAREST_VALUES = 3;
const OTHER_PLACES = 3;

/** A few changed lines from one case, shown to illustrate one or more kinds of change. */
export interface Example {
  readonly kinds: Kind[];
  readonly changed: ChangedCase;
  readonly block: Block;
  readonly edits: Edit[];
  /** Set if this example was chosen for being unlike the other edits of its kind. Says how. */
  readonly warning?: string;
}

/** What a report says below a case that stands for others too. */
export interface Footnotes {
  readonly warning?: string;
  /** For each kind with a wildcard, such as `added field line: #`, the values that it stands for. */
  readonly values?: readonly Values[];
  /** A few of the other places with the same failure, and how many cases there are in all. */
  readonly also?: { readonly places: readonly string[]; readonly count: number };
}

interface Values {
  /** `times` is `once`, `2 times` and so on. */
  readonly rarest: readonly Record<"times" | "text" | "place", string>[];
  /** Returns the remaining values, for a report that has room for them. */
  others(): string[];
}

/**
 * Returns the kinds of change to list at the top of the report, rarest first. Those that stand for
 * whole cases, such as added cases and new exit statuses, are always listed, because the user needs
 * their ids for `--accept`.
 */
export function listedKinds({ rare, repeating, isLone }: Digest): Kind[] {
  const isWhole = ({ cases: [first] }: Kind): boolean =>
    first?.failure.kind !== "changed" || !!first.failure.exitStatus || !!first.failure.title;
  const [only, second] = rare;
  if (only && !second && !repeating[0] && isOneAddition(only)) return [];
  const edits = rare.filter((kind) => !isWhole(kind));
  const isBrief = ({ title }: Kind): boolean =>
    title.length <= BRIEF_TITLE && !title.includes("\n");
  const places = edits.reduce((sum, kind) => sum + kind.places, 0);
  const isSmallRun =
    repeating.length === 0 &&
    edits.length <= FEW_RARE_KINDS &&
    places <= FEW_PLACES &&
    edits.every(isBrief);
  return [...(isLone || isSmallRun ? rare : rare.filter(isWhole)), ...repeating];
}

/** True if a single edit only adds or removes text, so that its title would repeat its diff. */
function isOneAddition({ places, cases: [first] }: Kind): boolean {
  if (places > 1 || !first || first.failure.title || first.failure.exitStatus) return false;
  return editsOf(first.failure, false).every(
    (edit) => edit.from === edit.fromEnd || edit.to === edit.toEnd,
  );
}

/**
 * Returns text such as `240 places in 60 cases`. The numbers have no thousands separators, so that
 * they are easy to search for.
 */
export function sizeOf({ places, cases: { length } }: Kind): string {
  const cases = `${length} ${length === 1 ? "case" : "cases"}`;
  return places > length ? `${places} places in ${cases}` : cases;
}

/**
 * Returns the `FILE:LINE` at which a kind of change occurs in each of these cases. For a kind with
 * a wildcard, such as `added field line: #`, `value` selects the edits with one particular value.
 */
export function placesOf(
  kind: Kind,
  cases: readonly ChangedCase[],
  lens: Lens,
  value?: string,
): string[] {
  const focus: Focus = (edit) =>
    isListedAs(kind)(edit) && (value === undefined || edit.ladder.value === value);
  return [...new Set(cases.map((changed) => listedPlaceOf(changed, { ...lens, focus })))];
}

/**
 * Picks an example for each kind of change. If an example that is already picked also shows a later
 * kind, the two kinds share it.
 */
export function examplesOf(kinds: readonly Kind[], ignoreSpace: boolean): Example[] {
  const examples: Example[] = [];
  for (const kind of kinds) {
    const editsIn = ({ edits }: Block): Edit[] => [...edits].filter(isListedAs(kind));
    const odd = ignoreSpace ? undefined : exampleAtOddDepth(kind);
    const twin = odd ? undefined : examples.find(({ block }) => editsIn(block).length > 0);
    const example = odd ?? twin ?? plainestOf(kind, ignoreSpace);
    if (!example) continue;
    const all = blocksIn(example.changed.failure, ignoreSpace).flatMap(editsIn);
    example.kinds.push(kind);
    example.edits.push(...withOtherHalf(editsIn(example.block), all));
    if (!twin) examples.push(example);
  }
  return examples;
}

function exampleAtOddDepth(kind: Kind): Example | undefined {
  const odd = lineAtOddDepth(kind, isListedAs(kind));
  if (!odd) return undefined;
  const { changed, edit } = odd;
  const block = blocksIn(changed.failure, false).find(({ edits }) =>
    [...edits].some(({ to }) => to === edit.to),
  );
  const warning = `unlike the rest: the other ${kind.places - 1} are added at another depth`;
  return block && { kinds: [], changed, block, edits: [edit], warning };
}

/** Returns a filter that selects only the edits that the example is meant to show. */
export function focusOn({ edits }: Example): Focus {
  return ({ from, to, ladder }) =>
    edits.some((edit) => edit.from === from && edit.to === to && edit.ladder.key === ladder.key);
}

export function footnotesOf({ kinds, changed, warning }: Example, lens: Lens): Footnotes {
  const values = kinds.flatMap((kind) => (kind.values ? valuesOf(kind, lens) : []));
  const [kind] = kinds;
  if (!kind || values.length > 0) return { warning, values };
  const others = kind.cases
    .slice(0, OTHER_PLACES + 1)
    .filter((each) => !viewsOf(each).includes(changed));
  const places = placesOf(kind, others.slice(0, OTHER_PLACES), lens);
  return { warning, also: { places, count: kind.cases.length - 1 } };
}

/**
 * Lists the values that `#` stands for in a kind of change such as `added field line: #`. The
 * rarest few come first, with their locations.
 *
 * The other values follow, unless they are removed text. To keep that list short, it skips a value
 * that looks like an earlier one. Values look alike if they differ only in numbers (`r1`, `r2`) or
 * in repeated punctuation (`*p`, `**p`).
 */
function valuesOf(kind: Kind, lens: Lens): Values {
  const values = shortValuesOf(kind);
  const few = values.length > RAREST_VALUES + 1 ? values.slice(0, RAREST_VALUES) : values;
  const rarest = few.map(({ value, text, places }) => {
    const has = ({ ladders }: ChangedCase): boolean =>
      ladders.some(
        (ladder) => ladder.value === value && ladder.rungs.some(({ key }) => key === kind.key),
      );
    const [place = ""] = placesOf(kind, [kind.cases.find(has) ?? []].flat(), lens, value);
    return { times: places === 1 ? "once" : `${places} times`, text, place };
  });
  const shapeOf = (text: string): string =>
    withoutDigits(text)
      .replace(/[-+]#/g, "#")
      .replace(/(\W)\1+/g, "$1");
  const others = (): string[] => {
    const seen = new Set(few.map(({ text }) => shapeOf(text)));
    const isNew = (text: string): boolean => seen.size < seen.add(shapeOf(text)).size;
    return kind.key.startsWith("removed ") ? [] : values.map(({ text }) => text).filter(isNew);
  };
  return { rarest, others };
}

const keysOfKinds = new WeakMap<Kind, ReadonlySet<string>>();

/**
 * Returns a filter for the edits that the report lists under this kind of change. This is stricter
 * than `isOfKind`: an edit may fit `added field line: #`, yet be listed on its own under the more
 * exact `added field line: 7`.
 */
function isListedAs(kind: Kind): Focus {
  const keys = keysOfKinds.get(kind) ?? new Set(kind.ladders.map(({ key }) => key));
  keysOfKinds.set(kind, keys);
  return ({ ladder }) => keys.has(ladder.key);
}

/**
 * Finds the simplest example of a kind of change: the part of a diff that shows it in the fewest
 * changed lines. Cases with fewer kinds of change are tried first, and among those, cases with
 * shorter output. Output lengths are compared only roughly, in steps of a factor of four.
 */
function plainestOf(kind: Kind, ignoreSpace: boolean): Example | undefined {
  const burdenOf = ({ failure, kinds }: ChangedCase): number =>
    kinds.length * 100 + Math.floor(Math.log2(Math.max(failure.actual.length, 128)) / 2);
  const cases = kind.cases.slice(0, CANDIDATES).sort((a, b) => burdenOf(a) - burdenOf(b));
  let best: Example | undefined;
  for (const [tries, each] of cases.entries()) {
    const changed = viewWith(each, kind, ignoreSpace);
    for (const block of blocksIn(changed.failure, ignoreSpace).filter(hasChanged)) {
      const isShorter = !best || changedLinesIn(block) < changedLinesIn(best.block);
      if (isShorter && [...block.edits].some(isListedAs(kind)))
        best = { kinds: [], changed, block, edits: [] };
    }
    if (best && (changedLinesIn(best.block) <= SHORT_EXAMPLE || tries >= MOST_TRIES)) break;
  }
  return best;
}

/**
 * Some changes consist of two edits. For example, turning `x` into `f(x)` inserts `f(` and inserts
 * `)`, and a move is a deletion plus an insertion. Returns `first`, together with its partner if it
 * has one. If several edits in `all` could be the partner, the nearest is used.
 */
function withOtherHalf([first]: readonly Edit[], all: readonly Edit[]): Edit[] {
  if (!first) return [];
  const distanceTo = ({ to }: Edit): number => Math.abs(to - first.to);
  const halves = all.filter(
    ({ isOtherHalf, ladder }) =>
      !isOtherHalf !== !first.isOtherHalf && ladder.key === first.ladder.key,
  );
  return [first, ...halves.sort((a, b) => distanceTo(a) - distanceTo(b)).slice(0, 1)];
}
