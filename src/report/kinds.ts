// The kinds of change in a report for people: which are listed, where each is, and its one example.

import { changedLinesIn, type Focus, hasChanged } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import type { Block } from "../changes/rows.js";
import { withoutDigits } from "../changes/titles/site.js";
import type { ChangedCase, Kind } from "../kinds/changes.js";
import type { Digest } from "../kinds/digest.js";
import { blocksIn } from "../kinds/edits.js";
import { type CaseView, drawCase, placeIn } from "./case.js";
import { lineAtOddDepth } from "./odd-depth.js";
import { viewWith } from "./topics.js";
import { clip, inline } from "./visible.js";
import { placeOf, shortValuesOf } from "./wording.js";

/** An example is looked for among this many cases, in a few of which it tries for one with so few lines. */
const CANDIDATES = 200;
const MOST_TRIES = 8;
const SHORT_EXAMPLE = 4;
/** More titles than this, or longer ones, say less than the lines that they stand for. */
const FEW_RARE_KINDS = 5;
const FEW_PLACES = 12;
const BRIEF_TITLE = 80;
const RAREST_VALUES = 3;
const OTHER_PLACES = 3;
/** One place, and all the repeating kinds that it shows. */
export interface Example {
  readonly kinds: Kind[];
  readonly changed: ChangedCase;
  readonly block: Block;
  readonly edits: Edit[];
  /** How this place differs from the others of its kind, if it was chosen for that. */
  readonly warning?: string;
}

/** The rarest first. A case or a file that comes or goes is always listed, for the sake of its id. */
export function listedKinds({ rare, repeating, isLone }: Digest): Kind[] {
  const isWhole = ({ cases }: Kind): boolean => cases[0]?.failure.kind !== "changed";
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

/** The counts have no separators, so that they can be searched for. */
export function sizeOf({ places, cases: { length } }: Kind): string {
  const cases = `${length} ${length === 1 ? "case" : "cases"}`;
  return places > length ? `${places} places in ${cases}` : cases;
}

/** Where the kind is in these cases. With a `value`, where it has that. */
export function placesOf(
  kind: Kind,
  cases: readonly ChangedCase[],
  ignoreSpace: boolean,
  value?: string,
): string[] {
  const focus: Focus = (edit) =>
    isListedAs(kind)(edit) && (value === undefined || edit.ladder.value === value);
  const places = cases.map(({ failure }) =>
    failure.closing
      ? `the end of ${failure.file}`
      : placeOf(placeIn(failure, { ignoreSpace, focus })),
  );
  return [...new Set(places)].map(inline);
}

/** Kinds that stand in one block share their example. */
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

export function focusOn({ edits }: Example): Focus {
  return ({ from, to, ladder }) =>
    edits.some((edit) => edit.from === from && edit.to === to && edit.ladder.key === ladder.key);
}

export function drawExample(example: Example, view: CaseView): string[] {
  const { kinds, changed } = example;
  const { colors, ignoreSpace, width } = view;
  const lines = drawCase(changed.result, changed.failure, {
    ...view,
    context: 1,
    focus: focusOn(example),
  });
  if (example.warning) lines.push(colors.yellow(`  ◀ ${example.warning}`));
  const unchecked = kinds.filter(({ values }) => values);
  const [kind] = kinds;
  if (!kind || unchecked.length > 0)
    return [...lines, ...unchecked.flatMap((each) => drawValues(each, view))];

  const others = kind.cases
    .slice(0, OTHER_PLACES + 1)
    .filter((each) => each !== changed && each.next !== changed);
  const places = placesOf(kind, others.slice(0, OTHER_PLACES), ignoreSpace);
  while (places.length > 1 && places.join(", ").length > width - 20) places.pop();
  const more = kind.cases.length - 1 - places.length;
  const also = `  also ${places.join(", ")}${more > 0 ? ` and ${more} more` : ""}`;
  return places.length > 0 ? [...lines, colors.dim(also)] : lines;
}

/** The rarest, each with its place. Where new words fill the hole, and there is room, all the others follow. */
function drawValues(kind: Kind, { colors, ignoreSpace, width, room }: CaseView): string[] {
  const values = shortValuesOf(kind);
  const rarest = values.length > RAREST_VALUES + 1 ? values.slice(0, RAREST_VALUES) : values;
  const lines = rarest.map(({ value, text, places }) => {
    const has = ({ ladders }: ChangedCase): boolean =>
      ladders.some(
        (ladder) => ladder.value === value && ladder.rungs.some(({ key }) => key === kind.key),
      );
    const [place] = placesOf(kind, [kind.cases.find(has) ?? []].flat(), ignoreSpace, value);
    return `  ${colors.yellow(places === 1 ? "once" : `${places} times`)}: ${inline(clip(text, width))}  ${colors.cyan(place)}`;
  });
  const shapeOf = (text: string): string =>
    withoutDigits(text)
      .replace(/[-+]#/g, "#")
      .replace(/(\W)\1+/g, "$1");
  const seen = new Set(rarest.map(({ text }) => shapeOf(text)));
  if (room < Infinity || kind.key.startsWith("removed ")) return lines;

  let row = "";
  for (const { text } of values) {
    if (seen.has(shapeOf(text))) continue;
    seen.add(shapeOf(text));
    if (row !== "" && row.length + text.length > width) {
      lines.push(row);
      row = "";
    }
    row += (row === "" ? `  ${colors.yellow("and")}: ` : colors.dim("  ¦  ")) + inline(text);
  }
  return row === "" ? lines : [...lines, row];
}

const keysOfKinds = new WeakMap<Kind, ReadonlySet<string>>();

/** An edit may have a kind's rung, and yet be listed apart as an exception. */
function isListedAs(kind: Kind): Focus {
  const keys = keysOfKinds.get(kind) ?? new Set(kind.ladders.map(({ key }) => key));
  keysOfKinds.set(kind, keys);
  return ({ ladder }) => keys.has(ladder.key);
}

/** The shortest block with the kind, in short cases with few other changes. Lengths within a factor of four are alike. */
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

/** The first of the edits. If it is in two places, as a move or a wrapper is, also the nearest of `all` that can be its other half. */
function withOtherHalf([first]: readonly Edit[], all: readonly Edit[]): Edit[] {
  if (!first) return [];
  const distanceTo = ({ to }: Edit): number => Math.abs(to - first.to);
  const halves = all.filter(
    ({ isOtherHalf, ladder }) =>
      !isOtherHalf !== !first.isOtherHalf && ladder.key === first.ladder.key,
  );
  return [first, ...halves.sort((a, b) => distanceTo(a) - distanceTo(b)).slice(0, 1)];
}
