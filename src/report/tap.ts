// TAP version 13: a test point for each golden, with its failures as YAML.

import { hasFailed } from "../run/results.js";
import type { Reporter } from "./reporter.js";
import { inline, quote } from "./visible.js";
import { describeProblem, ORPHAN_MESSAGE } from "./wording.js";

export const tap: Reporter = function* ({ results, orphans }) {
  yield "TAP version 13";
  yield `1..${results.length + orphans.length}`;
  let number = 0;
  for (const result of results) {
    const { golden, file, status, failures } = result;
    yield testPoint(!hasFailed(result), ++number, golden);
    if (!hasFailed(result)) continue;
    yield "  ---";
    yield* fields({ file, status, message: describeProblem(result) }, "  ", "  ");
    if (failures.length > 0) yield "  failures:";
    for (const failure of failures) yield* fields(failure, "    - ", "      ");
    yield "  ...";
  }
  for (const orphan of orphans) {
    yield testPoint(false, ++number, orphan);
    yield "  ---";
    yield* fields({ status: "orphan", message: ORPHAN_MESSAGE }, "  ", "  ");
    yield "  ...";
  }
};

/** A bare `#` would start a directive, and `# SKIP` in a file's name would excuse its failure. */
function testPoint(ok: boolean, number: number, name: string): string {
  return `${ok ? "ok" : "not ok"} ${number} - ${inline(name).replace(/[\\#]/g, "\\$&")}`;
}

function fields(values: object, firstIndent: string, indent: string): string[] {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([key, value], index) => `${index === 0 ? firstIndent : indent}${key}: ${quote(value)}`);
}
