// For a pull request's comment, or a job summary. Users' text is only ever inside code, where it stays text.

import picocolors from "picocolors";
import type { Kind } from "../run/changes.js";
import { digestOf } from "../run/digest.js";
import type { Run } from "../run/results.js";
import { type CaseView, drawCase, viewOf, viewsInFocus } from "./case.js";
import { drawExample, examplesOf, listedKinds, placesOf, sizeOf } from "./kinds.js";
import { nextSteps } from "./next-steps.js";
import type { Reporter } from "./reporter.js";
import { faultTopics } from "./topics.js";
import { clip, inline } from "./visible.js";
import {
  describeKinds,
  describeProblem,
  describeRest,
  describeRun,
  ORPHAN_MESSAGE,
  plural,
  rarestValuesOf,
  titleOf,
} from "./wording.js";

/** A GitHub comment holds 65,536 characters. These are bytes: for all the parts, and the most for some. */
const ROOM = {
  all: 60_000,
  kinds: 14_000,
  files: 8000,
  faults: 12_000,
  examples: 20_000,
  steps: 3000,
};
/** The lines of one diff, so that a rewritten file leaves room for the next. */
const DIFF_ROOM = 200;
const MAX_CODE_LENGTH = 240;
const colors = picocolors.createColors(false);

export const markdown: Reporter = function* (run, context) {
  const [digest, faults] = [digestOf(run), faultTopics(run)];
  const { rare, repeating, rest, isLone, isLeft } = digest;
  const view: CaseView = {
    ...viewOf(run),
    colors,
    width: 140,
    room: DIFF_ROOM,
    context: 2,
    keepsAllChanges: true,
  };
  const page = new Page();
  yield `### ${context.command}: ${describeRun(run)}`;

  const rowOf = (kind: Kind): string => {
    const remarks = [
      `in ${code(placesOf(kind, kind.cases.slice(0, 1), run.ignoreSpace).join())}`,
      isLone && rare.includes(kind) && "**unlike the rest**",
      kind.values &&
        `**unchecked:** ${plural(kind.values.size, "value")}, the rarest ${rarestValuesOf(kind).map(code).join(", ")}`,
    ];
    return `- ${[headingOf(kind), ...remarks].filter(Boolean).join(", ")}`;
  };
  const kinds = listedKinds(digest);
  if (kinds.length > 0)
    yield* [
      "",
      `${describeKinds(kinds.length, kinds.length < rare.length + repeating.length)}:`,
      "",
    ];
  yield* page.fitting(kinds, rowOf, "kind", ROOM.kinds);

  const files = filesToName(run);
  if (files.length > 0) yield* ["", "Files:", ""];
  yield* page.fitting(files, ([file, what]) => `- ${code(file)}: ${what}`, "file", ROOM.files);

  yield* page.fitting(
    faults,
    ({ title, cases }) =>
      block(
        [`${plural(cases.length, "case")}: ${code(title)}`],
        cases
          .slice(0, 1)
          .flatMap(({ result, failure }) => drawCase(result, failure, { ...view, room: 12 })),
      ),
    "fault",
    ROOM.faults,
  );
  const examples = (): Iterable<string> =>
    page.fitting(
      examplesOf(repeating, run.ignoreSpace),
      (example) => block(example.kinds.map(headingOf), drawExample(example, view)),
      "example",
      rest.length > 0 && !isLone ? ROOM.examples : ROOM.all,
    );
  if (!isLone) yield* examples();
  if (rest.length > 0 && !isLone) yield* ["", `${describeRest(digest)}:`];
  const restView = { ...view, focus: isLeft };
  yield* page.fitting(
    rest,
    (changed) =>
      block(
        rare.filter(({ cases }) => isLone && cases[0] === changed).map(headingOf),
        viewsInFocus(changed, restView).flatMap(({ result, failure }) =>
          drawCase(result, failure, restView),
        ),
      ),
    "case",
  );
  if (isLone) yield* examples();

  const steps = fenced([...nextSteps(run, faults, { ...context, colors })], "");
  if (steps.length > 2 && Buffer.byteLength(steps.join("\n")) < ROOM.steps) yield* ["", ...steps];
};

class Page {
  private left = ROOM.all;

  /** The items in order, for as long as they fit. One that is too large by itself is passed over. */
  *fitting<T>(
    items: readonly T[],
    draw: (item: T) => string,
    noun: string,
    most = ROOM.all,
  ): Iterable<string> {
    let [room, shown] = [Math.min(most, this.left), 0];
    const whole = room;
    for (const item of items) {
      const text = draw(item);
      const bytes = Buffer.byteLength(text) + 1;
      if (bytes > whole) continue;
      if (bytes > room) break;
      room -= bytes;
      this.left -= bytes;
      shown++;
      yield text;
    }
    if (shown < items.length)
      yield* [
        "",
        `… ${plural(items.length - shown, `more ${noun}`)} left out; \`--reporter pretty=FILE\` has them all.`,
        "",
      ];
  }
}

function headingOf(kind: Kind): string {
  return `${code(kind.id)} ${sizeOf(kind)}: ${code(titleOf(kind))}`;
}

/** A diff is coloured by the first character of each line. */
function block(headings: readonly string[], lines: readonly string[]): string {
  const unindented = lines.map((line) => line.replace(/^ {4}/, ""));
  return [...headings.flatMap((heading) => ["", heading]), "", ...fenced(unindented, "diff")].join(
    "\n",
  );
}

function filesToName({ results, orphans }: Run): [file: string, what: string][] {
  return [
    ...results.flatMap((result): [string, string][] => {
      const [problem, { fileChange = "modified", oldFile, binary } = {}] = [
        describeProblem(result),
        result.failures[0],
      ];
      if (problem) return [[result.file, code(problem)]];
      const what = `${binary ? "binary, " : ""}${fileChange}${oldFile ? ` from ${code(oldFile)}` : ""}`;
      return what === "modified" ? [] : [[result.file, what]];
    }),
    ...orphans.map((orphan): [string, string] => [orphan, ORPHAN_MESSAGE]),
  ];
}

function code(text: string): string {
  const shown = inline(clip(text, MAX_CODE_LENGTH));
  const ticks = "`".repeat(longestTicksIn(shown) + 1);
  return /^[` ]|[` ]$|^$/.test(shown) ? `${ticks} ${shown} ${ticks}` : ticks + shown + ticks;
}

function fenced(lines: readonly string[], language: string): string[] {
  const fence = "`".repeat(Math.max(3, longestTicksIn(lines.join("\n")) + 1));
  return [fence + language, ...lines, fence];
}

function longestTicksIn(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 0);
}
