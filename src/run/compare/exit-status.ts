// Notices when a command's exit status is not the one that its golden records. That is more often a
// new bug, such as an uncaught exception, than a new feature. So `--update` leaves such a case
// failing, and the user must accept the change by its id.

import { constants } from "node:os";
import type { Failure } from "../../api/report.js";
import type { Golden } from "../../layouts/comparison.js";
import { recordedStatus } from "../../protocol/command-text.js";
import { isCommand, type StageInfo } from "../../protocol/stage-info.js";

/** Captures what precedes a merge conflict at the end of a golden, and then each of its sides. */
const FINAL_CONFLICT =
  /^(.*\n|)<{7}[^\n]*\n(.*?)(?:\|{7}[^\n]*\n.*?)?(?<=\n)={7}\n(.*)(?<=\n)>{7}[^\n]*\n?$/s;

/** Signals that do not kill a process by default, and so cannot explain an exit status. */
const HARMLESS_SIGNALS = /^SIG(CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO)$/;

/** Of a test's several goldens, only the first has the `[exit N]` line. */
export function recordsStatus(stage: StageInfo, golden: Golden | undefined): boolean {
  return golden?.output === stage.goldens[0]?.output;
}

/**
 * Returns the change of status in a failing case, if it must be accepted by id. `expected` is
 * undefined if the case is being recorded for the first time, and `status` is how it now exits.
 */
export function exitStatusChange(
  stage: StageInfo,
  expected: string | undefined,
  actual: string,
  status = 0,
): Failure["exitStatus"] {
  if (!isCommand(stage)) return undefined;
  if (expected === undefined) return shellMeaningOf(status) ? { actual: status } : undefined;
  const isCram = stage.kind === "cram";
  const statusIn = (text: string): number => recordedStatus(text, stage);
  // A program that exits with 0 may itself print a last line such as `[1]`. And in cram, what an
  // EXIT trap prints comes after the status.
  if (status === 0 && statusIn(actual) !== 0) return undefined;
  if (status !== 0 && isCram && `\n${expected}`.includes(`\n[${status}]\n`)) return undefined;
  const [, start = "", ...sides] = (expected.includes("\n>>>>>>>") &&
    FINAL_CONFLICT.exec(expected)) || ["", "", expected];
  const before = sides.map((side) => statusIn(start + side));
  return before.includes(status) ? undefined : { expected: before[0], actual: status };
}

/**
 * Explains a status that a shell gives when a program cannot start (126 and 127), or is killed by a
 * signal (128 plus its number). Returns undefined for any other status.
 */
export function shellMeaningOf(status: number): string | undefined {
  if (status < 126) return undefined;
  const [signal] =
    Object.entries(constants.signals).find(
      ([name, number]) => 128 + number === status && !HARMLESS_SIGNALS.test(name),
    ) ?? [];
  if (signal) return `killed by ${signal}`;
  return status === 126 ? "could not be run" : status === 127 ? "not found" : undefined;
}
