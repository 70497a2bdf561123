// Counts what happened in a run: in each stage, and in all.
//
//   lexer   120 cases passed
//   asm     58 cases failed, 2 passed, 1 todo
//   61 goldens: 58 failed, 3 passed (181 cases in 61 files, 1 todo)

import { countsOf, groupBy } from "../plain/counting.js";
import { isSelectedCase, marksIn, type Outcome } from "../run/compare/outcomes.js";
import {
  byCase,
  bySuite,
  countUnrun,
  hasFailed,
  isChange,
  type Result,
  type Run,
  type SuiteResults,
  summarize,
} from "../run/results.js";
import { inline } from "./visible.js";
import { isAllMarked, numeral, plural, tally } from "./wording.js";

/** The most files to name as the slowest, and the least time for which one is worth naming. */
const SLOWEST = { files: 5, milliseconds: 100 };
/** If a case or a golden has several verdicts, the first of them in this list counts. */
const VERDICTS = ["failed", "not run", "updated", "passed", "todo", "skipped"] as const;
type Verdict = (typeof VERDICTS)[number];

export interface StageTally {
  readonly stage: string;
  /** For example, `58 cases failed, 2 passed, 1 todo`. */
  readonly counts: string;
  readonly hasFailed: boolean;
}

export function stageTallies({ results, diff }: Run): StageTally[] {
  const byStage = groupBy(diff ? [] : bySuite(results), ([{ stage }]) => stage);
  // An error that belongs to no stage, such as a folder that cannot be read, has its own row.
  byStage.delete("");
  return Array.from(byStage, ([stage, suites]) => {
    const counts = new Map<Verdict, number>();
    for (const suite of suites) countCases(suite, counts);
    const isBroken = (suite: SuiteResults): boolean =>
      suite.some(hasFailed) && suite.every(({ failures }) => failures.length === 0);
    const broken = suites.filter(isBroken).length;
    const cases = VERDICTS.filter((verdict) => counts.get(verdict)).map((verdict, at) => {
      const count = counts.get(verdict) ?? 0;
      return `${at === 0 ? plural(count, "case") : numeral(count)} ${verdict}`;
    });
    const parts = [...(broken > 0 ? [`${plural(broken, "file")} failed`] : []), ...cases];
    return {
      stage,
      counts: parts.join(", ") || "no cases",
      hasFailed: suites.some((suite) => suite.some(hasFailed)),
    };
  });
}

/** Adds a suite's cases to `counts`. A golden's entry whose case is gone counts as a case too. */
function countCases(suite: SuiteResults, counts: Map<Verdict, number>): void {
  const add = (verdict: Verdict): unknown => counts.set(verdict, (counts.get(verdict) ?? 0) + 1);
  for (const [first] of byCase(suite)) add(first?.failure.isUnrun ? "not run" : "failed");
  const isNew = suite.some(({ update, onDisk }) => update && onDisk === "missing");
  for (const [index, outcome] of suite[0].outcomes.entries()) {
    if (outcome.is === "written" && outcome.isExtra && !outcome.isOldEntry) add("updated");
    if (!isSelectedCase(outcome)) continue;
    let verdict = verdictOf(outcome);
    for (const { outcomes } of suite) verdict = worseOf(verdict, verdictOf(outcomes[index]));
    if (verdict !== "failed") add(isNew && verdict === "passed" ? "updated" : verdict);
  }
}

function verdictOf(outcome: Outcome | undefined): Verdict {
  if (outcome?.is === "excused") return outcome.marked.mark === "todo" ? "todo" : "skipped";
  if (outcome?.is === "written") return "updated";
  return outcome?.is === "passed" || outcome?.is === "failed" ? outcome.is : "not run";
}

function worseOf(one: Verdict, other: Verdict): Verdict {
  return one === other || VERDICTS.indexOf(one) < VERDICTS.indexOf(other) ? one : other;
}

/** Returns a line such as `Slowest: big.c (compile) 4.0 s, …`, or "" if every file was quick. */
export function describeSlowest({ results }: Run): string {
  const slowest = bySuite(results)
    .map(([{ file, stage, suite }]) => ({ file, stage, time: suite?.milliseconds ?? 0 }))
    .filter(({ time }) => time >= SLOWEST.milliseconds)
    .sort((a, b) => b.time - a.time)
    .slice(0, SLOWEST.files)
    .map(({ file, stage, time }) => `${file} (${stage}) ${(time / 1000).toFixed(1)} s`);
  return slowest.length > 0 ? inline(`Slowest: ${slowest.join(", ")}`) : "";
}

/** Returns the summary line, such as `5 goldens: 1 failed, 4 passed (120 cases in 3 files)`. */
export function describeRun(run: Run): string {
  const { results, orphans, pruned, diff } = run;
  if (diff) {
    const changes = tally(results.map(({ failures }) => failures[0]?.fileChange ?? "unreadable"));
    const leftOut = diff.leftOut > 0 ? `; --accept left out ${numeral(diff.leftOut)}` : "";
    const differ = results.length === 1 ? "differs" : "differ";
    if (results.length === 0) return `no ${leftOut && "other "}file differs${leftOut}`;
    return `${plural(results.length, "file")} ${differ}: ${changes}${leftOut}`;
  }
  const staged = results.filter(({ stage }) => stage !== "");
  const { goldens, bare } = verdictsIn(staged);
  const verdicts = countsOf([...goldens, ...bare]);
  const counts = [
    ...VERDICTS.map((verdict) => {
      const count = verdicts.get(verdict) ?? 0;
      return (count > 0 || verdict === "passed") && `${numeral(count)} ${verdict}`;
    }),
    staged.length < results.length && plural(results.length - staged.length, "other error"),
    orphans.length > 0 && plural(orphans.length, "orphan"),
    pruned.length > 0 && `${numeral(pruned.length)} pruned`,
  ];
  const { files, cases, todo, skipped } = summarize(staged);
  const cutOff = bySuite(results.filter(hasFailed)).reduce(
    (sum, [first]) => sum + countUnrun(first),
    0,
  );
  const size = [
    `${plural(cases, "case")} in ${plural(files, "file")}`,
    todo > 0 && `${numeral(todo)} todo`,
    skipped > 0 && `${numeral(skipped)} skipped`,
    cutOff > 0 && `${numeral(cutOff)} not run`,
  ];
  const subject =
    goldens.length === 0
      ? plural(bare.length, "test")
      : plural(goldens.length, "golden") +
        (bare.length > 0 ? ` and ${plural(bare.length, "test")} without one` : "");
  return `${subject}: ${counts.filter(Boolean).join(", ")} (${size.filter(Boolean).join(", ")})`;
}

/**
 * Returns a verdict for each golden that a user could count in a listing, or that ought to be
 * there. A golden that stages share has one, and so has each `bare` test, which needs no golden.
 */
function verdictsIn(results: readonly Result[]): Record<"goldens" | "bare", Verdict[]> {
  const [goldens, bare] = [new Map<string, Verdict>(), [] as Verdict[]];
  const isReal = ({ onDisk, update, failures, golden, file }: Result): boolean =>
    onDisk !== "needless" || (golden !== file && (!!update || failures.some(isChange)));
  for (const suite of bySuite(results)) {
    const real = suite.filter(isReal);
    const overall = suite.map(verdictOfGolden).reduce(worseOf);
    if (real.length === 0) bare.push(overall);
    for (const result of real) {
      const verdict =
        real.some(hasFailed) || overall !== "failed" ? verdictOfGolden(result) : overall;
      goldens.set(result.golden, worseOf(verdict, goldens.get(result.golden) ?? verdict));
    }
  }
  return { goldens: [...goldens.values()], bare };
}

function verdictOfGolden(result: Result): Verdict {
  if (hasFailed(result)) return "failed";
  if (result.status === "updated") return "updated";
  if (!isAllMarked(result)) return "passed";
  return marksIn(result.outcomes).every(({ mark }) => mark === "skip") ? "skipped" : "todo";
}
