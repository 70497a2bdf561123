// The inline format for the examples in the CommonMark spec (spec.commonmark.org), and in documents
// that copy its style. An example is fenced by 32 backticks, and a line with just `.` separates its
// input from its expected output. GitHub's spec adds `example disabled`, `<IGNORE>`, and the names
// of extensions after `example`.

import type { Format } from "../../../api/format.js";
import { withFinalNewline } from "../../../files/line-endings.js";
import { findLine, type Line, linesIn, mistakeAt } from "./lines.js";

const OPENING = /^`{32} example(\s|$)/;
/** Matches an example's fence that is mistyped or indented, or a stray closing fence. */
const NEARLY_FENCE = /^\s*(`{10,}\s*example\b|`{32}(?!`))/i;
const ANY_OUTPUT = /^<IGNORE>\s*$/;
const CLOSING = /^`{32}\s*$/;
const HEADING = /^#{1,6}[ \t]+(.*?)(?:[ \t]+#+)?[ \t]*$/;
const PROSE_FENCE = /^(`{3,31}(?!`)(?!.*`)|~{3,})/;
const TAB = "→";

export const commonmark: Format = {
  *read(text) {
    const lines = linesIn(text);
    const between = (start: number, end: number): string =>
      text.slice(start, end).replaceAll(TAB, "\t");
    let name: string | undefined;
    let proseFence: string | undefined;
    for (let at = 0, first = lines[0]; first; first = lines[++at]) {
      if (!OPENING.test(first.text)) {
        if (NEARLY_FENCE.test(first.text)) throw nearMiss(first);
        // Name each example after the last heading, ignoring `#` lines inside fenced code blocks.
        if (proseFence === undefined) name = HEADING.exec(first.text)?.[1] ?? name;
        if (proseFence === undefined) proseFence = PROSE_FENCE.exec(first.text)?.[1];
        else if (first.text.startsWith(proseFence)) proseFence = undefined;
        continue;
      }
      const end = findLine(lines, at + 1, (line) => CLOSING.test(line) || OPENING.test(line));
      const [dot, last] = [lines.slice(at, end).find(({ text }) => text === "."), lines[end]];
      if (!last || !CLOSING.test(last.text)) throw mistakeAt(first, "this example is never closed");
      const inner = lines.slice(at + 1, end).find(({ text }) => NEARLY_FENCE.test(text));
      if (inner) throw nearMiss(inner);
      if (!dot) throw mistakeAt(first, "this example has no line with just a . after its input");
      const words = first.text.split(/\s+/).slice(2).filter(Boolean);
      yield {
        line: first.number,
        lastLine: last.number,
        name,
        input: between(first.end, dot.start),
        expected: between(dot.end, last.start),
        span: [dot.end, last.start],
        skip: words.includes("disabled"),
        attributes:
          words.length > 0 ? Object.fromEntries(words.map((word) => [word, true])) : undefined,
      };
      at = end;
    }
  },

  write: (output) => withFinalNewline(output).replaceAll("\t", TAB),
  normalize: (text, expected) => (ANY_OUTPUT.test(expected) ? expected : text),
};

function nearMiss(line: Line): string {
  return mistakeAt(
    line,
    'this is nearly an example fence; an example opens with an unindented line of 32 backticks and " example", and closes with a line of 32 backticks',
  );
}
