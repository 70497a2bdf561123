// Writes accepted changes into goldens.

import { constants } from "node:os";
import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import { writeAtomically } from "../../files/write.js";
import { NOT_JUDGED, PASSED, type Verdict } from "../compare/verdicts.js";
import {
  bySuite,
  hasFailed,
  isUpdatable,
  type Result,
  type Run,
  type SuiteResults,
} from "../results.js";
import { type SharedGolden, sharedGoldensOf } from "./shared-goldens.js";

/** The changes to take. */
export type Accept = "all" | ReadonlySet<Failure>;

/** What has come of one result's changes. */
interface Attempt {
  readonly result: Result;
  /** Undefined if it had nothing to write. */
  readonly written: readonly Failure[] | undefined;
  /** For each change that another stage objects to, a failure that shows why. */
  readonly disputes: ReadonlyMap<Failure, Failure>;
}

export interface UpdateOptions {
  readonly note?: Note;
  /** Told of each file that has been written. */
  readonly onWrite?: (path: string) => void;
}

const HARMLESS_SIGNALS = /^SIG(CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO)$/;

/** Writes what is accepted, and returns the results as they then stand. */
export async function updateGoldens(
  { results, bystanders = [] }: Pick<Run, "results" | "bystanders">,
  accept: Accept,
  options: UpdateOptions = {},
): Promise<Result[]> {
  const shared = sharedGoldensOf([...results, ...bystanders]);
  const attempts: Attempt[] = [];
  for (const suite of bySuite(results))
    attempts.push(...(await updateSuite(suite, accept, shared, options)));
  // A later stage may have written what an earlier one could not.
  return attempts.map((attempt) => afterWriting(attempt, shared.get(attempt.result)));
}

async function updateSuite(
  suite: SuiteResults,
  accept: Accept,
  shared: ReadonlyMap<Result, SharedGolden>,
  { note, onWrite }: UpdateOptions,
): Promise<Attempt[]> {
  const untouched = (result: Result): Attempt => ({
    result,
    written: undefined,
    disputes: new Map(),
  });
  if (!isUpdatable(suite) || !suite.some(({ draft }) => draft)) return suite.map(untouched);
  try {
    const attempts = await Promise.all(
      suite.map((result) => plan(result, accept, shared.get(result))),
    );
    // The first view goes last: while that is missing, the next update writes them all again.
    const steps = [];
    for (const { result, written } of attempts.toReversed()) {
      const [{ draft }, golden] = [result, shared.get(result)];
      if (!draft || !written) continue;
      const pairs = written.flatMap((failure) => draft.changes.get(failure) ?? []);
      const write = await draft.rewrite(pairs, golden?.lastWrite);
      const broken = await golden?.brokenBy(result, write, pairs);
      if (broken)
        throw new FileError(
          `cannot write ${result.golden}: that would change the cases of the stage ${broken}`,
        );
      steps.push({ write, pairs, golden });
    }
    writeAtomically(
      steps.map(({ write }) => write),
      note,
    );
    for (const { write, pairs, golden } of steps) {
      onWrite?.(write.path);
      if (golden) golden.lastWrite = write;
      for (const { place } of golden ? pairs : []) golden?.writtenPlaces.add(place);
    }
    for (const { result, written = [] } of attempts)
      if (result.draft?.isCommand) for (const failure of written) noteTroubleIn(failure, note);
    return attempts;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return suite.map((result) =>
      untouched(hasFailed(result) ? { ...result, status: "error", error: error.message } : result),
    );
  }
}

async function plan(
  result: Result,
  accept: Accept,
  golden: SharedGolden | undefined,
): Promise<Attempt> {
  const { draft, status } = result;
  const changes = new Map(
    [...(draft?.changes ?? [])].filter(
      ([change, { place }]) =>
        (accept === "all" || accept.has(change)) && !golden?.writtenPlaces.has(place),
    ),
  );
  const disputes = (await golden?.disputes(result, changes)) ?? new Map();
  const agreed = [...changes.keys()].filter((change) => !disputes.has(change));
  // A golden with no case in it is written as it is.
  const isEmptyNew = accept === "all" && status === "missing" && draft?.changes.size === 0;
  return { result, written: agreed.length > 0 || isEmptyNew ? agreed : undefined, disputes };
}

function afterWriting(
  { result, written: own, disputes }: Attempt,
  golden: SharedGolden | undefined,
): Result {
  const { draft, ...rest } = result;
  const byOthers = [...(golden ? (draft?.changes ?? []) : [])].filter(([, { place }]) =>
    golden?.writtenPlaces.has(place),
  );
  if (!own && byOthers.length === 0 && disputes.size === 0) return result;
  const written = new Set([...(own ?? []), ...byOthers.map(([change]) => change)]);
  const open = [...disputes].flatMap(([change, dispute]) => (written.has(change) ? [] : dispute));
  const failures = [
    ...result.failures.filter((failure) => !written.has(failure) && !disputes.has(failure)),
    ...open,
  ];
  return {
    ...rest,
    status: failures.length > 0 ? "fail" : "updated",
    failures,
    verdicts: result.verdicts.map((verdict): Verdict => {
      if (verdict.is !== "failed")
        return verdict === NOT_JUDGED && failures.length === 0 ? PASSED : verdict;
      const failure = disputes.get(verdict.failure) ?? verdict.failure;
      return written.has(verdict.failure) ? PASSED : { is: "failed", failure };
    }),
    written: result.failures.filter((failure) => written.has(failure)),
    ...(open.length > 0 && { unwritable: "its stages disagree" }),
  };
}

/** A shell reports a program that it could not start, or that crashed, by a status of its own. */
function noteTroubleIn({ file, line, expected, actual }: Failure, note: Note | undefined): void {
  const [ending, status] = /\[exit (\d+)\]\n$/.exec(actual) ?? [];
  if (!ending || expected.endsWith(ending)) return;
  const [signal] =
    Object.entries(constants.signals).find(
      ([name, number]) => 128 + number === Number(status) && !HARMLESS_SIGNALS.test(name),
    ) ?? [];
  const meaning = signal
    ? `was killed by ${signal}`
    : { 126: "could not be run", 127: "was not found" }[status ?? ""];
  if (meaning)
    note?.(
      `${file}${line > 0 ? `:${line}` : ""} now has [exit ${status}] as its right answer, which from a shell means that a program ${meaning}`,
    );
}
