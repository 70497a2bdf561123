// The `tap` reporter (TAP version 13). Each golden is one test point, with its failures in a YAML
// block. Each `todo` or `skip` case is an additional test point.

import type { Failure } from "../api/report.js";
import type { Row } from "../changes/rows.js";
import { published } from "../run/compare/failures.js";
import { hasFailed, type Result } from "../run/results.js";
import { lensOf, rowsIn } from "./card.js";
import { LOG_VIEW } from "./case.js";
import type { Reporter } from "./reporter.js";
import { drawDiff } from "./text-diff.js";
import { clip, inline, quote } from "./visible.js";
import { describeMarked, describeOrphan, describeProblem, isAllMarked } from "./wording.js";

/**
 * If `expected` and `actual` together are longer than this, they are omitted and only their diff is
 * shown. An input longer than this is truncated.
 */
const MAX_TEXT_LENGTH = 500;

export const tap: Reporter = function* (run) {
  const { results, orphans } = run;
  const pointsOf = (result: Result): number =>
    Number(!isAllMarked(result)) + (result.marked?.length ?? 0);
  const view = lensOf(run);
  yield "TAP version 13";
  yield `1..${results.reduce((sum, result) => sum + pointsOf(result), orphans.length)}`;
  let number = 0;
  for (const result of results) {
    const { golden, file, status, stage, failures, marked = [] } = result;
    const suffix = view.namesStage ? ` (${stage})` : "";
    if (!isAllMarked(result)) yield testPoint(!hasFailed(result), ++number, golden + suffix);
    if (hasFailed(result) || status === "updated") {
      yield "  ---";
      yield* fields({ file, status, message: describeProblem(result) }, "  ", "  ");
      if (failures.length > 0) yield "  failures:";
      for (const failure of failures) yield* failureFields(failure, rowsIn(failure, view));
      yield "  ...";
    }
    for (const each of marked) {
      const directive = `# ${each.mark.toUpperCase()} ${escapeText(each.reason ?? "")}`.trimEnd();
      yield `${testPoint(each.mark === "skip", ++number, describeMarked(each) + suffix)} ${directive}`;
    }
  }
  for (const orphan of orphans) {
    yield testPoint(false, ++number, orphan.path);
    yield "  ---";
    yield* fields({ status: "orphan", message: describeOrphan(orphan) }, "  ", "  ");
    yield "  ...";
  }
};

function* failureFields(failure: Failure, rows: readonly Row[]): Iterable<string> {
  const { expected, actual, ...rest } = published(failure);
  const texts = expected.length + actual.length <= MAX_TEXT_LENGTH && { expected, actual };
  yield* fields(
    { ...rest, input: clip(rest.input, MAX_TEXT_LENGTH), ...texts },
    "    - ",
    "      ",
  );
  const diff = drawDiff(rows, LOG_VIEW);
  if (diff.length > 0) yield "      diff: |";
  for (const line of diff) yield `        ${line}`;
}

function testPoint(ok: boolean, number: number, name: string): string {
  return `${ok ? "ok" : "not ok"} ${number} - ${escapeText(name)}`;
}

/** Escapes `#`, which starts a TAP directive: `# SKIP` in a file's name would hide a failure. */
function escapeText(text: string): string {
  return inline(text).replace(/[\\#]/g, "\\$&");
}

function fields(values: object, firstIndent: string, indent: string): string[] {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([key, value], index) => `${index === 0 ? firstIndent : indent}${key}: ${quote(value)}`);
}
