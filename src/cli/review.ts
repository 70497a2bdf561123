// `--review`: the changes one by one, a group after another, with a key for each decision.

import { on } from "node:events";
import { emitKeypressEvents, type Key } from "node:readline";
import type { Failure } from "../api/verdicts.js";
import { drawCase } from "../report/case-diff.js";
import { type FailedCase, type Group, groupFailures } from "../report/groups.js";
import { describeGroup, numeral } from "../report/wording.js";
import { byFile, type Result, type Run } from "../run/results.js";
import { isUpdatable, updateGoldens } from "../run/update.js";
import { INTERRUPTED } from "./exit-status.js";
import { print, stdoutCanvas } from "./terminal.js";

type Verdict = "accepted" | "rejected" | "skipped";

interface Decision {
  readonly verdict: Verdict;
  readonly scope: "case" | "group" | "all";
}

interface Step {
  readonly group: Group;
  readonly position: number;
  readonly failedCase: FailedCase;
}

const QUIT: Decision = { verdict: "skipped", scope: "all" };

const KEYS: ReadonlyMap<string | undefined, Decision> = new Map([
  ["a", { verdict: "accepted", scope: "case" }],
  ["r", { verdict: "rejected", scope: "case" }],
  ["s", { verdict: "skipped", scope: "case" }],
  ["g", { verdict: "accepted", scope: "group" }],
  ["x", { verdict: "rejected", scope: "group" }],
  ["n", { verdict: "skipped", scope: "group" }],
  ["A", { verdict: "accepted", scope: "all" }],
  ["R", { verdict: "rejected", scope: "all" }],
  ["S", QUIT],
  ["q", QUIT],
  ["\x04", QUIT],
]);

const LEGEND = `  this case:        [a] accept  [r] reject  [s] skip
  rest of group:    [g] accept  [x] reject  [n] skip
  all that remain:  [A] accept  [R] reject  [S] skip   [q] quit, keeping what is accepted`;

/** The lines of the screen that are not the diff. */
const FRAME_LINES = 12;

/** Returns the results as they stand once the accepted changes are written. */
export async function review({ results, ignoreSpace }: Run): Promise<Result[]> {
  const groups = groupFailures(byFile(results).filter(isUpdatable).flat(), ignoreSpace);
  const steps = groups.flatMap((group) =>
    group.cases.map((failedCase, position) => ({ group, position, failedCase })),
  );
  if (steps.length === 0) return [...results];

  const accepted = new Set<Failure>();
  const save = (): Result[] => updateGoldens(results, (failure) => accepted.has(failure));
  // Ctrl-C and a closed terminal are ways to quit too.
  process.once("exit", save);
  const tally = await decideAll(steps, accepted);
  process.off("exit", save);
  await print(
    `\n${Object.entries(tally)
      .map(([verdict, count]) => `${numeral(count)} ${verdict}`)
      .join(", ")}\n\n`,
  );
  return save();
}

async function decideAll(
  steps: readonly Step[],
  accepted: Set<Failure>,
): Promise<Record<Verdict, number>> {
  emitKeypressEvents(process.stdin);
  process.stdin.setRawMode(true);
  const keys = on(process.stdin, "keypress");
  const tally = { accepted: 0, rejected: 0, skipped: 0 };
  let decision: Decision | undefined;
  for (const [index, step] of steps.entries()) {
    const stillHolds =
      decision?.scope === "all" || (decision?.scope === "group" && step.position > 0);
    if (!decision || !stillHolds) {
      await show(step, `${numeral(index + 1)} of ${numeral(steps.length)}`);
      decision = await nextDecision(keys);
    }
    tally[decision.verdict]++;
    const { failure, inOtherViews } = step.failedCase;
    if (decision.verdict === "accepted")
      for (const each of [failure, ...inOtherViews]) accepted.add(each);
  }
  process.stdin.setRawMode(false).pause();
  return tally;
}

function show({ group, position, failedCase }: Step, progress: string): Promise<void> {
  const canvas = stdoutCanvas();
  const { colors } = canvas;
  const room = Math.max(process.stdout.rows - FRAME_LINES, FRAME_LINES);
  const { result, failure, inOtherViews } = failedCase;
  const differing = inOtherViews.filter(({ actual }) => actual !== failure.actual);
  const lines = [
    "",
    `${colors.inverse(` ${progress} `)} ${colors.bold(describeGroup(group))}${colors.dim(`  (case ${position + 1} of this group)`)}`,
    ...drawCase(failedCase, canvas, room),
    ...differing.flatMap((failure) =>
      drawCase(
        { result: { ...result, golden: "second view" }, failure, inOtherViews: [] },
        canvas,
        room,
      ),
    ),
    "",
    LEGEND,
  ];
  return print(`${lines.join("\n")}\n`);
}

async function nextDecision(keys: AsyncIterator<unknown[]>): Promise<Decision> {
  for (;;) {
    const [, { sequence }] = (await keys.next()).value as [unknown, Key];
    if (sequence === "\x03") process.exit(INTERRUPTED);
    const decision = KEYS.get(sequence);
    if (decision) return decision;
  }
}
