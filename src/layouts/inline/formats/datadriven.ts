// The test files of cockroachdb/datadriven (github.com/cockroachdb/datadriven).

import type { Format } from "../../../api/format.js";
import { withFinalNewline } from "../../../files/line-endings.js";
import { findLine, type Line, linesIn, mistakeAt } from "./lines.js";

const SEPARATOR = "----";
const NO_CASE = /^\s*(#|$|subtest(\s|$))/;

const isBlank = (line: string): boolean => line.trim() === "";

export const datadriven: Format = {
  *read(text) {
    const lines = linesIn(text);
    const offsetOf = (at: number): number => lines[at]?.start ?? text.length;
    const isSeparator = (at: number): boolean => lines[at]?.text === SEPARATOR;
    const commands = commandsIn(lines);
    for (let at = 0, first = lines[0]; first; first = lines[++at]) {
      if (NO_CASE.test(first.text)) continue;
      const inputAt = findLine(lines, at, (line) => !line.trimEnd().endsWith("\\")) + 1;
      const separator = findLine(lines, inputAt, (line) => line === SEPARATOR);
      if (separator >= lines.length)
        throw mistakeAt(first, `this command has no ${SEPARATOR} after it`);

      const isDouble = isSeparator(separator + 1);
      const start = separator + (isDouble ? 2 : 1);
      const end = findLine(lines, start, (line, n) =>
        isDouble ? isSeparator(n) && isSeparator(n + 1) : isBlank(line),
      );
      if (isDouble && end >= lines.length)
        throw mistakeAt(first, `this output is never closed by ${SEPARATOR} twice`);
      const [input, output] = [lines.slice(inputAt, separator), lines.slice(start, end)];
      const mistyped = mistypedSeparatorIn(input, commands);
      if (mistyped)
        throw mistakeAt(mistyped, `this is nearly a separator, which is just ${SEPARATOR}`);
      const swallowed = caseIn(output, commands, isDouble);
      if (swallowed)
        throw mistakeAt(
          swallowed,
          `this command would be part of the output above, which needs ${isDouble ? `${SEPARATOR} twice` : "an empty line"} after it`,
        );
      const next = end + (isDouble ? 2 : 0);
      yield {
        line: first.number,
        lastLine: next,
        name: commandIn(lines.slice(at, inputAt)),
        input: text.slice(offsetOf(inputAt), offsetOf(separator)).trim(),
        expected: text.slice(offsetOf(start), offsetOf(end)),
        span: [offsetOf(separator), offsetOf(next)],
      };
      at = next - 1;
    }
  },

  write(output) {
    const text = withFinalNewline(output);
    const needsDouble = linesIn(text).some((line) => isBlank(line.text));
    const rule = `${SEPARATOR}\n`;
    return needsDouble ? rule + rule + text + rule + rule : rule + text;
  },

  refuse: (_, expected) =>
    expected.split("\n").includes(SEPARATOR) && !/^\s*\n/m.test(expected)
      ? `it is not updated, since its expected text has a ${SEPARATOR} and may hold another case; to update it, delete that text`
      : undefined,
};

function firstWordOf({ text }: Line): string {
  return /\S*/.exec(text.trimStart())?.[0] ?? "";
}

/** The first word of each paragraph that has a separator. */
function commandsIn(lines: readonly Line[]): Set<string> {
  const commands = new Set<string>();
  let first: Line | undefined;
  for (const line of lines) {
    if (first && line.text === SEPARATOR && first.text !== SEPARATOR)
      commands.add(firstWordOf(first));
    first = isBlank(line.text)
      ? undefined
      : (first ?? (NO_CASE.test(line.text) ? undefined : line));
  }
  return commands;
}

/** An input may have a line of dashes, but not before an empty line and then the last thing that looks like a command. */
function mistypedSeparatorIn(
  input: readonly Line[],
  commands: ReadonlySet<string>,
): Line | undefined {
  const blank = input.findLastIndex(({ text }) => isBlank(text));
  const next = input.slice(blank + 1).find(({ text }) => !NO_CASE.test(text));
  const looksLikeCommand =
    next && /^[a-z][\w-]*$/i.test(firstWordOf(next)) && commands.has(firstWordOf(next));
  return looksLikeCommand
    ? input.slice(0, Math.max(blank, 0)).find(({ text }) => /^\s*-{2,}\s*$/.test(text))
    : undefined;
}

/** A line of an output that begins as a command does, and has a separator after it. */
function caseIn(
  output: readonly Line[],
  commands: ReadonlySet<string>,
  isDouble: boolean,
): Line | undefined {
  const separator = output.findLastIndex(({ text }) => text === SEPARATOR);
  const afterClosing = isDouble ? output.findIndex(({ text }) => text === SEPARATOR) : -1;
  return output
    .slice(afterClosing + 1, Math.max(separator, 0))
    .find((line) => commands.has(firstWordOf(line)));
}

function commandIn(lines: readonly Line[]): string {
  return lines
    .map(({ text }) => text.trim().replace(/\s*\\$/, ""))
    .join(" ")
    .trim();
}
