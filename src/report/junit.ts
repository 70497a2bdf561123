// A suite for each golden. It has a test for each case, under a name that does not depend on its
// verdict or its line, since CI systems follow a test from run to run by that name.

import { changesOf } from "../run/changes.js";
import type { Result, Run } from "../run/results.js";
import { failureText, LOG_VIEW } from "./case.js";
import type { Reporter } from "./reporter.js";
import { hasSharedFiles } from "./topics.js";
import { clip, inline, showHidden } from "./visible.js";
import { describeFailure, describeProblem, inputOf, ORPHAN_MESSAGE, placeOf } from "./wording.js";

const MAX_NAME_LENGTH = 80;
const ENDS_SESSION = ["crashed", "timeout"];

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
  const { file, status, failures, marked = [], listing } = result;
  const problem = describeProblem(result);
  if (problem) return [wholeFile(file, status === "error" ? "error" : "failure", status, problem)];

  const uses = new Map<string, number>();
  const nameOf = (text: string): string => {
    const plain =
      !listing || listing.isFile ? file : inline(clip(text.trim(), MAX_NAME_LENGTH)) || "(empty)";
    let [name, count] = [plain, uses.get(plain) ?? 1];
    while (uses.has(name)) name = `${plain} (${++count})`;
    uses.set(name, 1).set(plain, count);
    return name;
  };
  const failing = (indexes: readonly number[]): TestCase["problem"] => {
    const own = indexes.flatMap((index) => failures[index] ?? []);
    const view = { ...LOG_VIEW, ignoreSpace: run.ignoreSpace };
    return (
      own[0] && {
        tag: "failure",
        type: own[0].kind,
        message: describeFailure(own[0], changesOf(run).kindsAt(result, indexes[0] ?? 0)),
        text: () => own.map((failure) => failureText(failure, view)).join("\n"),
      }
    );
  };

  const unplaced = new Set(failures.keys());
  const byPlace = new Map<string, number[]>();
  for (const [index, failure] of failures.entries()) {
    const place = listing?.isFile
      ? file
      : failure.kind === "removed" || failure.closing
        ? ""
        : placeOf(failure);
    const here = byPlace.get(place) ?? [];
    here.push(index);
    byPlace.set(place, here);
  }
  const marks = new Map(marked.map((each) => [placeOf(each), each]));
  // After a session has ended early, or where no case can be blamed, nothing says that the others passed.
  let isUnknown = failures.some(({ line }) => line === 0);
  const tests: TestCase[] = [];
  for (let index = 0; listing && index < listing.cases.length; index++) {
    const [place, input = ""] = [listing.cases.placeOf(index), listing.cases.at(index)];
    const name = nameOf(place.name ?? input);
    if (!listing.isSelected(index)) continue;
    const here = byPlace.get(listing.isFile ? file : placeOf(place)) ?? [];
    const own = here
      .filter((at) => unplaced.has(at) && (listing.isFile || failures[at]?.input === input))
      .slice(0, listing.isFile ? undefined : 1);
    for (const at of own) unplaced.delete(at);
    const mark = marks.get(placeOf(place));
    const excuse = mark
      ? mark.mark + (mark.reason ? `: ${mark.reason}` : "")
      : isUnknown && "it has no verdict of its own";
    tests.push({
      name,
      file: place.file,
      line: place.line,
      problem: failing(own) ?? (excuse ? { tag: "skipped", type: "", message: excuse } : undefined),
    });
    isUnknown ||=
      !listing.isIndependent && own.some((at) => ENDS_SESSION.includes(failures[at]?.kind ?? ""));
  }
  for (const [index, failure] of failures.entries()) {
    if (!unplaced.has(index)) continue;
    const name = nameOf(
      failure.kind === "removed" ? `${inputOf(failure)} (removed)` : inputOf(failure),
    );
    tests.push({
      name,
      file: failure.file,
      ...(failure.line > 0 && { line: failure.line }),
      problem: failing([index]),
    });
  }
  return tests.length > 0 ? tests : [{ name: file, file }];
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
