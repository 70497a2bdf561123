// The commands that the pretty report ends with.

import type { Kind } from "../run/changes.js";
import type { FailedCase } from "../run/results.js";
import {
  bySuite,
  isUpdatable,
  isWritable,
  type Result,
  type Run,
  type SuiteResults,
} from "../run/results.js";
import type { Context } from "./reporter.js";
import { hasSharedFiles, SWEEPING_CASES, type Topic } from "./topics.js";
import { inline } from "./visible.js";
import { placeOf } from "./wording.js";

const SHRINKABLE = ["threw", "crashed", "exit"];

export function* nextSteps(
  { results, orphans, diff }: Run,
  { kinds, faults }: Record<"kinds" | "faults", readonly Topic[]>,
  { command, colors, isFull, suggest }: Context,
): Iterable<string> {
  const step = (purpose: string, line: string): string =>
    `${colors.dim(purpose.padEnd(26))}${inline(line)}`;
  const sweep = commonestKinds(kinds, new Set(bySuite(results).filter(isUpdatable).flat()));
  const acceptSweep =
    sweep.length > 0 &&
    sweep.length < kinds.length &&
    suggest(["--accept", sweep.map(({ id }) => id).join(",")]);
  if (diff) {
    if (acceptSweep) yield step("To hide the commonest:", acceptSweep);
    if (results.length > 1 && !isFull) yield step("To see every change:", suggest(["--full"]));
    return;
  }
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
    yield step(
      "To cut its input down:",
      suggest(
        [
          "--shrink",
          again,
          ...(hasSharedFiles({ results }) ? ["--stage", suspect.result.stage] : []),
        ],
        [],
      ),
    );
  if (orphans.length > 0) yield step("To delete orphans:", suggest(["--prune"]));
  const wholly = results.find(({ unwritable }) => unwritable === "judged as a whole");
  if (wholly) yield step("To update it all:", suggest(["--update"], [wholly.file]));
  const isMendable = (suite: SuiteResults): boolean =>
    isUpdatable(suite) &&
    suite.some(({ status, failures }) => status === "missing" || failures.some(isWritable));
  if (!bySuite(results).some(isMendable)) return;
  if (acceptSweep) yield step("To accept the commonest:", acceptSweep);
  yield step("To go through them:", suggest(["--review"]));
  yield step("To accept them all:", suggest(["--update"]));
}

/** The kinds that most cases have, and have alone: one kind by itself may update no case at all. */
function commonestKinds(kinds: readonly Topic[], updatable: ReadonlySet<Result>): readonly Kind[] {
  const counts = new Map<string, { kinds: readonly Kind[]; cases: number }>();
  const keys = new Map<readonly Kind[], string>();
  for (const { result, failure, kinds: own } of kinds.at(-1)?.kind?.cases ?? []) {
    if (!updatable.has(result) || !isWritable(failure)) continue;
    const key =
      keys.get(own) ??
      own
        .map(({ id }) => id)
        .sort()
        .join();
    keys.set(own, key);
    counts.set(key, { kinds: own, cases: (counts.get(key)?.cases ?? 0) + 1 });
  }
  const [best] = [...counts.values()].sort((a, b) => b.cases - a.cases);
  return best && best.cases >= SWEEPING_CASES ? best.kinds : [];
}

/** The argument that selects the case, or else its file. */
function targetOf({ result, failure }: FailedCase): string {
  const isOwnLine =
    failure.file === result.file &&
    !failure.closing &&
    failure.line > 0 &&
    !["removed", "flaky"].includes(failure.kind);
  return isOwnLine ? placeOf(failure) : result.file;
}
