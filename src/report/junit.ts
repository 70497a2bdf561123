// A suite for each golden. It has a test case for each failure and each marked case, or one that passes.

import { changesOf } from "../run/changes.js";
import type { Result, Run } from "../run/results.js";
import { failureText, LOG_VIEW } from "./case.js";
import type { Reporter } from "./reporter.js";
import { hasSharedFiles } from "./topics.js";
import { clip, showHidden } from "./visible.js";
import {
  describeFailure,
  describeMarked,
  describeProblem,
  inputOf,
  isAllMarked,
  ORPHAN_MESSAGE,
  placeOf,
} from "./wording.js";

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
  const namesStage = hasSharedFiles(run);
  const suites = [
    ...run.results.map((result) => ({
      name: result.golden + (namesStage ? ` (${result.stage})` : ""),
      cases: testCasesOf(run, result),
    })),
    ...run.orphans.map((name) => ({
      name,
      cases: [wholeFile(name, "failure", "orphan", ORPHAN_MESSAGE)],
    })),
  ];
  // Jenkins rejects a report in which no test has run, and a shard may well be empty.
  if (suites.every(({ cases }) => cases.every(({ problem }) => problem?.tag === "skipped")))
    suites.push({ name: "regtest", cases: [{ name: "there is nothing to check" }] });
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  yield `<testsuites${attributes({ name: "regtest", ...totals(suites.flatMap(({ cases }) => cases)) })}>`;
  for (const suite of suites) {
    yield `  <testsuite${attributes({ name: suite.name, ...totals(suite.cases) })}>`;
    for (const { problem, ...identity } of suite.cases) {
      const opening = `    <testcase${attributes({ classname: suite.name, ...identity })}`;
      if (!problem) {
        yield `${opening}/>`;
        continue;
      }
      const { tag, text, type, message } = problem;
      // The schema gives a skipped test no type.
      const summary = { ...(tag !== "skipped" && { type }), message };
      yield `${opening}>`;
      yield `      <${tag}${attributes(summary)}>${escapeXml(text?.() ?? message)}</${tag}>`;
      yield "    </testcase>";
    }
    yield "  </testsuite>";
  }
  yield "</testsuites>";
};

function testCasesOf(run: Run, result: Result): TestCase[] {
  const { file, status, failures, marked = [] } = result;
  const failed = failures.map(
    (failure, index): TestCase => ({
      name: `${placeOf(failure)} ${clip((failure.name ?? inputOf(failure)).trimEnd(), 80)}`,
      file: failure.file,
      ...(failure.line > 0 && { line: failure.line }),
      problem: {
        tag: "failure",
        type: failure.kind,
        message: describeFailure(failure, changesOf(run).kindsAt(result, index)),
        text: () => failureText(failure, { ...LOG_VIEW, ignoreSpace: run.ignoreSpace }),
      },
    }),
  );
  const excused = marked.map(
    (each): TestCase => ({
      name: describeMarked(each),
      file: each.file,
      line: each.line,
      problem: {
        tag: "skipped",
        type: each.mark,
        message: each.mark + (each.reason ? `: ${each.reason}` : ""),
      },
    }),
  );
  const problem = describeProblem(result);
  if (problem)
    return [
      wholeFile(file, status === "error" ? "error" : "failure", status, problem),
      ...failed,
      ...excused,
    ];
  return [
    ...(failed.length > 0 || isAllMarked(result) ? failed : [{ name: file, file }]),
    ...excused,
  ];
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

/** XML cannot hold most controls even as entities, so they are shown as symbols. */
function escapeXml(text: string): string {
  return showHidden(text).replace(/[&<>]/g, entityOf);
}

function entityOf(char: string): string {
  return (
    { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" }[char] ?? `&#${char.charCodeAt(0)};`
  );
}
