// The inline layout: one file contains both the cases and their expected text, so it is its own
// golden. The stage's `format` parses it.

import type { InlineCase, Span } from "../../api/format.js";
import { linesOf } from "../../changes/diff.js";
import { FileError } from "../../files/errors.js";
import { exceeds, MAX_CASE_BYTES, MAX_INPUT_FILE_BYTES, overLimit } from "../../files/limits.js";
import {
  countNewlines,
  lineCounter,
  normalizeLineEndings,
  withFinalNewline,
} from "../../files/line-endings.js";
import { displayPath } from "../../files/paths.js";
import { withRootAsIn } from "../../files/placeholders.js";
import { readText } from "../../files/read.js";
import { type ListedCase, listedCases, type Outputs } from "../cases.js";
import type { CaseTexts, Comparison, Texts } from "../comparison.js";
import { blamingConflict } from "../conflicts.js";
import type { Layout } from "../layout.js";
import { directivesAtEnds, type Mark, markFrom } from "../marks.js";
import { entryFor } from "../transcript.js";
import { checkConflicts } from "./conflicts.js";
import { idleMarkIn, lostCaseIn, withoutExpected } from "./guards.js";
import { asCompared, casesIfIntact, type InlineFile, readInline, rewriteSpans } from "./rewrite.js";
import { type SpanLine, wrongLineIn } from "./wrong-line.js";

const NO_SPAN =
  "its format gives it no place for new text, so it cannot be updated; edit the case by hand";

const WHERE_MARKS_COUNT =
  "because a mark works only in the first or last five lines of a file with one case; use the stage's todo or skip setting instead, or reword the line if it is not meant as a mark";

type WrongLine = ReturnType<NonNullable<CaseTexts["wrongLineIn"]>>;

interface PlacedCase extends ListedCase {
  readonly spanLines?: readonly SpanLine[];
}

export const inlineLayout: Layout = {
  find: (search, stages) => ({
    ...search.byPick(
      stages.flatMap((stage) =>
        search.filesOf(stage).map((path) => ({ path, stage, goldens: [{ path, exists: true }] })),
      ),
    ),
    strays: () => [],
    owned: () => stages.flatMap((stage) => search.everyFileOf(stage)),
  }),
  outputOf: withFinalNewline,

  async read({ path, stage }, context) {
    const reading = { isRaw: stage.isRaw };
    const before = readText(path, context.note, reading);
    const file = await readInline(path, before.text, stage.isExact, context).catch((error) => {
      throw blamingConflict(error, path, before.text);
    });
    const { cases, text } = file;
    if (cases.length === 0 && text.trim() !== "")
      context.note?.(`the format of the stage ${stage.name} finds no case in ${displayPath(path)}`);
    const limit = cases.length === 1 ? MAX_INPUT_FILE_BYTES : MAX_CASE_BYTES;
    const large = cases.find(({ input }) => exceeds(input, limit));
    if (large)
      throw new FileError(`${displayPath(path)}:${large.line}: ${overLimit("the case", limit)}`);

    const places = placesOf(file);
    const isOneCase = cases.length === 1 && !cases[0]?.lookalikes?.length;
    // Any file is searched, so that a mistyped mark is an error. One with several cases heeds none.
    const atEnds = directivesAtEnds(withoutExpected(text, cases), path);
    const directives = isOneCase ? atEnds : new Map<number, never>();
    const markOfFile = markFrom([...directives.values()], stage);
    // Record which lines hold each case's expected text, so that a report can point to the wrong
    // one. A cram file does not need this, since each output is directly below its command.
    const listed = placed(cases, text, stage.kind !== "cram", markOfFile);
    const heldByMark = (marks: ReadonlyMap<number, Mark>): string | undefined => {
      const line = idleMarkIn(withoutExpected(text, cases), listed, marks, directives);
      if (line === undefined) return undefined;
      context.note?.(
        `${displayPath(path)}:${line}: this mark counts for nothing, ${WHERE_MARKS_COUNT}`,
      );
      return `it is not updated, since the mark on line ${line} counts for nothing, ${WHERE_MARKS_COUNT}`;
    };
    const outputAt = (index: number, outputs: Outputs): string | undefined => {
      const output = outputs.entryAt(index);
      return output && withRootAsIn(cases[index]?.expected ?? "", output, stage.root);
    };
    const firstLines = new Set(cases.map(({ line }) => line));
    const wrongLineAt = (index: number, compared: Texts): WrongLine => {
      const { spanLines } = listed[index] ?? {};
      const line =
        spanLines &&
        wrongLineIn(spanLines, expectedOf(cases[index]), compared, context.ignoreSpace ?? false);
      // The user may pass the reported line back as `FILE:LINE` to rerun the failure. If a case
      // begins on that line, only that case would run, and it may not be the one that failed. So
      // do not report such a line.
      if (line === undefined || firstLines.has(line)) return undefined;
      const wrongText = normalizeLineEndings(text).split("\n", line)[line - 1] ?? "";
      return { wrongLine: line, wrongText };
    };

    const compare = (outputs: Outputs, marks: ReadonlyMap<number, Mark>): Comparison => {
      const conflicted = checkConflicts(file, listed, outputs, marks);
      const rewritten = (current: InlineFile, accepted: readonly CaseTexts[]): Promise<string> => {
        const chosen = accepted.map(
          ({ index }) => [index, outputAt(index, outputs) ?? ""] as const,
        );
        return rewriteSpans(current, new Map(chosen), context);
      };
      return {
        file: "present",
        cost: 0,
        caseTexts() {
          const held = heldByMark(marks);
          return cases.map((each, index): CaseTexts => {
            const output = outputAt(index, outputs);
            const actual = output && asCompared(output);
            const refusal = each.spans
              ? (conflicted.get(index) ?? held ?? lostCaseIn(each, actual ?? ""))
              : NO_SPAN;
            const texts = { index, place: places[index], expected: expectedOf(each), actual };
            return { ...texts, refusal, wrongLineIn: (compared) => wrongLineAt(index, compared) };
          });
        },
        async rewrite(accepted, earlier) {
          const current =
            earlier && "text" in earlier
              ? await readInline(path, earlier.text, stage.isExact, context)
              : file;
          const text = await rewritten(current, accepted);
          return { path, before: { ...before, text: current.original }, reading, text };
        },
        sharing: {
          async asWritten(accepted) {
            const next = await rewritten(file, accepted);
            const now = await readInline(path, next, stage.isExact, context);
            return accepted.map(({ index }) => expectedOf(now.cases[index]));
          },
          async isIntactIn(next, mayChange) {
            const isOpen = (index: number): boolean => mayChange(places[index] ?? -1);
            return (
              "text" in next &&
              (await casesIfIntact(file, next.text, isOpen, context)) !== undefined
            );
          },
        },
      };
    };
    return {
      cases: listedCases(path, listed),
      views: [undefined],
      goldens: (outputsOf) => [
        { path, output: "", compare: (marks) => compare(outputsOf(0), marks) },
      ],
      expectedAt: (index) => cases[index] && expectedOf(cases[index]),
      print(outputsOf) {
        const { entryAt } = outputsOf(0);
        return cases.flatMap(({ input }, index) => {
          const output = entryAt(index);
          return output === undefined ? [] : entryFor(input.replace(/\n$/, ""), output);
        });
      },
    };
  },
};

/**
 * Returns an ID for each case. Two stages may parse the same file with different formats, and the
 * ID lets them tell that they mean the same case.
 *
 * The ID is the offset at which the case's expected text ends. CRLF counts as one character,
 * because only some formats convert it to LF. If the format does not say where the expected text
 * is, the ID is the case's line number, negated.
 */
function placesOf({ cases, text }: InlineFile): number[] {
  const crlfs = Array.from(text.matchAll(/\r\n/g), ({ index }) => index);
  let passed = 0;
  return cases.map(({ spans, line }) => {
    const end = spans?.at(-1)?.[1];
    if (end === undefined) return -line;
    if ((crlfs[passed - 1] ?? -1) >= end) passed = 0;
    while ((crlfs[passed] ?? end) < end) passed++;
    return end - passed;
  });
}

function expectedOf(each: InlineCase | undefined): string {
  return asCompared(each?.expected ?? "");
}

/**
 * Adds each case's line range and its `todo` or `skip` mark. If the format gives no `lastLine`, a
 * case ends where its expected text ends.
 */
function placed(
  cases: readonly InlineCase[],
  text: string,
  listsSpans: boolean,
  markOfFile: Mark | undefined,
): PlacedCase[] {
  const lineAt = lineCounter(text);
  const linesIn = ([start, end]: Span): SpanLine[] => {
    const first = lineAt(start);
    return linesOf(text.slice(start, end) || "\n").map((text, n) => ({ line: first + n, text }));
  };
  return cases.map((each) => {
    const { line, lastLine, name, input, expected, spans, attributes, skip, todo } = each;
    const span = spans?.at(-1);
    const end = span
      ? lineAt(Math.max(span[0], span[1] - 1))
      : line + countNewlines(input.trimEnd()) + countNewlines(expected);
    const kind = skip ? "skip" : todo && "todo";
    return {
      line,
      lastLine: lastLine ?? Math.max(line, end),
      spanLines: listsSpans && !each.span ? spans?.flatMap(linesIn) : undefined,
      name,
      attributes,
      input,
      mark: kind ? { kind } : markOfFile,
    };
  });
}
