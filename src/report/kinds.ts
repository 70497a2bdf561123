// The kinds of change in a report for people: which are listed, where each is, and its one example.

import type { Focus } from "../changes/focus.js";
import type { Edit } from "../changes/ladder.js";
import { isChanged, type Row } from "../changes/rows.js";
import { withoutDigits } from "../changes/titles/site.js";
import type { ChangedCase, Kind } from "../run/changes.js";
import type { Digest } from "../run/digest.js";
import { type CaseView, drawCase, placeIn, rowsIn } from "./case.js";
import { viewWith } from "./topics.js";
import { clip, inline } from "./visible.js";
import { placeOf, shortValuesOf } from "./wording.js";

/** An example is the plainest of this many cases. */
const CANDIDATES = 200;
/** More titles than this, or longer ones, say less than the lines that they stand for. */
const FEW_RARE_KINDS = 5;
const BRIEF_TITLE = 80;
const RAREST_VALUES = 3;
const OTHER_PLACES = 3;
/** For an example whose own lines cannot be found. */
const LOST_ROOM = 9;

/** One place, and all the repeating kinds that it shows. */
export interface Example {
  readonly kinds: Kind[];
  readonly changed: ChangedCase;
  readonly edits: Edit[];
}

/** The rarest first. A case or a file that comes or goes is always listed, for the sake of its id. */
export function listedKinds({ rare, repeating, isLone }: Digest): Kind[] {
  const isWhole = ({ cases }: Kind): boolean => cases[0]?.failure.kind !== "changed";
  const edits = rare.filter((kind) => !isWhole(kind));
  const isBrief = ({ title }: Kind): boolean =>
    title.length <= BRIEF_TITLE && !title.includes("\n");
  const areFew = edits.length <= FEW_RARE_KINDS && edits.every(isBrief);
  return [...(isLone || areFew ? rare : rare.filter(isWhole)), ...repeating];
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

/** Kinds whose examples are on one line share it. */
export function examplesOf(kinds: readonly Kind[], ignoreSpace: boolean): Example[] {
  const examples: Example[] = [];
  const rows = new Map<ChangedCase, readonly Row[]>();
  for (const kind of kinds) {
    const changed = viewWith(plainestOf(kind), kind, ignoreSpace);
    const own = rows.get(changed) ?? rowsIn(changed.failure, { ignoreSpace });
    rows.set(changed, own);
    // A line that has moved may be one that a plain diff keeps in its place.
    const shown = own
      .filter(isChanged)
      .flatMap(({ old, fresh }) => [...(old?.marks ?? []), ...(fresh?.marks ?? [])]);
    const edits = firstPlaceIn(shown.map(({ edit }) => edit).filter(isListedAs(kind)));
    const lineOf = ([edit]: readonly Edit[]): number =>
      changed.failure.actual.lastIndexOf("\n", edit?.to);
    const twin = examples.find(
      (each) => each.changed === changed && lineOf(each.edits) === lineOf(edits),
    );
    twin?.kinds.push(kind);
    twin?.edits.push(...edits);
    if (!twin) examples.push({ kinds: [kind], changed, edits });
  }
  return examples;
}

export function drawExample({ kinds, changed, edits }: Example, view: CaseView): string[] {
  const focus: Focus = ({ from, to, ladder }) =>
    edits.some((edit) => edit.from === from && edit.to === to && edit.ladder.key === ladder.key);
  const { colors, ignoreSpace, width } = view;
  const lines = drawCase(changed.result, changed.failure, {
    ...view,
    context: 1,
    focus,
    room: edits.length > 0 ? view.room : Math.min(view.room, LOST_ROOM),
  });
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

/** A short case with few other changes. Lengths within a factor of four are alike, so the first is taken where all are small. */
function plainestOf({ cases }: Kind): ChangedCase {
  const burdenOf = ({ failure, kinds }: ChangedCase): number =>
    kinds.length * 100 + Math.floor(Math.log2(Math.max(failure.actual.length, 128)) / 2);
  return cases.slice(0, CANDIDATES).reduce((a, b) => (burdenOf(b) < burdenOf(a) ? b : a));
}

function firstPlaceIn(edits: readonly Edit[]): Edit[] {
  const first = edits.find(({ isOtherHalf }) => !isOtherHalf) ?? edits[0];
  const half = edits.find(
    ({ isOtherHalf, ladder }) => isOtherHalf && ladder.key === first?.ladder.key,
  );
  return [first ?? [], half ?? []].flat();
}
