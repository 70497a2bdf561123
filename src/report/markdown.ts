// The `markdown` reporter, for a pull request comment or a CI job summary. Text from the user's
// tests is always put in code spans or code blocks, so that it is never interpreted as Markdown.

import type { Kind } from "../kinds/changes.js";
import { digestOf } from "../kinds/digest.js";
import type { Run } from "../run/results.js";
import { type CaseView, drawCase, LOG_VIEW, viewOf, viewsInFocus } from "./case.js";
import { drawExample, examplesOf, listedKinds, placesOf, sizeOf } from "./kinds.js";
import { nextSteps } from "./next-steps.js";
import type { Reporter } from "./reporter.js";
import { faultTopics } from "./topics.js";
import { clip, inline, widthOf } from "./visible.js";
import {
  describeKinds,
  describeOrphan,
  describeProblem,
  describeRest,
  describeRun,
  plural,
  rarestValuesOf,
  titleOf,
} from "./wording.js";

/**
 * The size limit of the report, in bytes. A GitHub comment holds 65,536 characters, and this leaves
 * room for a last line that says what was left out.
 */
const ROOM = 65_000;
const MAX_CODE_LENGTH = 240;

export const markdown: Reporter = function* (run, context) {
  const [digest, faults] = [digestOf(run), faultTopics(run)];
  const { rare, repeating, rest, isLone, isLeft } = digest;
  const view: CaseView = { ...LOG_VIEW, ...viewOf(run), width: 140 };
  const page = new Page();
  page.add([`### ${context.command}: ${describeRun(run)}`]);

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
  const hasOthers = kinds.length < rare.length + repeating.length;
  page.section(`${describeKinds(kinds.length, hasOthers)}:`, kinds, "kind", (kind) => [
    rowOf(kind),
  ]);
  const faulty = faults.flatMap(({ title, cases }) =>
    cases.map((each, at) => ({
      ...each,
      headings: at > 0 ? [] : [`${plural(cases.length, "case")}: ${code(title)}`],
    })),
  );
  page.section("", faulty, "fault", ({ headings, result, failure }) =>
    block(headings, drawCase(result, failure, view)),
  );

  const addExamples = (): void =>
    page.section("", examplesOf(repeating, run.ignoreSpace), "example", (example) =>
      block(example.kinds.map(headingOf), drawExample(example, view)),
    );
  if (!isLone) addExamples();
  page.section("Files:", filesToName(run), "file", ([file, what]) => [`- ${code(file)}: ${what}`]);
  const restView = { ...view, focus: isLeft };
  page.section(isLone ? "" : `${describeRest(digest)}:`, rest, "case", (changed) =>
    block(
      rare.filter(({ cases }) => isLone && cases[0] === changed).map(headingOf),
      viewsInFocus(changed, restView).flatMap(({ result, failure }) =>
        drawCase(result, failure, restView),
      ),
    ),
  );
  if (isLone) addExamples();

  const steps = [...nextSteps(run, faults, { ...context, colors: view.colors })];
  if (steps.length > 0) page.add(["", ...fenced(steps, "")]);
  yield* page.lines;
  if (page.leftOut.length > 0)
    yield `\n… ${page.leftOut.join(", ")} left out; \`--reporter pretty=FILE\` has them all.`;
};

/** Collects the report's lines up to the size limit, and records what did not fit. */
class Page {
  readonly lines: string[] = [];
  readonly leftOut: string[] = [];
  private room = ROOM;

  /** Appends the lines if they all fit. Returns true if they did. */
  add(lines: readonly string[]): boolean {
    const text = lines.join("\n");
    if (Buffer.byteLength(text) >= this.room) return false;
    this.room -= Buffer.byteLength(text) + 1;
    this.lines.push(text);
    return true;
  }

  /**
   * Appends a heading, and then items until one does not fit. If that item is huge (half the size
   * limit or more), it alone is skipped, so that it does not keep out the items after it.
   */
  section<T>(
    heading: string,
    items: readonly T[],
    noun: string,
    draw: (item: T) => string[],
  ): void {
    if (heading && items.length > 0) this.add(["", heading, ""]);
    let shown = 0;
    for (const item of items) {
      const lines = draw(item);
      if (this.add(lines)) shown++;
      else if (Buffer.byteLength(lines.join("\n")) < ROOM / 2) break;
    }
    if (shown < items.length) this.leftOut.push(plural(items.length - shown, `more ${noun}`));
  }
}

function headingOf(kind: Kind): string {
  return `${code(kind.id)} ${sizeOf(kind)}: ${code(titleOf(kind))}`;
}

/**
 * Formats headings and a `diff` code block. The lines are unindented, because GitHub colours a diff
 * line only if `+` or `-` is its first character.
 */
function block(headings: readonly string[], lines: readonly string[]): string[] {
  const unindented = lines.map((line) => line.replace(/^ {4}/, ""));
  return [...headings.flatMap((heading) => ["", heading]), "", ...fenced(unindented, "diff")];
}

function filesToName({ results, orphans }: Run): [file: string, what: string][] {
  return [
    ...results.flatMap((result): [string, string][] => {
      const problem = describeProblem(result);
      if (problem) return [[result.file, code(problem)]];
      const { fileChange = "modified", oldFile, binary } = result.failures[0] ?? {};
      const what = `${binary ? "binary, " : ""}${fileChange}${oldFile ? ` from ${code(oldFile)}` : ""}`;
      return what === "modified" ? [] : [[result.file, what]];
    }),
    ...orphans.map((orphan): [string, string] => [orphan.path, code(describeOrphan(orphan))]),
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
  return widthOf(text.match(/`+/g) ?? []);
}
