// The commands that the pretty report ends with.

import { bySuite, hasFailed, isUpdatable, type Run, type SuiteResults } from "../run/results.js";
import type { Context } from "./reporter.js";
import type { FailedCase, Topic } from "./topics.js";
import { inline } from "./visible.js";
import { placeOf } from "./wording.js";

/** A kind with fewer cases is no more likely to be the intended change than another is. */
export const SWEEPING_CASES = 5;
const SHRINKABLE = ["threw", "crashed", "exit"];

export function* nextSteps(
  { results, orphans }: Run,
  { kinds, faults }: Record<"kinds" | "faults", readonly Topic[]>,
  { command, colors, suggest }: Context,
): Iterable<string> {
  const step = (purpose: string, line: string): string =>
    `${colors.dim(purpose.padEnd(26))}${inline(line)}`;
  const suspect = (faults[0] ?? kinds[0])?.cases[0];
  const again = suspect
    ? targetOf(suspect)
    : results.find(({ status }) => status === "error")?.file;
  if (again) yield step("To run one again:", suggest([], [again]));
  if (command === "memtest") return;

  if (
    suspect &&
    again &&
    SHRINKABLE.includes(suspect.failure.kind) &&
    suspect.failure.input.length > 40
  )
    yield step("To cut its input down:", suggest(["--shrink", again], []));
  if (orphans.length > 0) yield step("To delete orphans:", suggest(["--prune"]));
  const wholly = results.find(({ unwritable }) => unwritable === "judged as a whole");
  if (wholly) yield step("To update it all:", suggest(["--update"], [wholly.file]));
  const isMendable = (suite: SuiteResults): boolean =>
    isUpdatable(suite) &&
    suite.some(
      (result) =>
        hasFailed(result) &&
        !(result.status === "fail" && result.failures.every(({ kind }) => kind === "fixed")),
    );
  if (!bySuite(results).some(isMendable)) return;
  const commonest = kinds.at(-1)?.kind;
  if (commonest && kinds.length > 1 && commonest.cases.length >= SWEEPING_CASES)
    yield step("To accept the commonest:", suggest(["--accept", commonest.id]));
  yield step("To go through them:", suggest(["--review"]));
  yield step("To accept them all:", suggest(["--update"]));
}

/** The argument that selects the case, or else its file. */
function targetOf({ result, failure }: FailedCase): string {
  const isOwnLine =
    failure.file === result.file &&
    !failure.closing &&
    !["removed", "flaky"].includes(failure.kind);
  return isOwnLine ? placeOf(failure) : result.file;
}
