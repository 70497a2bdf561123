// Writes the accepted changes to the goldens, for `--update`, `--accept` and `--review`.
//
// Suites that have an error, or a fault such as a crash, are left alone. The rest are split into
// groups, each of which is written completely or not at all. A group is usually one suite, so that
// its stdout and stderr goldens stay consistent. But if a `todo` case has moved from `a.dat` to
// `b.dat`, both suites are in one group, so that its hand-written text is never removed from
// `a.txt` without being added to `b.txt`.
//
// `plan.ts` decides each golden's new text. The writing is done by a `Writer`, which a dry run
// replaces with one that writes nothing.

import { constants } from "node:os";
import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import { writeAtomically } from "../../files/write.js";
import type { Failed } from "../compare/outcomes.js";
import {
  bySuite,
  hasFailed,
  type Pairing,
  type Result,
  type Run,
  resultOf,
  updatableIn,
} from "../results.js";
import { textsToCarry } from "./marked-text.js";
import { type Accept, plansFor, type Step } from "./plan.js";

/** Performs the writes in `steps`, for the given results. If it throws, it has written none. */
export type Writer = (steps: readonly Step[], results: readonly Result[]) => void;

/** Signals that do not kill a process by default, and so cannot explain an exit status. */
const HARMLESS_SIGNALS = /^SIG(CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO)$/;

/** Writes the accepted changes, and returns the results as they are after the update. */
export async function updateGoldens(
  { results, unselectedSharers = [] }: Pick<Run, "results" | "unselectedSharers">,
  chosen: Accept,
  write: Writer,
): Promise<Result[]> {
  const accept = chosen === "all" ? chosen : withHalvesOfPairs(chosen, results);
  const plans = plansFor([...results, ...unselectedSharers]);
  const errors = new Map<Result, string>();
  const updatable = updatableIn({ results });
  const toCarry = new Map(results.map((result) => [result, textsToCarry(result, accept)]));
  const removalsOf = (pairings: readonly Pairing[] = []): (Failure | undefined)[] =>
    pairings.map(({ from }) => from.failure);
  const followed = new Set(results.flatMap(({ pairings }) => removalsOf(pairings)));
  const stuck = results.filter((result) => !updatable.has(result) || !result.draft);
  const held = new Set(stuck.flatMap((result) => removalsOf(toCarry.get(result))));

  for (const group of writtenTogether([...updatable], toCarry)) {
    try {
      const proposals = await Promise.all(
        group.map((each) =>
          plans
            .get(each)
            ?.propose(each, accept, { carried: toCarry.get(each) ?? [], followed, held }),
        ),
      );
      const steps = proposals.filter((step) => step !== undefined);
      write(steps, group);
      for (const step of steps) step.plan.record(step);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      for (const result of group) errors.set(result, error.message);
    }
  }
  return results.map((result) => {
    const [settled, error] = [plans.get(result)?.settle(result) ?? result, errors.get(result)];
    const isWanted = hasFailed(settled) || toCarry.get(result)?.length;
    return error && isWanted ? resultOf({ ...settled, error }) : settled;
  });
}

/**
 * Adds the underlying failures to the accepted changes. The user sees a reworded or moved case as
 * one change, but it consists of a `removed` and an `added` failure. Accepting the change accepts
 * both, in each of the suite's goldens.
 */
function withHalvesOfPairs(chosen: ReadonlySet<Failure>, results: readonly Result[]): Accept {
  const halves = bySuite(results).flatMap((suite) => {
    const pairings = suite.flatMap(({ pairings = [] }) => pairings);
    const cases = new Set(
      pairings.flatMap(({ to, change }) => (chosen.has(change) ? to.index : [])),
    );
    return pairings.flatMap(({ from, to }) =>
      cases.has(to.index) ? [from.failure, to.failure] : [],
    );
  });
  return new Set([...chosen, ...halves.filter((failure) => failure !== undefined)]);
}

/**
 * Groups the results that may need writing, so that each group can be written completely or not at
 * all. Each suite is a group, with one exception. All the suites that `todo` or `skip` cases have
 * moved from or to form a single group, so that hand-written expected text is never removed from
 * one golden without being added to the other.
 */
function writtenTogether(
  results: readonly Result[],
  toCarry: ReadonlyMap<Result, readonly Pairing[]>,
): (readonly Result[])[] {
  const receives = (result: Result): readonly Pairing[] => toCarry.get(result) ?? [];
  const sources = new Set(results.flatMap(receives).map(({ from }) => from.golden));
  const isSource = ({ golden }: Result): boolean => sources.has(golden);
  const isTarget = (result: Result): boolean => receives(result).some(({ from }) => from.failure);
  const suites = bySuite(results).filter((suite) =>
    suite.some((result) => hasFailed(result) || receives(result).length > 0),
  );
  const isLinked = (suite: readonly Result[]): boolean =>
    suite.some(isSource) || suite.some(isTarget);
  const linked = suites.filter(isLinked);
  // When a `todo` or `skip` case moves, its expected text must be written to the new golden before
  // it is deleted from the old one. Files are written in reverse order, so put the suites with the
  // old goldens first.
  linked.sort((a, b) => Number(b.some(isSource)) - Number(a.some(isSource)));
  return [linked.flat(), ...suites.filter((suite) => !isLinked(suite))];
}

/**
 * Returns a `Writer` that writes to disk, and calls `onWrite` with the path of each file written.
 */
export function toDisk(note: Note | undefined, onWrite?: (path: string) => void): Writer {
  return (steps) => {
    // Write a suite's first golden last. If the update of a new suite is interrupted, that golden
    // is then still missing, so the next update writes all of the suite's goldens again.
    writeAtomically(steps.map(({ write }) => write).reverse(), note);
    for (const { write, changes } of steps) {
      onWrite?.(write.path);
      for (const change of changes) noteTroubleIn(change, note);
    }
  };
}

/**
 * Warns if a newly recorded exit status is probably a mistake. A shell exits with 126 or 127 if it
 * cannot start a program, and with 128 + N if the program was killed by signal N.
 */
function noteTroubleIn({ failure: { file, line }, exit }: Failed, note: Note | undefined): void {
  if (!exit) return;
  const [signal] =
    Object.entries(constants.signals).find(
      ([name, number]) => 128 + number === exit.status && !HARMLESS_SIGNALS.test(name),
    ) ?? [];
  const meaning = signal
    ? `was killed by ${signal}`
    : { 126: "could not be run", 127: "was not found" }[exit.status];
  if (meaning)
    note?.(
      `${file}${line > 0 ? `:${line}` : ""} now has ${exit.text} as its expected exit status, which from a shell means that a program ${meaning}; check that this is intended`,
    );
}
