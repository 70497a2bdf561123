// For a pull request's comment, or a job summary. Users' text is only ever inside code, where it stays text.

import picocolors from "picocolors";
import type { Run } from "../run/results.js";
import { type CaseView, drawCase } from "./case.js";
import { nextSteps } from "./next-steps.js";
import type { Reporter } from "./reporter.js";
import {
  changeTopics,
  exampleOf,
  faultTopics,
  hasSharedFiles,
  oddOnesOut,
  type Topic,
} from "./topics.js";
import { clip, inline } from "./visible.js";
import {
  describeKinds,
  describeProblem,
  describeRun,
  ORPHAN_MESSAGE,
  placeOf,
  plural,
  rarestValuesOf,
} from "./wording.js";

/** A GitHub comment holds 65,536 characters. This is the room for each part, in bytes. */
const ROOM = { kinds: 14_000, files: 8000, examples: 36_000, steps: 3000 };
const COMMONEST_KINDS = 6;
const MAX_CODE_LENGTH = 240;
const colors = picocolors.createColors(false);

export const markdown: Reporter = function* (run, context) {
  const [kinds, faults] = [changeTopics(run), faultTopics(run)];
  const odd = oddOnesOut(kinds);
  yield `### ${context.command}: ${describeRun(run)}`;

  const rowOf = (topic: Topic): string => {
    const {
      kind,
      cases: [first],
    } = topic;
    const remarks = [
      first && `in ${code(placeOf(first.failure))}`,
      odd.includes(topic) && "**unlike the rest**",
      kind?.values &&
        `**unchecked:** ${plural(kind.values.size, "value")}, the rarest ${rarestValuesOf(kind).map(code).join(", ")}`,
    ];
    return `- ${[headingOf(topic), ...remarks].filter(Boolean).join(", ")}`;
  };
  const [rare, common] = [kinds.slice(0, -COMMONEST_KINDS), kinds.slice(-COMMONEST_KINDS)];
  if (kinds.length > 0) yield* ["", `${describeKinds(kinds.length)}:`, ""];
  yield* fitting(rare, rowOf, ROOM.kinds / 2, "kind");
  yield* fitting(common, rowOf, ROOM.kinds / 2, "kind");

  const files = filesToName(run);
  if (files.length > 0) yield* ["", "Files:", ""];
  yield* fitting(files, ([file, what]) => `- ${code(file)}: ${what}`, ROOM.files, "file");

  const view = {
    colors,
    width: 140,
    room: 12,
    context: 1,
    ignoreSpace: run.ignoreSpace,
    namesStage: hasSharedFiles(run),
  };
  yield* fitting(
    [...faults, ...kinds],
    (topic) => exampleFor(topic, run, view),
    ROOM.examples,
    "example",
  );

  const steps = fenced([...nextSteps(run, { kinds, faults }, { ...context, colors })], "");
  if (steps.length > 2 && Buffer.byteLength(steps.join("\n")) < ROOM.steps) yield* ["", ...steps];
};

function headingOf({ kind, cases, title }: Topic): string {
  return `${kind ? `${code(kind.id)} ` : ""}${plural(cases.length, "case")}: ${code(title)}`;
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

function exampleFor(topic: Topic, run: Run, view: CaseView): string {
  const example = exampleOf(topic, run.ignoreSpace);
  const only = new Set(topic.kind ? [topic.kind.key] : []);
  const lines = example ? drawCase(example.result, example.failure, { ...view, only }) : [];
  // A diff is coloured by the first character of each line.
  const unindented = lines.map((line) => line.replace(/^ {4}/, ""));
  return ["", headingOf(topic), "", ...fenced(unindented, "diff")].join("\n");
}

function* fitting<T>(
  items: readonly T[],
  draw: (item: T) => string,
  room: number,
  noun: string,
): Iterable<string> {
  let left = room;
  for (const [at, item] of items.entries()) {
    const text = draw(item);
    left -= Buffer.byteLength(text) + 1;
    if (left < 0) {
      yield* [
        "",
        `… ${plural(items.length - at, `more ${noun}`)} left out; the \`html\` report has them all.`,
        "",
      ];
      return;
    }
    yield text;
  }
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
