import type { Format } from "regtest";

const ARROW = "// =>";

/** A case is a line such as `1 + 2  // => 3`. Other lines are prose. */
export const comments: Format = {
  *read(text) {
    let offset = 0;
    for (const [index, line] of text.split("\n").entries()) {
      const arrow = line.indexOf(ARROW);
      if (arrow > 0) {
        const start = arrow + ARROW.length;
        yield {
          line: index + 1,
          input: line.slice(0, arrow).trim(),
          expected: line.slice(start).trim(),
          span: [offset + start, offset + line.length],
        };
      }
      offset += line.length + 1;
    }
  },
  write: (output) => ` ${output}`,
};
