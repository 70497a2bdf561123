import { UsageError } from "../files/errors.js";
import type { Cases } from "../layouts/dat/cases.js";

/** The cases of one file that a filter has picked. */
export interface Selection {
  readonly indexes: ReadonlySet<number>;
  /** Whether a case that only the golden has is picked. */
  readonly picksRemoved: (input: string) => boolean;
}

export function indexesOf({ length }: { readonly length: number }): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** Undefined if there is no filter, and the whole file counts. */
export function selectCases(
  cases: Cases,
  lines: readonly number[] | undefined,
  grep: RegExp | undefined,
): Selection | undefined {
  if (!lines && !grep) return undefined;
  const matches = (input: string): boolean => !grep || input.search(grep) >= 0;
  const candidates =
    lines?.map((line) => indexAtLine(cases, line)).sort((a, b) => a - b) ?? indexesOf(cases);
  return {
    indexes: new Set(candidates.filter((index) => matches(cases.at(index) ?? ""))),
    picksRemoved: (input) => !lines && matches(input),
  };
}

function indexAtLine(cases: Cases, wanted: number): number {
  for (let index = 0; index < cases.length; index++) {
    const { source, line, lastLine } = cases.placeOf(index);
    if (source === cases.own && line <= wanted && wanted <= lastLine) return index;
  }
  throw new UsageError(`no case selected: ${cases.own.name} has no case on line ${wanted}`);
}
