// Writes the accepted changes to the goldens, for `--update`, `--accept` and `--review`.
//
// Suites that have an error, or a fault such as a crash, are left alone. Each other suite is
// written completely or not at all, and so is each case in all its goldens, so that its stdout and
// stderr goldens stay consistent.
//
// `plan.ts` decides each golden's new text. The writing is done by a `Writer`, which a dry run
// replaces with one that writes nothing.

import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import { type Write, writeAtomically } from "../../files/write.js";
import {
  bySuite,
  hasFailed,
  isChange,
  isUpdatable,
  resultOf,
  type SuiteResults,
} from "../results.js";
import type { Checked, CheckedRun } from "./draft.js";
import { type GoldenPlan, plansFor, type Step } from "./plan.js";
import { planWantedText, type WantedTextPlan } from "./wanted-text.js";

/** Which changes to write: all but those of exit status, or only those of the given failures. */
export type Accept = "all" | ReadonlySet<Failure>;

/** Performs the writes of one suite, in order. If it throws, it has written none. */
export type Writer = (writes: readonly Write[], suite: readonly Checked[]) => void;

/** Writes the accepted changes, and returns the results as they are after the update. */
export async function updateGoldens(
  { results, unselectedSharers }: CheckedRun,
  accept: Accept,
  write: Writer,
): Promise<Checked[]> {
  const planOf = plansFor([...results, ...unselectedSharers]);
  const errors = new Map<Checked, string>();
  /**
   * The changes of cases that have moved into a suite that cannot be written. Their old entries
   * must stay where they are, or nothing would be left to compare those cases with.
   */
  const stuck = new Set<Failure>();
  const isAccepted = (failure: Failure): boolean =>
    !stuck.has(failure) && (accept === "all" ? !failure.exitStatus : accept.has(failure));
  const giveUp = (suite: readonly Checked[]): void => {
    for (const { pairings = [] } of suite) for (const { change } of pairings) stuck.add(change);
  };
  const attempt = async (
    suite: readonly Checked[],
    work: () => Promise<void> | void,
  ): Promise<void> => {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      for (const result of suite) errors.set(result, error.message);
      giveUp(suite);
    }
  };

  const all = bySuite(results).filter((suite) =>
    suite.some((each) => each.draft || hasFailed(each)),
  );
  for (const suite of all) if (!isUpdatable(suite)) giveUp(suite);
  // Write the suites that cases have moved into first, so that an error there keeps the old entries.
  const receives = (suite: readonly Checked[]): number =>
    Number(suite.some((each) => each.pairings?.length));
  const suites = all.filter(isUpdatable).sort((a, b) => receives(b) - receives(a));

  const wanted = new Map<Checked, WantedTextPlan>();
  for (const suite of suites)
    await attempt(suite, () => {
      const plan = planWantedText(suite, accept === "all", isAccepted);
      if (plan?.write) write([plan.write], []);
      if (plan) wanted.set(suite[0], plan);
    });
  for (const suite of suites.filter(([first]) => !errors.has(first)))
    await attempt(suite, async () => {
      const steps = await stepsFor(
        suite,
        planOf,
        isAccepted,
        wanted.get(suite[0]),
        accept === "all",
      );
      // Write a suite's first golden last. If the update of a new suite is interrupted, that golden
      // is then still missing, so the next update writes all of the suite's goldens again.
      write(steps.map((step) => step.write).reverse(), suite);
      for (const step of steps) planOf(step.result).record(step);
    });

  return results.map((result) => {
    const settled = planOf(result).settle(result, wanted.get(result)?.movedTexts ?? 0);
    const error = errors.get(result);
    const isWanted = hasFailed(settled) || settled.golden === settled.suite?.firstGolden;
    return error && isWanted ? resultOf({ ...settled, error }) : settled;
  });
}

/** Returns the writes for one suite. A case that cannot be written to one golden is written to none. */
async function stepsFor(
  suite: SuiteResults<Checked>,
  planOf: (result: Checked) => GoldenPlan,
  isAccepted: (failure: Failure) => boolean,
  wanted: WantedTextPlan | undefined,
  isWhole: boolean,
): Promise<Step[]> {
  const agreed = await Promise.all(
    suite.map((each) => planOf(each).agreedChanges(each, isAccepted)),
  );
  const blocked = new Set(
    suite.length > 1
      ? suite.flatMap((each, at) => planOf(each).leftFailing(each, agreed[at] ?? []))
      : [],
  );
  const steps = await Promise.all(
    suite.map((result, at) => {
      const changes =
        agreed[at]?.filter(({ texts }) => texts.removed || !blocked.has(texts.index)) ?? [];
      const edits = wanted?.edits.get(result) ?? [];
      // A missing golden is created even if it has no changes, as for a test file with no cases.
      const isEmptyNew = isWhole && result.status === "missing" && !result.failures.some(isChange);
      const hasWork = changes.length + edits.length > 0 || isEmptyNew;
      return hasWork ? planOf(result).stepFor(result, changes, edits) : undefined;
    }),
  );
  return steps.filter((step) => step !== undefined);
}

/** Returns a `Writer` that writes to disk, and calls `onWrite` with the path of each file written. */
export function toDisk(note: Note | undefined, onWrite?: (path: string) => void): Writer {
  return (writes) => {
    writeAtomically(writes, note);
    for (const { path } of writes) onWrite?.(path);
  };
}
