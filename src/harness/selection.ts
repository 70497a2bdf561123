import { UsageError } from "./errors.js";
import { displayPath } from "./files/paths.js";
import type { Cases } from "./suites/cases.js";

/** The cases of one file that a filter has picked. */
export interface Selection {
  readonly indexes: ReadonlySet<number>;
  /** Whether a case that only the golden has is picked. */
  readonly picksRemoved: (input: string) => boolean;
}

/** Undefined if there is no filter, and the whole file counts. */
export function selectCases(
  path: string,
  cases: Cases,
  lines: readonly number[] | undefined,
  grep: RegExp | undefined,
): Selection | undefined {
  if (!lines && !grep) return undefined;
  const matches = (input: string): boolean => !grep || input.search(grep) >= 0;
  const onLines = lines?.map((line) => indexAtLine(path, cases, line)).sort((a, b) => a - b);
  const candidates = onLines ?? cases.inputs.map((_, index) => index);
  return {
    indexes: new Set(candidates.filter((index) => matches(cases.inputs[index] ?? ""))),
    picksRemoved: (input) => !lines && matches(input),
  };
}

function indexAtLine(path: string, { files, lines, blockEnds }: Cases, line: number): number {
  const index = lines.findIndex(
    (first, index) =>
      files[index] === path && first <= line && line <= (blockEnds.get(index) ?? first),
  );
  if (index < 0)
    throw new UsageError(`no case selected: ${displayPath(path)} has no case on line ${line}`);
  return index;
}
