// The examples of the CommonMark spec (spec.commonmark.org), and of documents that copy its style.

import type { Format } from "../../../api/format.js";
import { withFinalNewline } from "../../../files/line-endings.js";
import { findLine, linesIn, mistakeAt } from "./lines.js";

const OPENING = /^`{32} example(\s|$)/;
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
        // A `#` line in a block of code is no heading.
        if (proseFence === undefined) name = HEADING.exec(first.text)?.[1] ?? name;
        if (proseFence === undefined) proseFence = PROSE_FENCE.exec(first.text)?.[1];
        else if (first.text.startsWith(proseFence)) proseFence = undefined;
        continue;
      }
      const end = findLine(lines, at + 1, (line) => CLOSING.test(line) || OPENING.test(line));
      const [dot, last] = [lines.slice(at, end).find(({ text }) => text === "."), lines[end]];
      if (!last || !CLOSING.test(last.text)) throw mistakeAt(first, "this example is never closed");
      if (!dot) throw mistakeAt(first, "this example has no line with just a . after its input");
      yield {
        line: first.number,
        lastLine: last.number,
        name,
        input: between(first.end, dot.start),
        expected: between(dot.end, last.start),
        span: [dot.end, last.start],
      };
      at = end;
    }
  },

  write: (output) => withFinalNewline(output).replaceAll("\t", TAB),
};
