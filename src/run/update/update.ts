// Writes accepted changes into goldens.

import { constants } from "node:os";
import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import { writeAtomically } from "../../files/write.js";
import type { Failed } from "../compare/outcomes.js";
import {
  bySuite,
  hasFailed,
  isUpdatable,
  type Result,
  type Run,
  resultOf,
  type SuiteResults,
} from "../results.js";
import { type Accept, plansFor, type Step } from "./plan.js";

/** Writes all of one suite's goldens, or throws and writes none. */
export type Writer = (steps: readonly Step[], suite: SuiteResults) => void;

const HARMLESS_SIGNALS = /^SIG(CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO)$/;

/** Writes what is accepted, and returns the results as they then stand. */
export async function updateGoldens(
  { results, bystanders = [] }: Pick<Run, "results" | "bystanders">,
  accept: Accept,
  write: Writer,
): Promise<Result[]> {
  const plans = plansFor([...results, ...bystanders]);
  const errors = new Map<Result, string>();
  for (const suite of bySuite(results)) {
    if (!suite.some(hasFailed) || !isUpdatable(suite)) continue;
    try {
      const proposals = await Promise.all(
        suite.map((each) => plans.get(each)?.propose(each, accept)),
      );
      const steps = proposals.filter((step) => step !== undefined);
      write(steps, suite);
      for (const step of steps) step.plan.record(step);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      for (const result of suite) errors.set(result, error.message);
    }
  }
  return results.map((result) => {
    const [settled, error] = [plans.get(result)?.settle(result) ?? result, errors.get(result)];
    return error && hasFailed(settled) ? resultOf({ ...settled, error }) : settled;
  });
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
