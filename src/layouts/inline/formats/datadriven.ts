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
};

function commandIn(lines: readonly Line[]): string {
  return lines
    .map(({ text }) => text.trim().replace(/\s*\\$/, ""))
    .join(" ")
    .trim();
}
