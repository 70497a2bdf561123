import { displayPath } from "../files/paths.js";
import type { Cases, Place } from "./layout.js";
import type { Mark } from "./marks.js";

export interface ListedCase extends Omit<Place, "path" | "file"> {
  readonly input: string;
  readonly mark: Mark | undefined;
}

/** Implements the `Cases` interface over a plain array of one file's cases. */
export function listedCases(path: string, list: readonly ListedCase[]): Cases {
  const file = displayPath(path);
  return {
    length: list.length,
    marks: new Map(list.flatMap(({ mark }, index) => (mark ? [[index, mark]] : []))),
    includes: [],
    at: (index) => list[index]?.input,
    slice: (start, end) => list.slice(start, end).map(({ input }) => input),
    placeOf(index) {
      const {
        line = 1,
        lastLine = line,
        spanLines,
        name,
        attributes,
      } = list[index] ?? list.at(-1) ?? {};
      return { path, file, line, lastLine, spanLines, name, attributes };
    },
  };
}
