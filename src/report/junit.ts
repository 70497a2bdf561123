// The `junit` reporter: one `<testsuite>` for each golden, and one `<testcase>` for each case.
//
// CI systems track a test from run to run by its name, so a test's name does not depend on whether
// it passed or on its line number.

import type { Failure } from "../api/report.js";
import { changesOf, unaccepted } from "../kinds/changes.js";
import type { Outcome } from "../run/compare/outcomes.js";
import type { Result, Run } from "../run/results.js";
import { lensOf } from "./card.js";
import { failureText, LOG_VIEW } from "./case.js";
import type { Reporter } from "./reporter.js";
import { clip, inline, showHidden } from "./visible.js";
import { describeFailure, describeOrphan, describeProblem, inputOf } from "./wording.js";

const MAX_NAME_LENGTH = 80;
const MOVED_AWAY = "the golden still has the entries of cases that have moved to another file";

interface TestCase {
  readonly name: string;
  readonly file?: string;
  readonly line?: number;
  readonly problem?: {
    readonly tag: "failure" | "error" | "skipped";
    readonly type: string;
    readonly message: string;
    readonly text?: () => string;
  };
}

export const junit: Reporter = function* (run) {
  const view = { ...LOG_VIEW, ...lensOf(run) };
  const textOf = (failure: Failure): string => failureText(failure, view);
  const suites: { name: string; cases: TestCase[]; remark?: string }[] = [
    ...run.results.map((result) => ({
      name: result.golden + (view.namesStage ? ` (${result.stage})` : ""),
      cases: testCasesOf(run, result, textOf),
      remark: result.update && `the golden ${result.golden} was updated`,
    })),
    ...run.orphans.map((orphan) => ({
      name: orphan.path,
      cases: [wholeFile(orphan.path, "failure", "orphan", describeOrphan(orphan))],
    })),
  ];
  // Jenkins rejects a report in which no test has run, which `--shard` can easily produce.
  if (suites.every(({ cases }) => cases.every(({ problem }) => problem?.tag === "skipped")))
    suites.push({ name: "regtest", cases: [{ name: "there is nothing to check" }] });
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  // The schema of Jenkins' xUnit plugin does not allow a `skipped` attribute on `<testsuites>`.
  const { skipped, ...overall } = totals(suites.flatMap(({ cases }) => cases));
  yield `<testsuites${attributes({ name: "regtest", ...overall })}>`;
  for (const suite of suites) {
    yield `  <testsuite${attributes({ name: suite.name, ...totals(suite.cases) })}>`;
    for (const { problem, ...identity } of suite.cases) {
      const opening = `    <testcase${attributes({ classname: suite.name, ...identity })}`;
      if (!problem) {
        yield `${opening}/>`;
        continue;
      }
      const { tag, text, type, message } = problem;
      // The JUnit schema does not allow a `type` attribute on `<skipped>`.
      const summary = { ...(tag !== "skipped" && { type }), message };
      yield `${opening}>`;
      yield `      <${tag}${attributes(summary)}>${escapeXml(text?.() ?? message)}</${tag}>`;
      yield "    </testcase>";
    }
    if (suite.remark) yield `    <system-out>${escapeXml(suite.remark)}</system-out>`;
    yield "  </testsuite>";
  }
  yield "</testsuites>";
};

function testCasesOf(run: Run, result: Result, textOf: (failure: Failure) => string): TestCase[] {
  const { file, status, failures, outcomes, suite } = result;
  const { cases: listed, isFilePerCase } = suite ?? {};
  const problem = describeProblem(result);
  if (problem && (status === "error" || failures.length === 0))
    return [wholeFile(file, status === "error" ? "error" : "failure", status, problem)];

  const uses = new Map<string, number>();
  const nameOf = (text: string): string => {
    const plain =
      !listed || isFilePerCase ? file : inline(clip(text.trim(), MAX_NAME_LENGTH)) || "(empty)";
    let [name, count] = [plain, uses.get(plain) ?? 1];
    while (uses.has(name)) name = `${plain} (${++count})`;
    uses.set(name, 1).set(plain, count);
    return name;
  };
  const untold = new Set(failures);
  /**
   * Builds a test's `<failure>` element. If the whole file is one test, the element includes all of
   * the file's failures. Those included are removed from `untold`, the failures still to report.
   */
  const failing = (failure: Failure): TestCase["problem"] => {
    const kinds = unaccepted(run, changesOf(run).kindsIn(failure));
    const own = isFilePerCase ? failures : [failure];
    for (const each of own) untold.delete(each);
    const text = (): string => [...(problem ? [problem] : []), ...own.map(textOf)].join("\n");
    return { tag: "failure", type: failure.kind, message: describeFailure(failure, kinds), text };
  };

  const tests = outcomes.slice(0, listed?.length ?? 0).flatMap((outcome, index): TestCase | [] => {
    const { file, line, name: title = listed?.at(index) ?? "" } = listed?.placeOf(index) ?? {};
    const name = nameOf(title);
    if (outcome.is === "not selected") return [];
    const failure = outcome.is === "failed" ? outcome.failure : isFilePerCase && failures[0];
    return { name, file, line, problem: failure ? failing(failure) : excuseFor(outcome) };
  });
  for (const failure of untold) {
    const { kind, file, line } = failure;
    const name = nameOf(kind === "removed" ? `${inputOf(failure)} (removed)` : inputOf(failure));
    tests.push({ name, file, ...(line > 0 && { line }), problem: failing(failure) });
  }
  if (status === "fail" && failures.length === 0)
    tests.push(wholeFile(file, "failure", "removed", MOVED_AWAY));
  return tests.length > 0 ? tests : [{ name: file, file }];
}

function excuseFor(outcome: Outcome): TestCase["problem"] {
  const skipped = (message: string): TestCase["problem"] => ({ tag: "skipped", type: "", message });
  if (outcome.is === "not run") return skipped("it did not run");
  if (outcome.is === "not judged") return skipped("it ran, but its output was not compared");
  if (outcome.is !== "excused") return undefined;
  const { mark, reason } = outcome.marked;
  return skipped(reason ? `${mark}: ${reason}` : mark);
}

function wholeFile(
  file: string,
  tag: "failure" | "error",
  type: string,
  message: string,
): TestCase {
  return { name: file, file, problem: { tag, type, message } };
}

function totals(cases: readonly TestCase[]): Record<string, number> {
  const count = (tag: string): number => cases.filter(({ problem }) => problem?.tag === tag).length;
  const skipped = count("skipped");
  return {
    tests: cases.length,
    failures: count("failure"),
    errors: count("error"),
    ...(skipped > 0 && { skipped }),
  };
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escapeXml(String(value)).replace(/["\t\n]/g, entityOf)}"`)
    .join("");
}

/**
 * Escapes text for XML. Most control characters are illegal in XML even as entities, so they are
 * replaced with visible symbols such as `␛`.
 */
function escapeXml(text: string): string {
  return showHidden(text).replace(/[&<>]/g, entityOf);
}

function entityOf(char: string): string {
  return (
    { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" }[char] ?? `&#${char.charCodeAt(0)};`
  );
}
