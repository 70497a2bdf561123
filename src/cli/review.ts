// Implements `--review`. Shows the changed cases one at a time, grouped by kind of change, and
// reads a key press to accept, reject or skip each case or its whole kind.

import type { Edit } from "../changes/ladder.js";
import { Changes, isOfKind, type Kind, viewWith } from "../kinds/changes.js";
import { type Decision, type Question, ReviewQueue } from "../kinds/review-queue.js";
import { cardOf, rowsIn } from "../report/card.js";
import { drawCard } from "../report/case.js";
import { drawDiff } from "../report/text-diff.js";
import { describeUnchecked, numeral, plural, tally, titleOf } from "../report/wording.js";
import { hasSharedFiles, type Run, updatableIn } from "../run/results.js";
import type { PendingRun } from "../run/run.js";
import { type Accept, toDisk, updateGoldens } from "../run/update/update.js";
import { beforeInterrupt, interruptibly } from "./interrupt.js";
import { CTRL_D, withKeys } from "./keys.js";
import { complain, note, print, stdoutCanvas } from "./terminal.js";

const QUIT: Decision = { verdict: "skipped", scope: "all" };

const KEYS: ReadonlyMap<string | undefined, Decision> = new Map([
  ["a", { verdict: "accepted", scope: "case" }],
  ["r", { verdict: "rejected", scope: "case" }],
  ["s", { verdict: "skipped", scope: "case" }],
  ["g", { verdict: "accepted", scope: "kind" }],
  ["x", { verdict: "rejected", scope: "kind" }],
  ["n", { verdict: "skipped", scope: "kind" }],
  ["A", { verdict: "accepted", scope: "all" }],
  ["R", { verdict: "rejected", scope: "all" }],
  ["S", QUIT],
  ["q", QUIT],
  [CTRL_D, QUIT],
]);

const LEGEND = `  this case:         [a] accept  [r] reject  [s] skip
  rest of its kind:  [g] accept  [x] reject  [n] skip
  all that remain:   [A] accept  [R] reject  [S] skip   [q] quit, keeping what is accepted`;

/** The number of screen lines reserved for headings, the key legend and other fixed text. */
const FRAME_LINES = 16;
/** The share of the remaining screen lines that the diff may use. The rest is for the input. */
const DIFF_SHARE = 0.6;
const KINDS_AHEAD = 5;

/** Runs the interactive review, and returns the changes that the user accepted. */
export async function review(run: PendingRun): Promise<Accept> {
  const { results, ignoreSpace } = run;
  const changes = await interruptibly(() => new Changes([...updatableIn(run)], ignoreSpace));
  const decisions = new ReviewQueue(changes);
  if (decisions.total === 0) return new Set();

  // The user may also quit with Ctrl-C or by closing the terminal. regtest then exits without its
  // usual update and report, so write the accepted changes and print any errors here.
  beforeInterrupt(async () => {
    const saved = await updateGoldens(run, decisions.accepted(), toDisk(note));
    for (const { error } of saved.filter((result) => !results.includes(result)))
      if (error) complain("regtest", error);
    const kept = saved.reduce((sum, { written }) => sum + written.length, 0);
    if (decisions.accepted().size > 0)
      note(
        `interrupted, with ${numeral(kept)} of ${plural(decisions.accepted().size, "accepted change")} written`,
      );
  });
  await withKeys((nextKey) => decideAll(decisions, run, nextKey));
  beforeInterrupt();
  await print(`\n${tally(decisions.verdicts())}\n\n`);
  return decisions.accepted();
}

async function decideAll(
  decisions: ReviewQueue,
  run: Run,
  nextKey: () => Promise<string>,
): Promise<void> {
  const namesStage = hasSharedFiles(run);
  const ask = (): Question | undefined => decisions.next(KINDS_AHEAD);
  for (let question = ask(); question; question = ask()) {
    await show(question, decisions.total, { ignoreSpace: run.ignoreSpace, namesStage });
    let decision: Decision | undefined;
    while (!decision) decision = KEYS.get(await nextKey());
    decisions.decide(question, decision);
  }
}

/**
 * Prints the case under review. A case with several kinds of change gets a diff for each kind,
 * because accepting the case accepts all of them.
 */
function show(
  { kind, changed, number, ahead, unlisted }: Question,
  total: number,
  about: { ignoreSpace: boolean; namesStage: boolean },
): Promise<void> {
  const canvas = stdoutCanvas();
  const { colors } = canvas;
  const room = Math.max(
    ((process.stdout.rows - FRAME_LINES) * DIFF_SHARE) / changed.kinds.length,
    4,
  );
  const headingOf = (each: Kind): string =>
    `${each.id}  ${plural(each.cases.length, "case")}: ${titleOf(each)}${describeUnchecked(each).replace(/.+/, " ($&)")}`;
  const draw = (each: Kind): string[] => {
    const { result, failure } = viewWith(changed, each, about.ignoreSpace);
    const view = {
      ...canvas,
      ...about,
      room,
      context: 1,
      focus: (edit: Edit) => isOfKind(edit, each),
    };
    if (each === kind) return drawCard(cardOf([{ result, failure }], view), view);
    const diff = drawDiff(rowsIn(failure, view), view);
    return [
      `  and in this case, ${colors.bold(headingOf(each))}`,
      ...diff.map((line) => `    ${line}`),
    ];
  };
  const lines = [
    "",
    `${colors.inverse(` ${numeral(number)} of ${numeral(total)} `)} ${colors.bold(headingOf(kind))}`,
    ...[kind, ...changed.kinds.filter((other) => other !== kind)].flatMap(draw),
    ...(ahead.length > 0
      ? ["", "  Still to come:", ...ahead.map((each) => `    ${headingOf(each)}`)]
      : []),
    ...(unlisted > 0
      ? [`    and ${plural(unlisted, "more kind")}, which [A] will still ask about`]
      : []),
    "",
    LEGEND,
  ];
  return print(`${lines.join("\n")}\n`);
}
