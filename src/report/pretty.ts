// The `pretty` reporter, which is the default. It prints, in order:
//
//   1. a list of the kinds of change (groups of similar edits, such as `load → ld`)
//   2. the faults: cases that threw, hung, crashed or the like
//   3. one example of each kind that repeats, and an ordinary diff of all other changes
//   4. the goldens that need attention, a tally for each stage, and the commands to run next
//
// By default the report is cut to the limits in `ROOM`, and says what it left out. Nothing is cut
// with `--full` or `--diff`, in a report written to a file, or when only one case was run.

import { type ChangedCase, changesOf, type Kind } from "../kinds/changes.js";
import { groupBy } from "../plain/counting.js";
import { type FailedCase, isOk, type Run } from "../run/results.js";
import type { CaseView } from "./case.js";
import { drawEntry, drawKinds, drawRows, drawSteps, drawTallies } from "./lines.js";
import {
  type Entry,
  exampleEntries,
  type FaultGroup,
  faultEntry,
  markedEntries,
  type Outline,
  outlineOf,
  restEntry,
  wholeEntry,
} from "./outline.js";
import type { Reporter } from "./reporter.js";
import { fromBothEnds, takeFairly } from "./shares.js";
import { clip, inline } from "./visible.js";
import { plural } from "./wording.js";

/**
 * The limits of a shortened report. `list` is the number of kinds listed, and `diffs` the number of
 * lines for all cases together. One case's diff gets between `leastDiff` and `mostDiff` lines.
 */
const ROOM = { list: 24, diffs: 120, leastDiff: 9, mostDiff: 40, faultTitle: 500 };
/** The most rows for goldens. Below diffs there are fewer, so that the diffs stay on the screen. */
const ROWS = { alone: 100, afterFailures: 12 };
/** The lines that it takes to say that a report was cut, and how to see the rest. */
const NOTICE_LINES = 4;

/** Counts of what was left out of a shortened report. `diff` counts changed lines. */
type Cuts = Record<"kind" | "example" | "fault" | "case" | "golden" | "diff", number>;

export const pretty: Reporter = function* (run, context) {
  const { colors, width, suggest } = context;
  const isOneCase =
    !run.diff &&
    run.results.every(({ file, cases }) => cases === 1 && file === run.results[0]?.file);
  const isFull = context.isFull || isOneCase;
  const described = outlineOf(run, context);
  const outline = { ...described, lens: { ...described.lens, showsStack: isFull } };
  const view: CaseView = {
    ...outline.lens,
    colors,
    width: isFull ? Infinity : width,
    room: Infinity,
    context: isFull ? 3 : 2,
    keepsAllChanges: true,
  };
  const { rows, notices, stages, summary, steps, kinds, faults, digest } = outline;
  const isMemtest = context.command === "memtest";

  if (isMemtest) yield* [...drawRows(rows, ROWS.alone, colors), ""];
  const short = isFull || run.diff || context.isFile ? undefined : shortened(outline, view);
  yield* short?.lines ?? drawAll(run, outline, view, isFull);
  if (short?.cut) yield* [colors.yellow(`… Cut: ${short.cut}.`), ""];

  const hasFailures = !run.diff && kinds.length + faults.length + digest.rest.length > 0;
  const room = context.isFull ? Infinity : hasFailures ? ROWS.afterFailures : ROWS.alone;
  const table = isMemtest ? [] : [...drawRows(rows, room, colors)];
  if (table.length > 0) yield* [...table, ""];
  yield* drawTallies(stages, colors);
  yield* notices.map(colors.yellow);
  yield colors.bold((isOk(run) ? colors.green : colors.red)(summary));
  const uncut = [
    { purpose: "To save an uncut report", command: suggest(["--reporter", "pretty=report.log"]) },
    { purpose: "To see every repeat too", command: suggest(["--full"]) },
  ];
  yield* drawSteps(short?.cut ? [...uncut, ...steps] : steps, colors);
};

/** Draws every failure. Unless `isFull` is true, a change that repeats is shown only once. */
function* drawAll(run: Run, outline: Outline, view: CaseView, isFull: boolean): Iterable<string> {
  const { kinds, faults, digest } = outline;
  yield* drawKinds(outline, kinds, view.colors);
  for (const group of faults) {
    yield view.colors.bold(describeFault(group, Infinity));
    for (const each of group.cases) yield* drawEntry(faultEntry(outline, each), view);
  }
  if (isFull) {
    for (const changed of new Set([...digest.rest, ...changesOf(run).cases]))
      yield* drawEntry(wholeEntry(outline, changed), view);
    for (const entry of markedEntries(outline, run)) yield* drawEntry(entry, view);
    return;
  }
  const examples = exampleEntries(outline, digest.repeating);
  yield* inOrder(outline, view, {
    examples: examples.flatMap((entry) => drawEntry(entry, { ...view, context: 1 })),
    rest: (function* () {
      for (const changed of digest.rest) yield* drawEntry(restEntry(outline, changed), view);
    })(),
  });
}

/** The examples come first, unless the other changes are so few that they are probably bugs. */
function* inOrder(
  { digest, kinds, faults, restHeading }: Outline,
  { colors }: CaseView,
  { examples, rest }: Record<"examples" | "rest", Iterable<string>>,
): Iterable<string> {
  const needsHeading =
    digest.rest.length > 0 && (digest.repeating.length > 0 || !kinds[0] || !!faults[0]);
  if (!digest.isLone) yield* examples;
  if (!digest.isLone && needsHeading) yield colors.bold(`${restHeading}:`);
  yield* rest;
  if (digest.isLone) yield* examples;
}

/** Draws the failures within the limits, unless saying what was cut would take more lines. */
function shortened(outline: Outline, view: CaseView): { lines: string[]; cut: string } {
  const short = drawWithin(1, outline, view);
  const hidden = Object.values(short.cuts).reduce((sum, count) => sum + count);
  const longer = hidden > 0 && hidden <= 2 * NOTICE_LINES && drawWithin(2, outline, view);
  const isBetter =
    longer &&
    describeCuts(longer.cuts) === "" &&
    longer.lines.length <= short.lines.length + NOTICE_LINES;
  const { lines, cuts } = isBetter ? longer : short;
  return { lines, cut: describeCuts(cuts) };
}

/**
 * Draws the failures in `scale` times the usual room. Each stage has a share for its faults, for
 * its examples and for its other changes. The rarest faults and changes go first, since they are the
 * likeliest bugs. Of the examples, the commonest go first, since they explain the most.
 */
function drawWithin(
  scale: number,
  outline: Outline,
  wide: CaseView,
): { lines: string[]; cuts: Cuts } {
  const { faults, digest } = outline;
  const cuts: Cuts = { kind: 0, example: 0, fault: 0, case: 0, golden: 0, diff: 0 };
  const view: CaseView = {
    ...wide,
    room: ROOM.leastDiff * scale,
    keepsAllChanges: false,
    onCut: (lines) => {
      cuts.diff += lines;
    },
    onCutGoldens: (goldens) => {
      cuts.golden += goldens;
    },
  };
  const stageOf = (failed: FailedCase | undefined): unknown => failed?.result.stage;

  // The commonest kinds are likely to be the intended change, and the rarest to be bugs.
  const kindQueues = groupBy(outline.kinds, ({ kind }) => stageOf(kind.cases[0])).values();
  const picked = takeFairly([...kindQueues].map(fromBothEnds), ROOM.list * scale, () => [""]);
  const kinds = outline.kinds.filter((each) => picked.has(each));
  const listed = new Set(kinds.map(({ kind }) => kind));
  const examples = exampleEntries(
    outline,
    digest.repeating.filter((kind) => listed.has(kind)),
  );
  const groups = faults.toSorted((a, b) => a.cases.length - b.cases.length);
  const rests = [...groupBy(rarestFirst(digest.rest), stageOf).values()].sort(
    (a, b) => a.length - b.length,
  );

  const room = (ROOM.diffs + (faults[0] && (examples[0] || rests[0]) ? ROOM.diffs / 2 : 0)) * scale;
  const restRoom = ROOM.diffs - Math.min(examples.length * ROOM.leastDiff, ROOM.diffs / 2);
  const shareOf = ({ result }: ChangedCase): number => {
    const { length = 1 } = rests.find(([first]) => stageOf(first) === result.stage) ?? {};
    return Math.min(Math.max(restRoom / rests.length / length, ROOM.leastDiff), ROOM.mostDiff);
  };
  const draw = (item: FaultGroup | Entry | ChangedCase): string[] => {
    if ("card" in item) return drawEntry(item, { ...view, context: 1 });
    if ("failure" in item)
      return drawEntry(restEntry(outline, item), { ...view, room: shareOf(item) * scale });
    const [first, ...others] = item.cases;
    const heading = view.colors.bold(describeFault(item, ROOM.faultTitle));
    return first ? [heading, ...drawEntry(faultEntry(outline, first, others), view)] : [];
  };
  const queues = [
    ...groupBy(groups, ({ cases }) => stageOf(cases[0])).values(),
    ...groupBy(examples.toReversed(), ({ card }) => card.stage).values(),
    ...rests,
  ];
  const taken = takeFairly<FaultGroup | Entry | ChangedCase>(queues, room, draw);
  const linesOf = (items: readonly (FaultGroup | Entry | ChangedCase)[]): string[] =>
    items.flatMap((item) => taken.get(item) ?? []);

  // No other list mentions the faults, so some of those that have no room get a line each.
  const untaken = groups.filter((group) => !taken.has(group));
  const named = untaken.slice(0, ROOM.list / 2).map((group) => {
    const [place] = group.cases[0] ? [faultEntry(outline, group.cases[0]).card.place] : [];
    return `${describeFault(group, ROOM.faultTitle)}  ${inline(place ?? "")}`;
  });
  cuts.kind = outline.kinds.length - kinds.length;
  cuts.fault = untaken.length - named.length;
  cuts.example = examples.flatMap((each) => (taken.has(each) ? [] : (each.kinds ?? []))).length;
  cuts.case = digest.rest.filter((changed) => !taken.has(changed)).length;
  const lines = [
    ...drawKinds(outline, kinds, view.colors),
    ...linesOf(groups),
    ...(named.length > 0 ? [...named, ""] : []),
    ...inOrder(outline, view, { examples: linesOf(examples), rest: linesOf(rests.flat()) }),
  ];
  return { lines, cuts };
}

/** Sorts cases by how many cases have their rarest kind of change. */
function rarestFirst(cases: readonly ChangedCase[]): ChangedCase[] {
  const rarityOf = ({ kinds }: ChangedCase): number =>
    kinds.reduce((least: number, kind: Kind) => Math.min(least, kind.cases.length), cases.length);
  return cases.toSorted((a, b) => rarityOf(a) - rarityOf(b));
}

function describeFault({ title, cases: { length } }: FaultGroup, width: number): string {
  return `${length} ${length === 1 ? "case" : "cases"} ${inline(clip(title, width))}`;
}

function describeCuts({ kind, example, fault, case: cases, golden, diff }: Cuts): string {
  return [
    kind > 0 && plural(kind, "more kind"),
    example > 0 &&
      `the ${example === 1 ? "example" : "examples"} of ${plural(example, "listed kind")}`,
    fault > 0 && plural(fault, "more fault"),
    cases > 0 && `the other changes in ${plural(cases, "case")}`,
    golden > 0 && `${plural(golden, "golden")} of the cases above`,
    diff > 0 && `${plural(diff, "changed line")} of the diffs above`,
  ]
    .filter(Boolean)
    .join("; ");
}
