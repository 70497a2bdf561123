// From what was found in each of a suite's views to its results.

import type { Failure, MarkedCase } from "../../api/report.js";
import { displayPath } from "../../files/paths.js";
import type { Comparison, Golden, Selection, Writing } from "../../layouts/layout.js";
import { isCommand, isIndependent } from "../../protocol/stage-info.js";
import type { OpenSuite } from "../execute/open-suite.js";
import type { PickedSuite } from "../find/discover.js";
import type { MemoryCheck } from "../leaks/find-leaks.js";
import { isChange, isFault, type Result } from "../results.js";
import type { Differences } from "./compare-cases.js";
import { failureAt, faultFailure } from "./failures.js";

/** One view's verdict: none if it passed at a glance, or else the differences, or why it could not. */
export type View =
  | {
      readonly golden: Golden;
      readonly error?: string;
      readonly comparison?: undefined;
      readonly differences?: undefined;
    }
  | {
      readonly golden: Golden;
      readonly error?: undefined;
      readonly comparison: Comparison;
      readonly differences: Differences;
    };

export function resultsOf(
  open: OpenSuite,
  views: readonly View[],
  selection: Selection | undefined,
  { writing, listsCases }: { readonly writing?: Writing; readonly listsCases?: boolean },
  leaks?: MemoryCheck,
): Result[] {
  const { suite, cases, marks } = open;
  const { marked, fixed } = settleMarks(open, views, selection, leaks);
  const leakFailures = leaks?.faults
    .filter(({ index }) => !marks.has(index))
    .map((leak) => faultFailure(cases, leak));

  const count = selection?.indexes.size ?? cases.length;
  const needsGolden = count === 0 || marked.length + fixed.length < count;
  const listsNewCases = writing === "chosen" || selection !== undefined;

  const listing = listsCases
    ? {
        cases,
        isFile: suite.stage.layout === "files",
        isIndependent: isIndependent(suite.stage),
        isSelected: (index: number) => selection?.indexes.has(index) !== false,
      }
    : undefined;

  return views.map((view, position) => {
    const result = {
      ...passed(suite, view.golden.path, count),
      partial: selection !== undefined && suite.stage.layout !== "files",
      sharing:
        suite.isShared && view.comparison
          ? { comparison: view.comparison, areEqual: open.areEqual }
          : undefined,
      listing,
    };
    const judged = { ...result, ...verdictOf(open, view, { needsGolden, listsNewCases }) };
    if (position > 0) return judged;
    const more = [...fixed, ...(leakFailures ?? [])];
    return {
      ...judged,
      ...(more.length > 0 && {
        status: judged.status === "pass" ? "fail" : judged.status,
        failures: [...judged.failures, ...more],
      }),
      ...(marked.length > 0 && { marked }),
      ...(leaks && { memory: leaks.memory }),
    };
  });
}

/** A `todo` case is excused if it has failed in any way, and is itself a failure if it has not. */
function settleMarks(
  { suite, cases, marks }: OpenSuite,
  views: readonly View[],
  selection: Selection | undefined,
  leaks: MemoryCheck | undefined,
): { marked: MarkedCase[]; fixed: Failure[] } {
  if (marks.size === 0) return { marked: [], fixed: [] };
  const hasFailed = (index: number): boolean =>
    views.some(({ differences, error }) => error || differences?.excused.has(index)) ||
    !!leaks?.faults.some((leak) => leak.index === index);
  // After a fault, a session's later cases may not have run. And a failure with no line may be any case's.
  const isBroken =
    !isIndependent(suite.stage) &&
    views.some(({ differences }) =>
      differences?.failures.some((failure) => isFault(failure) || failure.line === 0),
    );
  const marked: MarkedCase[] = [];
  const fixed: Failure[] = [];
  for (const [index, { kind: mark, reason }] of [...marks].sort(([a], [b]) => a - b)) {
    if (selection?.indexes.has(index) === false) continue;
    const { file, line, name } = cases.placeOf(index);
    if (mark === "skip" || hasFailed(index) || isBroken)
      marked.push({ mark, file, line, name, reason });
    else
      fixed.push({
        ...failureAt(cases, index, "fixed", "", ""),
        message: "it passes now, so take off its todo mark",
      });
  }
  return { marked, fixed };
}

function verdictOf(
  { suite }: OpenSuite,
  { error, comparison, differences }: View,
  { needsGolden, listsNewCases }: Record<"needsGolden" | "listsNewCases", boolean>,
): Partial<Result> {
  if (error !== undefined) return { status: "error", error };
  if (!comparison) return {};
  const { failures, changes } = differences;
  if (failures.length === 0 && !(comparison.isMissing && needsGolden)) return {};
  const draft = changes && {
    changes,
    rewrite: comparison.rewrite,
    isCommand: isCommand(suite.stage),
  };
  if (!comparison.isMissing || !failures.every(isChange))
    return { status: "fail", failures, draft };
  // All of a missing golden is new, and its status says as much.
  return { status: "missing", failures: listsNewCases ? failures : [], draft };
}

export function passed(
  { path, stage, isShared }: PickedSuite,
  golden: string,
  cases: number,
): Result {
  return {
    file: displayPath(path),
    golden: displayPath(golden),
    stage: stage.name,
    status: "pass",
    cases,
    failures: [],
    isShared,
  };
}
