import type { Report } from "../api/report.js";
import { isOk, type Run, summarize } from "../run/results.js";
import { groupFailures } from "./groups.js";
import type { Reporter } from "./reporter.js";
import { quote } from "./visible.js";

export function reportOf(run: Run): Report {
  const groups = groupFailures(run.results, run.ignoreSpace).filter(
    ({ kind }) => kind === "changed",
  );
  return {
    version: 1,
    ok: isOk(run),
    summary: summarize(run.results),
    results: run.results.map(({ draft, written, partial, ...result }) => result),
    groups: groups.map(({ cases, replacements }) => ({
      count: cases.length,
      from: replacements.map(({ from }) => from).join(", "),
      to: replacements.map(({ to }) => to).join(", "),
    })),
    orphans: run.orphans,
  };
}

/** A line for each result, and one more for each of its failures. */
export const json: Reporter = function* (run) {
  const { results, groups, orphans, ...head } = reportOf(run);
  const comma = (index: number, items: readonly unknown[]): string =>
    index < items.length - 1 ? "," : "";
  yield `${quote(head).slice(0, -1)},"results":[`;
  for (const [index, { failures, ...result }] of results.entries()) {
    const opening = `  ${quote(result).slice(0, -1)},"failures":[`;
    if (failures.length > 0) yield opening;
    for (const [index, failure] of failures.entries())
      yield `    ${quote(failure)}${comma(index, failures)}`;
    yield `${failures.length > 0 ? "  " : opening}]}${comma(index, results)}`;
  }
  yield `],${quote({ groups, orphans }).slice(1)}`;
};
