// The report for people: a line per golden, the failures in groups, a summary, and what to run next.

import { byFile, hasFailed, isChange, isOk, type Result, type Run } from "../run/results.js";
import { isUpdatable } from "../run/update.js";
import { drawCase } from "./case-diff.js";
import { type FailedCase, type Group, groupFailures } from "./groups.js";
import type { Context, Reporter } from "./reporter.js";
import { goldenRows, memoryRows } from "./rows.js";
import { inline } from "./visible.js";
import { describeGroup, describeRun, placeOf, plural } from "./wording.js";

/** Lines for groups with an example, and then for groups in one line each. */
const EXAMPLES_ROOM = 130;
const HEADLINES_ROOM = 20;
const DIFF_ROOM = 12;
const OTHER_PLACES = 3;

export const pretty: Reporter = function* (run, context) {
  const { colors } = context;
  yield* context.command === "memtest" ? memoryRows(run, colors) : goldenRows(run, colors);

  // The cases of a missing golden are all new, and its row says as much.
  const failed = run.results.filter(({ status }) => status !== "missing");
  const groups = groupFailures(failed, run.ignoreSpace);
  yield* drawGroups(groups, context);

  yield "";
  if (run.unchecked > 0)
    yield `Stopped at the first failing file, with ${plural(run.unchecked, "file")} unchecked.`;
  yield colors.bold((isOk(run) ? colors.green : colors.red)(describeRun(run)));
  yield* nextSteps(run, groups, context);
};

/**
 * Faults come first, then the changes from the most common to the rarest. If there is no room for
 * all, it goes to both ends: the intended change is likely the largest group, and a bug the smallest.
 */
function* drawGroups(groups: readonly Group[], context: Context): Iterable<string> {
  const { colors } = context;
  const ordered = [...groups.filter((group) => !isChange(group)), ...groups.filter(isChange)];
  const largest = groups[0]?.cases.length ?? 0;
  const examples = new Map<Group, string[]>();
  const headlines = new Set<Group>();
  let room = EXAMPLES_ROOM;
  for (const group of fromBothEnds(ordered)) {
    if (room > 0) {
      const lines = drawGroup(group, largest, context);
      examples.set(group, lines);
      room -= lines.length;
    } else if (headlines.size < HEADLINES_ROOM) {
      headlines.add(group);
    }
  }

  for (const group of ordered) yield* examples.get(group) ?? [];
  if (headlines.size > 0) yield "";
  for (const group of ordered.filter((group) => headlines.has(group))) {
    yield `${colors.bold(describeGroup(group))}  ${colors.cyan(placesOf(group.cases, 1))}`;
  }
  const left = ordered.filter((group) => !examples.has(group) && !headlines.has(group));
  if (left.length === 0) return;
  const cases = left.reduce((sum, group) => sum + group.cases.length, 0);
  yield `… ${plural(left.length, "more group")} of ${plural(cases, "case")} left out; --reporter json has every failure`;
}

function* fromBothEnds<T>(items: readonly T[]): Iterable<T> {
  for (let n = 0; n < items.length; n++) {
    const item = items.at(n % 2 === 0 ? n / 2 : -(n + 1) / 2);
    if (item !== undefined) yield item;
  }
}

function drawGroup(group: Group, largest: number, context: Context): string[] {
  const { colors } = context;
  const fits = ({ failure }: FailedCase): boolean => failure.actual.length <= context.width;
  const example = group.cases.find(fits) ?? group.cases[0];
  if (!example) return [];
  const others = group.cases.filter((each) => each !== example);
  const isOdd = others.length === 0 && largest >= 5 && group.kind === "changed";
  const lines = [
    "",
    colors.bold(describeGroup(group)) + (isOdd ? colors.yellow("  ◀ unlike the rest") : ""),
    ...drawCase(example, context, DIFF_ROOM),
  ];
  if (others.length === 0) return lines;
  const more = others.length > OTHER_PLACES ? ` and ${others.length - OTHER_PLACES} more` : "";
  return [...lines, colors.dim(`  also ${placesOf(others, OTHER_PLACES)}${more}`)];
}

function placesOf(cases: readonly FailedCase[], count: number): string {
  const places = cases
    .slice(0, count)
    .map(({ failure }) => (failure.closing ? `the end of ${failure.file}` : placeOf(failure)));
  return inline(places.join(", "));
}

function* nextSteps(
  { results, orphans }: Run,
  groups: readonly Group[],
  { command, colors, suggest }: Context,
): Iterable<string> {
  const step = (purpose: string, line: string): string =>
    `${colors.dim(purpose.padEnd(22))}${inline(line)}`;
  const suspect = groups.find((group) => !isChange(group)) ?? groups.at(-1);
  const broken = results.find(({ status }) => status === "error");
  if (suspect?.cases[0]) {
    const { result, failure } = suspect.cases[0];
    const isOwnLine =
      failure.file === result.file &&
      !failure.closing &&
      !["removed", "flaky"].includes(failure.kind);
    yield step(
      "To run one again:",
      suggest(undefined, [isOwnLine ? placeOf(failure) : result.file]),
    );
  } else if (broken) {
    yield step("To run one again:", suggest(undefined, [broken.file]));
  }
  if (command === "memtest") return;
  if (orphans.length > 0) yield step("To delete orphans:", suggest("--prune"));
  if (
    byFile(results).some((file: readonly Result[]) => file.some(hasFailed) && isUpdatable(file))
  ) {
    yield step("To go through them:", suggest("--review"));
    yield step("To accept them all:", suggest("--update"));
  }
}
