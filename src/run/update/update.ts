// Writes accepted changes into goldens.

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

/** Writes all the goldens of these results, or throws and writes none. */
export type Writer = (steps: readonly Step[], results: readonly Result[]) => void;

const HARMLESS_SIGNALS = /^SIG(CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO)$/;

/** Writes what is accepted, and returns the results as they then stand. */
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

/** Accepting the change of a reworded or moved case accepts its `removed` and `added` failures, in every view. */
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
 * The results that may need a write, in groups that are written all or none. A suite is such a group.
 * So are all the suites between which a marked case's text moves, or it could be dropped and not added.
 */
function writtenTogether(
  results: readonly Result[],
  toCarry: ReadonlyMap<Result, readonly Pairing[]>,
): Result[][] {
  const receives = (result: Result): Pairing[] => [...(toCarry.get(result) ?? [])];
  const sources = new Set(results.flatMap(receives).map(({ from }) => from.golden));
  const isSource = ({ golden }: Result): boolean => sources.has(golden);
  const isTarget = (result: Result): boolean => receives(result).some(({ from }) => from.failure);
  const suites = bySuite(results).filter((suite) =>
    suite.some((result) => hasFailed(result) || receives(result).length > 0),
  );
  const linked = suites.filter((suite) => suite.some(isSource) || suite.some(isTarget));
  // Files are written in reverse order, so the text is in its new place before it leaves the old.
  linked.sort((a, b) => Number(b.some(isSource)) - Number(a.some(isSource)));
  return [linked.flat(), ...suites.filter((suite) => !linked.includes(suite))].map((each) => [
    ...each,
  ]);
}

/** `onWrite` is told of each file that has been written. */
export function toDisk(note: Note | undefined, onWrite?: (path: string) => void): Writer {
  return (steps) => {
    // The first view goes last: while that is missing, the next update writes them all again.
    writeAtomically(steps.map(({ write }) => write).reverse(), note);
    for (const { write, changes } of steps) {
      onWrite?.(write.path);
      for (const change of changes) noteTroubleIn(change, note);
    }
  };
}

/** A shell reports a program that it could not start, or that crashed, by a status of its own. */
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
      `${file}${line > 0 ? `:${line}` : ""} now has ${exit.text} as its right answer, which from a shell means that a program ${meaning}`,
    );
}
