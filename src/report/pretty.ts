// The `pretty` reporter, which is the default. It prints, in order:
//
//   1. a list of the kinds of change (groups of similar edits, such as `load → ld`)
//   2. the faults: cases that threw, hung, crashed or the like
//   3. one example of each kind that repeats, and an ordinary diff of all other changes
//   4. a line for each golden, a summary, and the commands to run next
//
// By default the report is cut to the limits in `ROOM`, and says what it left out. Nothing is cut
// with `--full` or `--diff`, in a report written to a file, or when only one case was run.

import { type ChangedCase, changesOf, type Kind } from "../kinds/changes.js";
import { type Digest, digestOf } from "../kinds/digest.js";
import { isFault, isOk, type Run } from "../run/results.js";
import { type CaseView, drawCase, viewOf, viewsInFocus } from "./case.js";
import { goldenRows, memoryRows } from "./golden-list.js";
import { drawExample, examplesOf, listedKinds, placesOf, sizeOf } from "./kinds.js";
import { nextSteps } from "./next-steps.js";
import type { Reporter } from "./reporter.js";
import { faultTopics, type Topic } from "./topics.js";
import { inline, widthOf } from "./visible.js";
import {
  describeFailure,
  describeKinds,
  describeRest,
  describeRun,
  describeUnchecked,
  describeUnsorted,
  placeOf,
  plural,
  titleOf,
} from "./wording.js";

/**
 * The limits of a shortened report. `list` is the number of kinds listed, and `diffs` the number of
 * lines for all diffs together. One case's diff gets between `leastDiff` and `mostDiff` lines.
 */
const ROOM = { list: 24, diffs: 120, leastDiff: 9, mostDiff: 40 };
const OTHER_PLACES = 3;
const MAX_TITLE_COLUMN = 44;

/** Counts of what was left out of a shortened report. `diff` counts changed lines. */
type Cuts = Record<"kind" | "example" | "fault" | "case" | "diff", number>;

export const pretty: Reporter = function* (run, context) {
  const { colors, width } = context;
  const [digest, faults] = [digestOf(run), faultTopics(run)];
  const isOneCase =
    !run.diff &&
    run.results.every(({ file, cases }) => cases === 1 && file === run.results[0]?.file);
  const isFull = context.isFull || isOneCase;
  const isCut = !isFull && !run.diff && !context.isFile;
  const cuts: Cuts = { kind: 0, example: 0, fault: 0, case: 0, diff: 0 };
  const view: CaseView = {
    ...viewOf(run),
    colors,
    width: isFull ? Infinity : width,
    room: isCut ? ROOM.leastDiff : Infinity,
    context: isFull ? 3 : 2,
    keepsAllChanges: !isCut,
    showsStack: isFull,
    onCut: (lines) => {
      cuts.diff += lines;
    },
  };

  if (context.command === "memtest") yield* [...memoryRows(run, colors), ""];
  const kinds = context.isFull ? [...digest.rare, ...digest.repeating] : listedKinds(digest);
  const listed = isCut ? bothEnds(kinds, ROOM.list) : kinds;
  cuts.kind = kinds.length - listed.length;
  if (kinds.length > 0)
    yield* [colors.bold(listHeading(kinds, digest, faults)), ...drawList(listed, digest, view), ""];
  const room = isCut
    ? ROOM.diffs / (faults.length > 0 && digest.rest.length + kinds.length > 0 ? 2 : 1)
    : Infinity;
  yield* drawFaults(faults, view, room, cuts);
  if (isFull) yield* drawEveryCase(run, digest, view);
  else yield* drawDigest(digest, listed, view, isCut ? ROOM.diffs : Infinity, cuts);
  if (isFull) yield* drawTodoCases(run, view);
  const cut = describeCuts(cuts);
  if (cut) yield* [colors.yellow(`… Cut: ${cut}.`), ""];
  const unsorted = describeUnsorted(changesOf(run));
  if (unsorted) yield* [colors.yellow(unsorted), ""];

  const hasFailures = kinds.length + faults.length + digest.rest.length > 0;
  const rows = context.command === "memtest" ? [] : [...goldenRows(run, context, hasFailures)];
  if (rows.length > 0) yield* [...rows, ""];
  if (run.unchecked > 0)
    yield `Stopped at the first failing file, with ${plural(run.unchecked, "file")} unchecked.`;
  yield colors.bold((isOk(run) ? colors.green : colors.red)(describeRun(run)));
  yield* nextSteps(run, faults, context, cut !== "");
};

function listHeading(
  kinds: readonly Kind[],
  { rare, repeating }: Digest,
  faults: readonly Topic[],
): string {
  const faulty = faults.reduce((sum, { cases }) => sum + cases.length, 0);
  const others = faulty > 0 ? `, and ${plural(faulty, "case")} that failed for another reason` : "";
  return `${describeKinds(kinds.length, kinds.length < rare.length + repeating.length)}${others}:`;
}

/**
 * Shortens a sorted list of kinds of change to `room` items by dropping the middle. The commonest
 * are likely to be the intended change, and the rarest are likely to be bugs.
 */
function bothEnds(kinds: readonly Kind[], room: number): readonly Kind[] {
  return kinds.length > room ? [...kinds.slice(0, room / 2), ...kinds.slice(-room / 2)] : kinds;
}

function* drawList(
  kinds: readonly Kind[],
  { rare, isLone }: Digest,
  { colors, ignoreSpace }: CaseView,
): Iterable<string> {
  const counts = kinds.map((kind) => `${sizeOf(kind)}:`.replace(/ case:$/, "$& "));
  const countWidth = widthOf(counts);
  const titleWidth = Math.min(widthOf(kinds.map(titleOf)), MAX_TITLE_COLUMN);
  for (const [at, kind] of kinds.entries()) {
    const isOdd = isLone && rare.includes(kind);
    const places = placesOf(kind, kind.cases.slice(0, isOdd ? 2 : 1), ignoreSpace).join(", ");
    const what = `${counts[at]?.padStart(countWidth)} ${colors.bold(titleOf(kind).padEnd(titleWidth))}`;
    yield `  ${colors.yellow(kind.id)}  ${what}  ${colors.cyan(places)}${isOdd ? colors.yellow("  ◀ unlike the rest") : ""}`;
    if (kind.values) yield `${" ".repeat(11)}${colors.yellow(describeUnchecked(kind))}`;
  }
}

/**
 * Draws the faults (cases that threw, hung, crashed or the like), grouped by their message. Once
 * `room` lines are used, further groups get one line each, since no other list mentions them.
 */
function* drawFaults(
  faults: readonly Topic[],
  view: CaseView,
  room: number,
  cuts: Cuts,
): Iterable<string> {
  const { colors } = view;
  const placesIn = (cases: Topic["cases"]): string =>
    inline(cases.map(({ failure }) => placeOf(failure)).join(", "));
  let [left, named] = [room, 0];
  for (const { title, cases } of faults) {
    const heading = `${cases.length} ${cases.length === 1 ? "case" : "cases"} ${title}`;
    if (left <= 0) {
      if (named++ < ROOM.list / 2) yield `${heading}  ${placesIn(cases.slice(0, 1))}`;
      else cuts.fault++;
      continue;
    }
    const [shown, others] =
      room < Infinity ? [cases.slice(0, 1), cases.slice(1, 1 + OTHER_PLACES)] : [cases, []];
    const more = cases.length - shown.length - others.length;
    yield colors.bold(heading);
    for (const { result, failure } of shown) {
      const lines = drawCase(result, failure, view);
      if (others.length > 0)
        lines.push(colors.dim(`  also ${placesIn(others)}${more > 0 ? ` and ${more} more` : ""}`));
      left -= lines.length + 2;
      yield* [...lines, ""];
    }
  }
  if (named > 0) yield "";
}

/**
 * Draws one example of each repeating kind of change, and ordinary diffs of all other changes. The
 * examples stop at half of `room` if there are diffs to fit in too. The examples come first, unless
 * the other changes are so few that they are probably bugs (`isLone`).
 */
function* drawDigest(
  digest: Digest,
  listed: readonly Kind[],
  view: CaseView,
  room: number,
  cuts: Cuts,
): Iterable<string> {
  const { repeating, rare, rest, isLone, isLeft } = digest;
  const headingOf = (kind: Kind): string =>
    view.colors.bold(`${kind.id}  ${sizeOf(kind)}: ${titleOf(kind)}`);
  const examples: string[][] = [];
  // The report ends with a "Cut: …" note if anything was left out. A long example is shortened even
  // in a report with no length limit. That is normal for an example, so it must not cause the note.
  const exampleView = room < Infinity ? view : { ...view, onCut: (): void => {} };
  let left = room;
  // Start with the commonest kind of change, so that if room runs out, it is the examples of the
  // rarest that are left out.
  const shown = repeating.filter((kind) => listed.includes(kind));
  for (const example of examplesOf(shown, view.ignoreSpace).reverse()) {
    if (left <= (rest.length > 0 ? room / 2 : 0) && room < Infinity) {
      cuts.example += example.kinds.length;
      continue;
    }
    examples.unshift([...example.kinds.map(headingOf), ...drawExample(example, exampleView), ""]);
    left -= examples[0]?.length ?? 0;
  }

  if (!isLone) yield* examples.flat();
  if (!isLone && rest.length > 0 && (repeating.length > 0 || listed.length === 0))
    yield view.colors.bold(`${describeRest(digest)}:`);
  const share = Math.min(Math.max(left / rest.length, ROOM.leastDiff), ROOM.mostDiff);
  const restView = { ...view, focus: isLeft, room: room < Infinity ? share : Infinity };
  for (const changed of rest) {
    if (left <= 0) {
      cuts.case++;
      continue;
    }
    if (isLone) yield* rare.filter(({ cases }) => cases[0] === changed).map(headingOf);
    const lines = drawViews(changed, restView);
    left -= lines.length;
    yield* lines;
  }
  if (isLone) yield* examples.flat();
}

/** Draws every changed case, starting with those that have a change which does not repeat. */
function* drawEveryCase(run: Run, { rest }: Digest, view: CaseView): Iterable<string> {
  for (const changed of new Set([...rest, ...changesOf(run).cases]))
    yield* drawViews(changed, view);
}

function* drawTodoCases({ results }: Run, view: CaseView): Iterable<string> {
  for (const result of results) {
    for (const outcome of result.outcomes) {
      if (outcome.is !== "excused" || !outcome.excusedFailure) continue;
      const { marked, excusedFailure: failure } = outcome;
      const parts = ["todo", marked.reason, isFault(failure) && describeFailure(failure)];
      yield view.colors.bold(inline(parts.filter(Boolean).join(": ")));
      yield* [...drawCase(result, failure, view), ""];
    }
  }
}

function drawViews(changed: ChangedCase, view: CaseView): string[] {
  return viewsInFocus(changed, view).flatMap(({ result, failure }) => [
    ...drawCase(result, failure, view),
    "",
  ]);
}

function describeCuts({ kind, example, fault, case: cases, diff }: Cuts): string {
  return [
    kind > 0 && plural(kind, "more kind"),
    example > 0 &&
      `the ${example === 1 ? "example" : "examples"} of ${plural(example, "listed kind")}`,
    fault > 0 && plural(fault, "more fault"),
    cases > 0 && `the other changes in ${plural(cases, "case")}`,
    diff > 0 && `${plural(diff, "changed line")} of the diffs above`,
  ]
    .filter(Boolean)
    .join("; ");
}
