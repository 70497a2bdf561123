// The report for people: the kinds of change, an example of each, a line per golden, a summary,
// and what to run next.

import { countNewlines } from "../files/line-endings.js";
import { type ChangedCase, viewsOf } from "../run/changes.js";
import type { FailedCase } from "../run/results.js";
import { isOk } from "../run/results.js";
import { type CaseView, drawCase } from "./case.js";
import { goldenRows, memoryRows } from "./golden-list.js";
import { nextSteps } from "./next-steps.js";
import type { Context, Reporter } from "./reporter.js";
import {
  changeTopics,
  exampleOf,
  faultTopics,
  hasSharedFiles,
  oddOnesOut,
  type Topic,
} from "./topics.js";
import { inline } from "./visible.js";
import {
  describeKinds,
  describeRun,
  describeUnchecked,
  numeral,
  placeOf,
  plural,
} from "./wording.js";

/** The most topics that are listed, the lines for all their examples, and the lines for one diff. */
const LIST_ROOM = 24;
const EXAMPLES_ROOM = 120;
const DIFF_ROOM = 9;
const OTHER_PLACES = 3;
const MAX_TITLE_COLUMN = 44;

export const pretty: Reporter = function* (run, context) {
  const { colors } = context;
  const [kinds, faults] = [changeTopics(run), faultTopics(run)];
  const isOneCase = run.results.every(
    ({ file, cases }) => cases === 1 && file === run.results[0]?.file,
  );
  const isFull = context.isFull || isOneCase;
  const view: CaseView = {
    colors,
    ignoreSpace: run.ignoreSpace,
    namesStage: hasSharedFiles(run),
    ...(isFull
      ? { width: Infinity, room: Infinity, context: 3 }
      : { width: context.width, room: DIFF_ROOM, context: 1 }),
  };

  if (context.command === "memtest") yield* [...memoryRows(run, colors), ""];
  yield* drawList(kinds, faults, context);
  yield* isFull ? drawEveryCase(kinds, faults, view) : drawExamples(kinds, faults, view);
  const rows =
    context.command === "memtest"
      ? []
      : [...goldenRows(run, context, kinds.length + faults.length > 0)];
  if (rows.length > 0) yield* [...rows, ""];

  if (run.unchecked > 0)
    yield `Stopped at the first failing file, with ${plural(run.unchecked, "file")} unchecked.`;
  yield colors.bold((isOk(run) ? colors.green : colors.red)(describeRun(run)));
  yield* nextSteps(run, { kinds, faults }, context);
};

function* drawList(
  kinds: readonly Topic[],
  faults: readonly Topic[],
  { colors, isFull }: Context,
): Iterable<string> {
  if (kinds.length === 0) return;
  const commonest = kinds.at(-1)?.cases.length ?? 0;
  const room = isFull ? Infinity : LIST_ROOM;
  const [rare, common] = endsOf(kinds, room);
  const titleWidth = Math.min(
    MAX_TITLE_COLUMN,
    [...rare, ...common].reduce((most, { title }) => Math.max(most, title.length), 0),
  );
  const odd = oddOnesOut(kinds);
  const row = (topic: Topic): string => {
    const { kind, cases, title } = topic;
    const isOdd = odd.includes(topic);
    // The count has no separators, so that it can be searched for.
    const count = `${cases.length} ${cases.length === 1 ? "case: " : "cases:"}`.padStart(
      String(commonest).length + 7,
    );
    const places = colors.cyan(placesOf(cases, isOdd ? 2 : 1));
    return `  ${colors.yellow(kind?.id)}  ${count} ${colors.bold(title.padEnd(titleWidth))}  ${places}${isOdd ? colors.yellow("  ◀ unlike the rest") : ""}`;
  };

  const faulty = faults.reduce((sum, { cases }) => sum + cases.length, 0);
  const others = faulty > 0 ? `, and ${plural(faulty, "case")} that failed otherwise` : "";
  yield colors.bold(`${describeKinds(kinds.length)}${others}:`);
  const rows = (topic: Topic): string[] =>
    topic.kind?.values
      ? [row(topic), `${" ".repeat(11)}${colors.yellow(describeUnchecked(topic.kind))}`]
      : [row(topic)];
  yield* rare.flatMap(rows);
  if (common.length > 0)
    yield `  … ${numeral(kinds.length - room)} more kinds left out; --full and --reporter html=FILE have them all`;
  yield* common.flatMap(rows);
  yield "";
}

function* drawExamples(
  kinds: readonly Topic[],
  faults: readonly Topic[],
  view: CaseView,
): Iterable<string> {
  const faultExamples = drawnFromBothEnds(
    faults.map((topic) => [topic]),
    EXAMPLES_ROOM / (kinds.length > 0 ? 2 : 1),
    view,
  );
  yield* faultExamples.flat();
  // No list has the faults, so those without an example are named here.
  const rest = faults.filter((_, at) => !faultExamples[at]);
  for (const topic of rest.slice(0, LIST_ROOM / 2))
    yield `${headingOf(topic)}  ${placesOf(topic.cases, 1)}`;
  if (rest.length > LIST_ROOM / 2)
    yield `… ${plural(rest.length - LIST_ROOM / 2, "more fault")} left out; --full has them all`;
  if (rest.length > 0) yield "";
  yield* drawnFromBothEnds(
    byExample(endsOf(kinds, LIST_ROOM).flat(), view),
    EXAMPLES_ROOM,
    view,
  ).flat();
}

/** If there is no room for all, it goes to both ends: the intended change is likely the commonest, and a bug the rarest. */
function endsOf(
  kinds: readonly Topic[],
  room: number,
): [rare: readonly Topic[], common: readonly Topic[]] {
  return kinds.length > room
    ? [kinds.slice(0, room * 0.75), kinds.slice(-room * 0.25)]
    : [kinds, []];
}

/** Kinds that the same short cases have are shown together. */
function byExample(kinds: readonly Topic[], { ignoreSpace, width }: CaseView): Topic[][] {
  const groups = new Map<Topic | undefined, Topic[]>();
  const isTwin = (a: Topic, b: Topic): boolean =>
    a.cases.length === b.cases.length && exampleOf(a, ignoreSpace) === exampleOf(b, ignoreSpace);
  for (const topic of kinds) {
    const { expected = "", actual = "" } = exampleOf(topic, ignoreSpace)?.failure ?? {};
    const isShort = expected.length + actual.length < 2 * width && countNewlines(actual) <= 3;
    const key = isShort ? kinds.find((other) => isTwin(topic, other)) : topic;
    groups.set(key, [...(groups.get(key) ?? []), topic]);
  }
  return [...groups.values()];
}

/** The examples that fit, each in its group's place. */
function drawnFromBothEnds(
  groups: readonly (readonly Topic[])[],
  room: number,
  view: CaseView,
): string[][] {
  const drawn: string[][] = [];
  for (let n = 0, left = room; n < groups.length && left > 0; n++) {
    const at = n % 2 === 0 ? n / 2 : groups.length - (n + 1) / 2;
    drawn[at] = drawExample(groups[at] ?? [], view);
    left -= drawn[at].length;
  }
  return drawn;
}

function drawExample(topics: readonly Topic[], view: CaseView): string[] {
  const [topic] = topics;
  const example = topic && exampleOf(topic, view.ignoreSpace);
  if (!example) return [];
  const only = new Set(topics.flatMap(({ kind }) => kind?.key ?? []));
  const isOther = ({ failure }: FailedCase): boolean =>
    placeOf(failure) !== placeOf(example.failure);
  const others = topic.cases
    .slice(0, OTHER_PLACES + 1)
    .filter(isOther)
    .slice(0, OTHER_PLACES);
  const more = topic.cases.length - 1 - others.length;
  return [
    ...topics.map((each) => view.colors.bold(headingOf(each))),
    ...drawCase(example.result, example.failure, { ...view, only }),
    ...(others.length > 0
      ? [
          view.colors.dim(
            `  also ${placesOf(others, OTHER_PLACES)}${more > 0 ? ` and ${more} more` : ""}`,
          ),
        ]
      : []),
    "",
  ];
}

function* drawEveryCase(
  kinds: readonly Topic[],
  faults: readonly Topic[],
  view: CaseView,
): Iterable<string> {
  for (const topic of faults) {
    yield view.colors.bold(headingOf(topic));
    for (const { result, failure } of topic.cases) yield* [...drawCase(result, failure, view), ""];
  }
  const drawn = new Set<ChangedCase>();
  for (const changed of kinds.flatMap(({ kind }) => kind?.cases ?? [])) {
    if (drawn.has(changed)) continue;
    drawn.add(changed);
    for (const { result, failure } of viewsOf(changed))
      yield* [...drawCase(result, failure, view), ""];
  }
}

function headingOf({ kind, cases, title }: Topic): string {
  const count = `${cases.length} ${cases.length === 1 ? "case" : "cases"}`;
  return kind ? `${kind.id}  ${count}: ${title}` : `${count} ${title}`;
}

function placesOf(cases: readonly FailedCase[], count: number): string {
  const places = cases
    .slice(0, count)
    .map(({ failure }) => (failure.closing ? `the end of ${failure.file}` : placeOf(failure)));
  return inline([...new Set(places)].join(", "));
}
