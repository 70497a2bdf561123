// Draws one failing case as text: its location, its input, its command, any messages, and its diff.
//
//   tests/sum.c:1  (tests/sum.out)
//       Input: print(1 + 2);
//       $ ./mycc tests/sum.c
//     - 3
//     + 4

import picocolors from "picocolors";
import type { Failure } from "../api/report.js";
import { countNewlines, normalizeLineEndings } from "../files/line-endings.js";
import { withStack } from "../protocol/faults.js";
import { isChange } from "../run/results.js";
import { type Card, type Lens, remarksOn, rowsIn } from "./card.js";
import { type DiffView, drawDiff } from "./text-diff.js";
import { clip, inline, showHidden, visibleLine } from "./visible.js";
import { describeFileChange, describeKept, inputOf, plural } from "./wording.js";

/** The most lines of a case's input to show. An input can be a whole file. */
const MAX_INPUT_LINES = 10;
/** The most goldens of one case that a shortened report shows. A folder can have thousands. */
const MAX_PARTS = 4;

/** Display settings for a CI log or a report file: no colours, long lines, no limit on length. */
export const LOG_VIEW: DiffView = {
  colors: picocolors.createColors(false),
  width: 200,
  room: Infinity,
  context: 2,
  keepsAllChanges: true,
};

export interface CaseView extends DiffView, Lens {
  /** Called with the number of a case's goldens that were left out for lack of room. */
  readonly onCutGoldens?: (goldens: number) => void;
}

/** Draws a case. If it failed in several goldens, each has a heading and a diff of its own. */
export function drawCard(card: Card, view: CaseView): string[] {
  const { colors, width, room } = view;
  const headingOf = (golden = ""): string => {
    const about = [view.namesStage && card.stage, golden].filter(Boolean).join(", ");
    const name = inline(clip(card.name, Math.max(width, LOG_VIEW.width)));
    const words = [
      colors.cyan(inline(card.place)),
      name,
      about && colors.dim(`(${inline(about)})`),
    ];
    return `  ${words.filter(Boolean).join("  ")}`;
  };
  const drawRemark = (line: string): string =>
    `! ${inline(clip(line, Math.max(width, LOG_VIEW.width)))}`;
  const parts = card.parts.filter(({ isInFocus }) => isInFocus);
  const shown = room < Infinity && parts.length > MAX_PARTS + 1 ? parts.slice(0, MAX_PARTS) : parts;
  const [first = [], ...others] = shown.map(({ failure, remarks, isNumbered }) =>
    [
      ...(remarks ? firstLines(remarks, room, view, drawRemark) : []),
      ...drawDiff(rowsIn(failure, view), { ...view, isNumbered }),
    ].map((line) => `    ${line}`),
  );
  // If the case's input was edited, its diff begins with the `Input:` lines. Do not print the input
  // again, unless those lines were cut from the diff.
  const isInputShown =
    !!shown[0]?.failure.headerLengths?.[1] && first.some((line) => line.includes("Input:"));
  const lines = [
    headingOf(shown[0]?.golden),
    ...drawOrigin(isInputShown ? { ...card, input: undefined } : card, view),
    ...first,
    ...others.flatMap((body, at) => ["", headingOf(shown[at + 1]?.golden), ...body]),
  ];
  if (shown === parts) return lines;
  view.onCutGoldens?.(parts.length - shown.length);
  return [...lines, colors.dim(`    … ${plural(parts.length - shown.length, "more golden")}`)];
}

/** Draws what the output came from. The command is never shortened, so that it can be pasted. */
function drawOrigin({ input, command, tmp }: Card, view: CaseView): string[] {
  const { colors, width, room } = view;
  const drawInput = (line: string, n: number): string =>
    `${n === 0 ? "Input" : "  ..."}: ${visibleLine(clip(line, Math.min(width, LOG_VIEW.width)))}`;
  const inputRoom = Math.min(Math.ceil(room / 3), MAX_INPUT_LINES);
  return [
    ...(input === undefined ? [] : firstLines(input, inputRoom, view, drawInput)),
    ...commandLines({ command, tmp }).map(colors.dim),
  ].map((line) => `      ${line}`);
}

function commandLines({ command, tmp }: Pick<Card, "command" | "tmp">): string[] {
  return [command && `$ ${command}`, tmp && describeKept(tmp)].flatMap((line) =>
    line ? showHidden(line) : [],
  );
}

/** Formats a failure's input, messages and diff as plain text, for JUnit and GitHub reports. */
export function failureText(failure: Failure, view: CaseView): string {
  const input = firstLines(inputOf(failure), MAX_INPUT_LINES, view, (line) =>
    clip(line, view.width),
  );
  const remarks = isChange(failure) ? remarksOn(failure) : withStack(failure);
  const diff = drawDiff(rowsIn(failure, view), { ...view, isNumbered: !!failure.fileChange });
  const opening = failure.fileChange ? describeFileChange(failure) : `Input: ${input.join("\n")}`;
  return [opening, ...commandLines(failure), remarks, ...diff].filter(Boolean).join("\n");
}

function firstLines(
  text: string,
  count: number,
  { colors }: DiffView,
  draw: (line: string, n: number) => string,
): string[] {
  const body = normalizeLineEndings(text).replace(/\n$/, "");
  const total = countNewlines(body) + 1;
  if (total <= count + 1) return body.split("\n").map(draw);
  return [
    ...body.split("\n", count).map(draw),
    colors.dim(`… ${plural(total - count, "more line")}`),
  ];
}
