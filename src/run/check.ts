// Checks one suite file against its goldens.

import type { TextFile } from "../files/encoding.js";
import { FileError } from "../files/errors.js";
import { normalizeLineEndings } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { type Note, readText } from "../files/read.js";
import type { Cases } from "../layouts/dat/cases.js";
import { readCases } from "../layouts/dat/dat-file.js";
import { GoldenBytes } from "../layouts/dat/golden-bytes.js";
import type { Golden } from "../layouts/dat/goldens.js";
import { matchesGolden, withoutSpace } from "../layouts/dat/transcript.js";
import { type FileJob, isIndependent } from "../worker/protocol.js";
import type { Suite } from "./discover.js";
import { Execution, type Plan } from "./execution.js";
import { faultFailure, judge, type Trial } from "./judge.js";
import { findLeaks } from "./leaks/find-leaks.js";
import { executeRepeatedly, type Repeat } from "./repeat.js";
import type { Result } from "./results.js";
import { indexesOf, selectCases } from "./select.js";

export interface CheckOptions {
  readonly grep?: RegExp;
  readonly ignoreSpace?: boolean;
  readonly repeat?: Repeat;
  readonly findLeaks?: boolean;
  /**
   * Goldens may be written, so a new `.txt` is to have its `.out`. If only chosen cases may be,
   * each case of a missing golden is a failure of its own.
   */
  readonly writing?: "all" | "chosen";
  readonly onNote?: Note;
  /** Told of each file that the verdict depends on, besides the suite file and its goldens. */
  readonly onInclude?: (path: string) => void;
}

/**
 * Resolves once the file has been read and its cases queued. Its `check` then gives a result for each
 * golden, or none if the filter picks no case here.
 */
export async function startCheck(
  suite: Suite,
  options: CheckOptions,
): Promise<{ check: Promise<Result[]> }> {
  const asResults = (error: unknown): Result[] => {
    if (!(error instanceof FileError)) throw error;
    return [{ ...passed(suite, suite.goldens.txt, 0), status: "error", error: error.message }];
  };
  try {
    if (suite.problem) throw new FileError(suite.problem);
    const isOneWholeRun = !suite.lines && !options.grep && !options.repeat;
    const goldens = isOneWholeRun ? goldensToCheck(suite, options) : [];
    const loading = goldens.map(({ path, exists }) =>
      exists ? GoldenBytes.load(path) : undefined,
    );
    const cases = readCases(suite.path, suite.stage.keepBlankLines, options.onNote);
    for (const { path } of cases.sources.slice(1)) options.onInclude?.(path);
    return {
      check: checkCases(suite, cases, options, await Promise.all(loading)).catch(asResults),
    };
  } catch (error) {
    return { check: Promise.resolve(asResults(error)) };
  }
}

export async function checkCases(
  suite: Suite,
  cases: Cases,
  options: CheckOptions,
  goldenBytes?: Plan["goldens"],
): Promise<Result[]> {
  const { core, stage, path } = suite;
  const selection = selectCases(cases, suite.lines, options.grep);
  if (selection?.indexes.size === 0) return [];
  const goldens = goldensToCheck(suite, options);
  const job: FileJob = {
    stage,
    file: path,
    inputs: cases,
    views: goldens.length,
    ending: "close",
  };
  const order = selection && isIndependent(stage) ? [...selection.indexes] : undefined;
  const execution = await (options.repeat
    ? executeRepeatedly(core, job, order, options.repeat)
    : Execution.of(core, job, { order, goldens: goldenBytes }));

  const { faults } = execution;
  const trial: Trial = {
    cases,
    selection,
    faults,
    ignoreSpace: options.ignoreSpace ?? false,
  };
  const results = goldens.map((golden, view): Result => {
    const result = passed(
      suite,
      golden,
      selection?.indexes.size ?? cases.length,
      selection !== undefined,
    );
    if (execution.isIdenticalToGolden(view)) return result;
    try {
      const before = golden.exists ? readText(golden.path, options.onNote) : undefined;
      return { ...result, ...verdict(options, trial, execution, view, golden, before) };
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      return { ...result, status: "error", error: error.message };
    }
  });
  const [first, ...others] = results;
  if (!options.findLeaks || !first) return results;
  return [await withLeakCheck(first, suite, job, trial, order), ...others];
}

function goldensToCheck(
  { goldens, stage }: Suite,
  { writing }: CheckOptions,
): [Golden] | [Golden, Golden] {
  const { txt, out } = goldens;
  return stage.secondView && (out.exists || (writing && !txt.exists)) ? [txt, out] : [txt];
}

function passed({ path, stage }: Suite, golden: Golden, cases: number, partial = false): Result {
  return {
    file: displayPath(path),
    golden: displayPath(golden.path),
    stage: stage.name,
    status: "pass",
    cases,
    failures: [],
    partial,
  };
}

function verdict(
  { writing }: CheckOptions,
  trial: Trial,
  execution: Execution,
  view: number,
  { path }: Golden,
  before: TextFile | undefined,
): Partial<Result> {
  const golden = before && normalizeLineEndings(before.text);
  if (trial.faults.size === 0 && !trial.selection && (before || writing !== "chosen")) {
    const transcript = execution.transcript(view);
    if (golden === undefined) {
      const pieces = transcript.map((actual) => ({ expected: "", actual }));
      return { status: "missing", draft: { path, before, pieces } };
    }
    if (matchesGolden(transcript, golden)) return {};
    if (trial.ignoreSpace && matchesGolden(transcript.map(withoutSpace), withoutSpace(golden)))
      return {};
  }

  const pieces = judge(trial, execution.actual(view), golden);
  const failures = pieces.flatMap(({ failure }) => failure ?? []);
  if (before && failures.length === 0 && trial.selection) return {};
  return {
    status: before || trial.faults.size > 0 ? "fail" : "missing",
    failures,
    draft: { path, before, pieces },
  };
}

async function withLeakCheck(
  result: Result,
  { core }: Suite,
  job: FileJob,
  trial: Trial,
  order: readonly number[] | undefined,
): Promise<Result> {
  const survives = (index: number): boolean =>
    (trial.faults.get(index)?.kind ?? "threw") === "threw";
  const indexes = (order ?? indexesOf(job.inputs)).filter(survives);
  const { faults, memory } = await findLeaks(core, job, indexes);
  const leaks = faults.filter(({ index, kind }) => kind === "leak" || !trial.faults.has(index));
  return {
    ...result,
    status: leaks.length > 0 && result.status === "pass" ? "fail" : result.status,
    failures: [...result.failures, ...leaks.map((leak) => faultFailure(trial.cases, leak))],
    memory,
  };
}
