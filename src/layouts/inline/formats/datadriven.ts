// The inline format for the test files of cockroachdb/datadriven
// (github.com/cockroachdb/datadriven). A case looks like this:
//
//     command arg=1
//     optional input
//     ----
//     expected output, up to the next empty line
//
// Output that contains empty lines is enclosed between two `----` lines above and two below.

import type { Format, Lookalike } from "../../../api/format.js";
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
        throw mistakeAt(
          first,
          `this output is never closed; end it with two lines of ${SEPARATOR}`,
        );
      const [input, output] = [lines.slice(inputAt, separator), lines.slice(start, end)];
      const mistyped = mistypedSeparatorIn(input, commands);
      if (mistyped)
        throw mistakeAt(mistyped, `this is nearly a separator, which is just ${SEPARATOR}`);
      const next = end + (isDouble ? 2 : 0);
      yield {
        line: first.number,
        lastLine: next,
        name: commandIn(lines.slice(at, inputAt)),
        input: text.slice(offsetOf(inputAt), offsetOf(separator)).trim(),
        expected: text.slice(offsetOf(start), offsetOf(end)),
        span: [offsetOf(separator), offsetOf(next)],
        lookalikes: isDouble ? commandsAfterClosing(output, commands) : separatorsIn(output),
      };
      at = next - 1;
    }
  },

  write(output) {
    const text = withFinalNewline(output);
    // Output with an empty line needs double separators. So does output with a `----` line, as in a
    // table, which could otherwise be mistaken for the next case's separator.
    const needsDouble = linesIn(text).some((line) => isBlank(line.text) || line.text === SEPARATOR);
    const rule = `${SEPARATOR}\n`;
    return needsDouble ? rule + rule + text + rule + rule : rule + text;
  },
};

function firstWordOf({ text }: Line): string {
  return /\S*/.exec(text.trimStart())?.[0] ?? "";
}

/**
 * Returns the command names that the file uses: the first word of each paragraph that contains a
 * `----` line.
 */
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

/**
 * Finds a mistyped `----` separator, such as `---`. After that mistake, a case's input swallows its
 * own output and the start of the next case.
 *
 * An input may also contain dashes on purpose. So they are reported only if the input's last
 * paragraph comes after them and looks like a new case: it starts with a command that the file
 * uses.
 */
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

function separatorsIn(output: readonly Line[]): Lookalike[] {
  const nearly = "the separator of another case, which needs an empty line above its command";
  return output.flatMap(({ number, text }) =>
    text === SEPARATOR ? { line: number, text, nearly } : [],
  );
}

/**
 * Finds lines that look like commands in an output that is enclosed by pairs of `----` lines. If
 * the closing pair is missing a line, the output swallows the cases that follow, and an update
 * would delete them.
 */
function commandsAfterClosing(output: readonly Line[], commands: ReadonlySet<string>): Lookalike[] {
  const nearly = `another case, though the output above it is not closed by two lines of ${SEPARATOR}`;
  const first = output.findIndex(({ text }) => text === SEPARATOR);
  const last = output.findLastIndex(({ text }) => text === SEPARATOR);
  return output
    .slice(first + 1, Math.max(last, 0))
    .filter((line) => commands.has(firstWordOf(line)))
    .map(({ number, text }) => ({ line: number, text, nearly }));
}

function commandIn(lines: readonly Line[]): string {
  return lines
    .map(({ text }) => text.trim().replace(/\s*\\$/, ""))
    .join(" ")
    .trim();
}
