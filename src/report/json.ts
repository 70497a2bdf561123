import type { Failure, GoldenResult, Report } from "../api/report.js";
import { changesOf } from "../kinds/changes.js";
import { published } from "../run/compare/failures.js";
import { isOk, type Result, type Run, summarize } from "../run/results.js";
import { groupsOf } from "./groups.js";
import type { Reporter } from "./reporter.js";
import { quote } from "./visible.js";
import { rarestValuesOf, titleOf } from "./wording.js";

export function reportOf(run: Run): Report {
  const results = run.results.map((result) => ({
    ...headOf(result),
    failures: [...failuresOf(run, result)],
  }));
  return { ...beforeResults(run), results, ...afterResults(run) };
}

/** A line for each result, and one more for each of its failures. */
export const json: Reporter = function* (run) {
  yield `${quote(beforeResults(run)).slice(0, -1)},"results":[`;
  for (const result of run.results) {
    const opening = `  ${quote(headOf(result)).slice(0, -1)},"failures":[`;
    let left = result.failures.length;
    if (left > 0) yield opening;
    for (const failure of failuresOf(run, result))
      yield `    ${quote(failure)}${--left > 0 ? "," : ""}`;
    yield `${result.failures.length > 0 ? "  " : opening}]}${result === run.results.at(-1) ? "" : ","}`;
  }
  yield `],${quote(afterResults(run)).slice(1)}`;
};

function beforeResults(run: Run): Pick<Report, "version" | "ok" | "summary"> {
  return { version: 1, ok: isOk(run), summary: summarize(run.results) };
}

function afterResults(run: Run): Pick<Report, "changes" | "groups" | "orphans"> {
  const changes = changesOf(run).kinds.map((kind) => ({
    id: kind.id,
    title: titleOf(kind),
    cases: kind.cases.length,
    ...(kind.values && {
      unchecked: true as const,
      values: kind.values.size,
      rarest: rarestValuesOf(kind),
    }),
  }));
  return { changes, groups: groupsOf(run), orphans: run.orphans };
}

function headOf(result: Result): Omit<GoldenResult, "failures"> {
  const { file, golden, stage, status, cases, error, marked, memory } = result;
  const sometimes = {
    ...(error && { error }),
    ...(marked && { marked }),
    ...(memory && { memory }),
  };
  return { file, golden, stage, status, cases, ...sometimes };
}

function* failuresOf(run: Run, result: Result): Iterable<Failure> {
  const changes = changesOf(run);
  for (const failure of result.failures) {
    const kinds = changes.kindsIn(failure);
    const shown = published(failure);
    yield kinds.length > 0 ? { ...shown, changes: kinds.map(({ id }) => id) } : shown;
  }
}
