// Suggests the commands to run next, such as `regtest --review`, at the end of a report.

import { idOf } from "../changes/ladder.js";
import { changesOf, type Kind, kindsByList } from "../kinds/changes.js";
import { digestOf } from "../kinds/digest.js";
import { editsOf } from "../kinds/failure-edits.js";
import { groupBy } from "../plain/counting.js";
import {
  bySuite,
  type FailedCase,
  hasSharedFiles,
  isUpdatable,
  isWritable,
  type Result,
  type Run,
  updatableIn,
} from "../run/results.js";
import type { Context } from "./reporter.js";
import { placeOf } from "./wording.js";

/**
 * The report suggests `--accept` for a combination of kinds of change only if at least this many
 * cases have exactly that combination. With fewer, there is no reason to think it is intended.
 */
const SWEEPING_CASES = 5;
const SHRINKABLE = ["threw", "crashed", "exit"];
const SHORT_INPUT = 40;

export interface Step {
  /** For example, `To review the changes`. */
  readonly purpose: string;
  readonly command: string;
}

/** `fault` is the first case that threw, hung or the like, if there is one. */
export function* nextSteps(
  run: Run,
  fault: FailedCase | undefined,
  { command, isFull, suggest }: Context,
): Iterable<Step> {
  const { results, orphans, diff } = run;
  const { rare, repeating, rest } = digestOf(run);
  const step = (purpose: string, line: string): Step => ({ purpose, command: line });
  const kinds = [...rare, ...repeating];
  const sweep = commonestKinds(kinds, updatableIn(run));
  const acceptSweep =
    sweep.length > 0 &&
    sweep.length < kinds.length &&
    (diff !== undefined || sweep.every(isSafeToSuggest)) &&
    suggest(["--accept", sweep.map(({ id }) => id).join(",")]);
  if (diff) {
    if (acceptSweep) yield step("To hide the commonest", acceptSweep);
    if (repeating.length > 0 && !isFull) yield step("To see every repeat", suggest(["--full"]));
    return;
  }
  const suspect = fault ?? rest[0] ?? repeating[0]?.cases[0];
  const again = suspect
    ? targetOf(suspect)
    : results.find(({ status }) => status === "error")?.file;
  if (again && !(suspect && isOldEntry(suspect)))
    yield step("To rerun one failure", suggest([], [again]));
  if (command === "memtest") return;

  if (suspect && again && isShrinkable(suspect)) {
    const stage = hasSharedFiles(run) ? ["--stage", suspect.result.stage] : [];
    yield step("To cut its input down", suggest(["--shrink", again, ...stage], []));
  }
  const isMendable = (suite: readonly Result[]): boolean =>
    isUpdatable(suite) &&
    suite.some(
      ({ status, failures }) =>
        failures.some((each) => isWritable(each) && !each.exitStatus) ||
        (status === "missing" && failures.length === 0),
    );
  const suites = bySuite(results);
  const wholly = suites.find(
    (suite) =>
      suite.every(({ refusal }) => refusal?.isOnlyInPart) &&
      isMendable(suite.map((each) => ({ ...each, refusal: undefined }))),
  );
  if (wholly) yield step("To update the whole file", suggest(["--update"], [wholly[0].file]));
  if (suites.some(isMendable)) {
    if (acceptSweep) yield step("To accept the commonest", acceptSweep);
    yield step("To review the changes", suggest(["--review"]));
    yield step("To accept them all", suggest(["--update"]));
  }
  const statusIds = idsOfStatuses(run);
  if (statusIds.length > 0)
    yield step("To accept the statuses", suggest(["--accept", statusIds.join(",")]));
  if (orphans.some(({ keptBecause }) => !keptBecause))
    yield step("To delete orphans", suggest(["--prune"]));
}

/** Returns the ids of the changes of exit status that `--accept` could write. */
function idsOfStatuses(run: Run): string[] {
  const updatable = updatableIn(run);
  const ids = changesOf(run)
    .cases.filter(
      ({ result, failure }) => failure.exitStatus && isWritable(failure) && updatable.has(result),
    )
    .flatMap(({ failure }) => editsOf(failure, run.ignoreSpace).slice(0, 1))
    .map(({ ladder }) => idOf(ladder.rungs[0]));
  return [...new Set(ids)];
}

/**
 * True if the report may suggest accepting this kind of change. That is safe for `load → ld`, whose
 * title says exactly what will be written. The user must first read any other change: an added or
 * removed case, or a kind such as `added field line: #`, where `#` may be any number.
 */
function isSafeToSuggest(kind: Kind): boolean {
  return (
    !kind.values &&
    kind.cases.every(({ failure }) => failure.kind === "changed" && !failure.exitStatus)
  );
}

function isShrinkable({ failure: { kind, input, isUnrun } }: FailedCase): boolean {
  return SHRINKABLE.includes(kind) && input.length > SHORT_INPUT && !isUnrun;
}

/**
 * Returns the kinds of change to suggest for `--accept`. The commonest kind alone may not be
 * enough, because a case is updated only if all of its kinds are accepted. For example, if most
 * cases with `load → ld` also have `store → st`, both kinds are returned.
 */
function commonestKinds(kinds: readonly Kind[], updatable: ReadonlySet<Result>): readonly Kind[] {
  const kindsOf = kindsByList(kinds);
  const lists = (kinds.at(-1)?.cases ?? [])
    .filter(({ result, failure }) => updatable.has(result) && isWritable(failure))
    .map(({ ladders }) => kindsOf(ladders));
  const idsOf = (own: readonly Kind[]): string[] => own.map(({ id }) => id).sort();
  const sets = groupBy(lists, (own) => idsOf(own).join());
  const [best = []] = [...sets.values()].sort((a, b) => b.length - a.length);
  return best.length >= SWEEPING_CASES ? (best.at(-1) ?? []) : [];
}

/**
 * Returns the command-line argument that reruns a failure: `FILE:LINE` if possible, else `FILE`.
 */
function targetOf({ result, failure }: FailedCase): string {
  const isOwnLine =
    failure.file === result.file &&
    !failure.closing &&
    failure.line > 0 &&
    !["removed", "flaky"].includes(failure.kind);
  return isOwnLine ? placeOf(failure) : result.file;
}

/**
 * True for the change that shows a reworded or moved `todo` or `skip` case. It is the old entry
 * that fails, not the case, so a rerun of the case alone would pass.
 */
function isOldEntry({ result, failure }: FailedCase): boolean {
  return (
    failure.headerLengths !== undefined &&
    result.outcomes.some(
      (each) =>
        each.is === "failed" && each.failure === failure && each.isExtra && !each.isOldEntry,
    )
  );
}
