// A suite for each golden. It has a test case for each failure, or one that passes.

import type { Result } from "../run/results.js";
import type { Reporter } from "./reporter.js";
import { clip, showHidden } from "./visible.js";
import {
  describeFailure,
  describeProblem,
  failureText,
  inputOf,
  ORPHAN_MESSAGE,
  placeOf,
} from "./wording.js";

interface TestCase {
  readonly name: string;
  readonly file: string;
  readonly line?: number;
  readonly problem?: {
    readonly tag: "failure" | "error";
    readonly type: string;
    readonly message: string;
    readonly text: string;
  };
}

export const junit: Reporter = function* ({ results, orphans }) {
  const suites = [
    ...results.map((result) => ({ name: result.golden, cases: testCasesOf(result) })),
    ...orphans.map((name) => ({
      name,
      cases: [wholeFile(name, "failure", "orphan", ORPHAN_MESSAGE)],
    })),
  ];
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
      const { tag, text, ...summary } = problem;
      yield `${opening}>`;
      yield `      <${tag}${attributes(summary)}>${escapeXml(text)}</${tag}>`;
      yield "    </testcase>";
    }
    yield "  </testsuite>";
  }
  yield "</testsuites>";
};

function testCasesOf(result: Result): TestCase[] {
  const { file, status, failures } = result;
  const cases = failures.map(
    (failure): TestCase => ({
      name: `${placeOf(failure)} ${clip(inputOf(failure), 80)}`,
      file: failure.file,
      line: failure.line,
      problem: {
        tag: "failure",
        type: failure.kind,
        message: describeFailure(failure),
        text: failureText(failure),
      },
    }),
  );
  const problem = describeProblem(result);
  if (problem)
    return [wholeFile(file, status === "error" ? "error" : "failure", status, problem), ...cases];
  return cases.length > 0 ? cases : [{ name: file, file }];
}

function wholeFile(
  file: string,
  tag: "failure" | "error",
  type: string,
  message: string,
): TestCase {
  return { name: file, file, problem: { tag, type, message, text: message } };
}

function totals(cases: readonly TestCase[]): Record<string, number> {
  const count = (tag: string): number => cases.filter(({ problem }) => problem?.tag === tag).length;
  return { tests: cases.length, failures: count("failure"), errors: count("error") };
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
