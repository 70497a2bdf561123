// The `markdown` reporter, for a pull request comment or a CI job summary. Text from the user's
// tests is always put in code spans or code blocks, so that it is never interpreted as Markdown.

import type { Kind } from "../kinds/changes.js";
import { type CaseView, LOG_VIEW } from "./case.js";
import { sizeOf } from "./kinds.js";
import { drawBody, drawSteps } from "./lines.js";
import {
  type Entry,
  exampleEntries,
  faultEntry,
  type ListedKind,
  outlineOf,
  restEntry,
} from "./outline.js";
import type { Reporter } from "./reporter.js";
import { clip, inline } from "./visible.js";
import { describeUnchecked, plural, rarestValuesOf, titleOf } from "./wording.js";

/**
 * The size limit of the report, in bytes. A GitHub comment holds 65,536 characters, and this leaves
 * room for a last line that says what was left out.
 */
const ROOM = 65_000;
const MAX_CODE_LENGTH = 240;

export const markdown: Reporter = function* (run, context) {
  const outline = outlineOf(run, { ...context, isFull: false });
  const { digest, kinds, faults, rows, steps } = outline;
  const view: CaseView = { ...LOG_VIEW, ...outline.lens, width: 140 };
  const draw = (entry: Entry, context = view.context): string[] =>
    block((entry.kinds ?? []).map(headingOf), drawBody(entry, { ...view, context }));
  const page = new Page();
  page.add([
    `### ${context.command}: ${outline.summary}`,
    ...outline.notices.map((each) => `\n${each}`),
  ]);
  page.section("Stages:", outline.stages, "stage", ({ stage, counts }) => [
    `- ${code(stage)}: ${counts}`,
  ]);
  page.section(`${outline.kindsHeading}:`, kinds, "kind", (listed) => [rowOf(listed)]);
  const faulty = faults.flatMap(({ title, cases }) =>
    cases.map((failed, at) => ({
      failed,
      headings: at > 0 ? [] : [`${plural(cases.length, "case")}: ${code(title)}`],
    })),
  );
  page.section("", faulty, "fault", ({ headings, failed }) =>
    block(headings, drawBody(faultEntry(outline, failed), view)),
  );

  const addExamples = (): void =>
    page.section("", exampleEntries(outline, digest.repeating), "example", (each) => draw(each, 1));
  if (!digest.isLone) addExamples();
  const news = rows.filter(({ isToldAbove }) => !isToldAbove);
  page.section("Files:", news, "file", ({ label, path, detail }) => [
    `- ${label} ${code(path)}${detail && `: ${code(detail)}`}`,
  ]);
  page.section(digest.isLone ? "" : `${outline.restHeading}:`, digest.rest, "case", (changed) =>
    draw(restEntry(outline, changed)),
  );
  if (digest.isLone) addExamples();

  if (steps.length > 0) page.add(["", ...fenced(drawSteps(steps, view.colors), "")]);
  yield* page.lines;
  if (page.leftOut.length > 0)
    yield `\n… ${page.leftOut.join(", ")} left out; \`--reporter pretty=FILE\` has them all.`;
};

function rowOf({ kind, places, isUnlikeTheRest }: ListedKind): string {
  const remarks = [
    `in ${places.map(code).join(", ")}`,
    isUnlikeTheRest && "**unlike the rest**",
    kind.values &&
      describeUnchecked(kind) &&
      `**unchecked:** ${plural(kind.values.size, "value")}, the rarest ${rarestValuesOf(kind).map(code).join(", ")}`,
  ];
  return `- ${[headingOf(kind), ...remarks].filter(Boolean).join(", ")}`;
}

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
