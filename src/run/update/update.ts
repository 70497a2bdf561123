// Writes accepted changes into goldens.

import { constants } from "node:os";
import type { Failure } from "../../api/report.js";
import { FileError } from "../../files/errors.js";
import type { Note } from "../../files/read.js";
import { type Write, writeAtomically } from "../../files/write.js";
import { bySuite, hasFailed, isUpdatable, type Result, type SuiteResults } from "../results.js";
import { type Accept, SharedGoldens } from "./shared-goldens.js";

export type { Accept };

export interface UpdateOptions {
  readonly note?: Note;
  /** Told of each file that has been written. */
  readonly onWrite?: (path: string) => void;
}

const HARMLESS_SIGNALS = /^SIG(CHLD|CONT|STOP|TSTP|TTIN|TTOU|URG|WINCH|INFO)$/;

/** Writes what is accepted, and returns the results as they then stand. */
export async function updateGoldens(
  results: readonly Result[],
  accept: Accept,
  options: UpdateOptions = {},
): Promise<Result[]> {
  const shared = new SharedGoldens(results);
  const updated: Result[] = [];
  for (const suite of bySuite(results))
    updated.push(...(await updateSuite(suite, accept, shared, options)));
  return updated;
}

async function updateSuite(
  suite: SuiteResults,
  accept: Accept,
  shared: SharedGoldens,
  { note, onWrite }: UpdateOptions,
): Promise<readonly Result[]> {
  if (!isUpdatable(suite) || !suite.some(({ draft }) => draft)) return suite;
  const plans = suite.map((result) => shared.plan(result, accept));
  const writing = plans.filter(({ toWrite }) => toWrite !== undefined);
  try {
    const writes = await writesFor(writing.map(({ result, toWrite = [] }) => [result, toWrite]));
    writeAtomically(writes, note);
    for (const { path } of writes) onWrite?.(path);
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return suite.map((result) =>
      hasFailed(result) ? { ...result, status: "error", error: error.message } : result,
    );
  }
  return plans.map(({ result, toWrite, alreadyWritten, disputes }) => {
    shared.recordWritten(result, toWrite ?? []);
    if (result.draft?.isCommand) for (const failure of toWrite ?? []) noteTroubleIn(failure, note);
    if (!toWrite && alreadyWritten.length === 0 && disputes.size === 0) return result;
    return afterWriting(result, new Set([...(toWrite ?? []), ...alreadyWritten]), disputes);
  });
}

/** The first view goes last: while that is missing, the next update writes them all again. */
export async function writesFor(
  choices: readonly (readonly [Result, readonly Failure[]])[],
): Promise<Write[]> {
  const writes: Write[] = [];
  for (const [{ draft }, failures] of choices)
    if (draft)
      writes.unshift(
        await draft.rewrite(failures.flatMap((failure) => draft.changes.get(failure) ?? [])),
      );
  return writes;
}

function afterWriting(
  { draft, ...result }: Result,
  written: ReadonlySet<Failure>,
  disputes: ReadonlyMap<Failure, Failure>,
): Result {
  const kept = result.failures.filter((failure) => !written.has(failure) && !disputes.has(failure));
  const failures = [...kept, ...disputes.values()];
  return {
    ...result,
    status: failures.length > 0 ? "fail" : "updated",
    failures,
    written: result.failures.filter((failure) => written.has(failure)),
    ...(disputes.size > 0 && { unwritable: "its stages disagree" }),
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
