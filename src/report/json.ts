// The `json` reporter. The report's types are in `api/report.ts`.

import type { Failure, GoldenResult, Report } from "../api/report.js";
import { type Changes, changesOf } from "../kinds/changes.js";
import { published } from "../run/compare/failures.js";
import { isOk, type Result, type Run, summarize } from "../run/results.js";
import type { Reporter } from "./reporter.js";
import { quote } from "./visible.js";
import { rarestValuesOf, titleOf } from "./wording.js";

export function reportOf(run: Run): Report {
  const kinds = changesOf(run);
  const results = run.results.map((result) => ({
    ...headOf(result),
    failures: [...failuresOf(result, kinds)],
  }));
  return { ...beforeResults(run), results, ...afterResults(run, kinds) };
}

/**
 * Writes the report as one JSON document, with a line for each result and each failure. It is built
 * piece by piece, so that a huge report never has to fit in one string.
 */
export const json: Reporter = function* (run) {
  const kinds = changesOf(run);
  yield `${quote(beforeResults(run)).slice(0, -1)},"results":[`;
  for (const result of run.results) {
    const opening = `  ${quote(headOf(result)).slice(0, -1)},"failures":[`;
    let left = result.failures.length;
    if (left > 0) yield opening;
    for (const failure of failuresOf(result, kinds))
      yield `    ${quote(failure)}${--left > 0 ? "," : ""}`;
    yield `${result.failures.length > 0 ? "  " : opening}]}${result === run.results.at(-1) ? "" : ","}`;
  }
  yield `],${quote(afterResults(run, kinds)).slice(1)}`;
};

function beforeResults(run: Run): Pick<Report, "version" | "ok" | "summary"> {
  const { filesWithoutStage } = run;
  const summary = { ...summarize(run.results), ...(filesWithoutStage && { filesWithoutStage }) };
  return { version: 2, ok: isOk(run), summary };
}

function afterResults(run: Run, kinds: Changes): Pick<Report, "changes" | "orphans" | "pairs"> {
  const changes = kinds.kinds.map((kind) => ({
    id: kind.id,
    title: titleOf(kind),
    ...(kind.stage && { stage: kind.stage }),
    cases: kind.cases.length,
    ...(kind.values && {
      unchecked: true as const,
      values: kind.values.size,
      rarest: rarestValuesOf(kind),
    }),
  }));
  const open = new Set(run.results.flatMap(({ pairings, failures }) => (pairings ? failures : [])));
  const pairs = run.results.flatMap(({ golden, pairings = [], update }) =>
    pairings
      .filter(({ change }) => !update || open.has(change))
      .map(({ from, change }) => ({
        from: { golden: from.golden, line: from.line, input: from.input },
        to: { golden, file: change.file, line: change.line },
        changes: kinds.kindsIn(change).map(({ id }) => id),
      })),
  );
  return { changes, orphans: run.orphans.map(({ path }) => path), ...(pairs[0] && { pairs }) };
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

function* failuresOf(result: Result, changes: Changes): Iterable<Failure> {
  for (const failure of result.failures) {
    const kinds = changes.kindsIn(failure);
    const shown = published(failure);
    yield kinds.length > 0 ? { ...shown, changes: kinds.map(({ id }) => id) } : shown;
  }
}
