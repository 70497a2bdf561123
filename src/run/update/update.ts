// Writes accepted changes into goldens.

import { constants } from "node:os";
import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import { writeAtomically } from "../../files/write.js";
import { isCommand } from "../../protocol/stage-info.js";
import { bySuite, hasFailed, isUpdatable, type Result, type Run } from "../results.js";
import { type Accept, plansFor, type Step } from "./plan.js";

export interface UpdateOptions {
  readonly note?: Note;
  /** Told of each file that has been written. */
  readonly onWrite?: (path: string) => void;
}

const STATUS = /\[exit (\d+)\](?=\n$)/;
const CRAM_STATUS = /^\[(\d+)\]$/m;
const HARMLESS_SIGNALS = /^SIG(CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO)$/;

/** Writes what is accepted, and returns the results as they then stand. */
export async function updateGoldens(
  { results, bystanders = [] }: Pick<Run, "results" | "bystanders">,
  accept: Accept,
  options: UpdateOptions = {},
): Promise<Result[]> {
  const plans = plansFor([...results, ...bystanders]);
  const errors = new Map<Result, string>();
  for (const suite of bySuite(results).filter(isUpdatable)) {
    try {
      const steps = await Promise.all(suite.map((each) => plans.get(each)?.propose(each, accept)));
      take(
        steps.filter((step) => step !== undefined),
        options,
      );
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      for (const result of suite.filter(hasFailed)) errors.set(result, error.message);
    }
  }
  return results.map((result) => {
    const [settled, error] = [plans.get(result)?.settle(result) ?? result, errors.get(result)];
    return error && hasFailed(settled) ? { ...settled, status: "error", error } : settled;
  });
}

/** A suite's goldens are written together. */
function take(steps: readonly Step[], { note, onWrite }: UpdateOptions): void {
  // The first view goes last: while that is missing, the next update writes them all again.
  writeAtomically(steps.map(({ write }) => write).reverse(), note);
  for (const step of steps) {
    step.plan.record(step);
    onWrite?.(step.write.path);
    const { stage } = step.result.draft ?? {};
    if (!stage || !isCommand(stage)) continue;
    const pattern = stage.kind === "cram" ? CRAM_STATUS : STATUS;
    for (const change of step.changes.keys()) noteTroubleIn(change, pattern, note);
  }
}

/** A shell reports a program that it could not start, or that crashed, by a status of its own. */
function noteTroubleIn(
  { file, line, expected, actual }: Failure,
  pattern: RegExp,
  note: Note | undefined,
): void {
  const [spelt, status] = pattern.exec(actual) ?? [];
  if (!spelt || pattern.exec(expected)?.[1] === status) return;
  const [signal] =
    Object.entries(constants.signals).find(
      ([name, number]) => 128 + number === Number(status) && !HARMLESS_SIGNALS.test(name),
    ) ?? [];
  const meaning = signal
    ? `was killed by ${signal}`
    : { 126: "could not be run", 127: "was not found" }[status ?? ""];
  if (meaning)
    note?.(
      `${file}${line > 0 ? `:${line}` : ""} now has ${spelt} as its right answer, which from a shell means that a program ${meaning}`,
    );
}
