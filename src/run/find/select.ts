// Selects cases within a file, for `--grep` and `FILE:LINE`.

import { UsageError } from "../../files/errors.js";
import { displayPath } from "../../files/paths.js";
import type { Cases, Place, Selection } from "../../layouts/cases.js";
import type { PickedSuite } from "./discover.js";

export function indexesOf({ length }: { readonly length: number }): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** Returns the cases that match `lines` and `grep`, or undefined if neither filter is given. */
export function selectCases(
  { path, lines }: Pick<PickedSuite, "path" | "lines">,
  cases: Cases,
  grep: readonly RegExp[] | undefined,
): Selection | undefined {
  if (!lines && !grep) return undefined;
  const matches = (text: string | undefined): boolean =>
    !grep || (text !== undefined && grep.some((each) => text.search(each) >= 0));
  const candidates = lines
    ?.flatMap((line) => indexesAtLine(cases, path, line))
    .sort((a, b) => a - b);
  const picked = (candidates ?? indexesOf(cases)).filter(
    (index) => matches(cases.at(index)) || matches(cases.placeOf(index).name),
  );
  return { indexes: new Set(picked), picksRemoved: (input) => !lines && matches(input) };
}

/**
 * Returns the indexes of the cases that `FILE:LINE` selects. It prefers cases that begin on that
 * line, then cases with expected text on it, and then the last case whose lines include it.
 */
function indexesAtLine(cases: Cases, path: string, wanted: number): number[] {
  const hasSpan = ({ spanLines }: Place): boolean =>
    !!spanLines?.some(({ line }) => line === wanted);
  const around = indexesOf(cases).filter((index) => {
    const place = cases.placeOf(index);
    return (
      place.path === path && ((place.line <= wanted && wanted <= place.lastLine) || hasSpan(place))
    );
  });
  if (around.length === 0)
    throw new UsageError(`no case selected: ${displayPath(path)} has no case on line ${wanted}`);
  const beginning = around.filter((index) => cases.placeOf(index).line === wanted);
  if (beginning.length > 0) return beginning;
  const expecting = around.filter((index) => hasSpan(cases.placeOf(index)));
  return expecting.length > 0 ? expecting : around.slice(-1);
}
