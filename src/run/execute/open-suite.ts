// Opens a suite: reads its cases, works out which are marked `todo` or `skip`, and builds the job
// that a worker needs to run them.

import { parse } from "node:path";
import type { CaseContext } from "../../api/stage.js";
import { FileError } from "../../files/errors.js";
import { Globs } from "../../files/globs.js";
import { BadPartName, partsOf } from "../../files/parts.js";
import { displayPath } from "../../files/paths.js";
import type { Cases } from "../../layouts/cases.js";
import type { Contents, LayoutContext } from "../../layouts/layout.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Mark } from "../../layouts/marks.js";
import type { FileJob } from "../../pool/scheduler.js";
import type { Fault } from "../../protocol/messages.js";
import type { StageInfo } from "../../protocol/stage-info.js";
import { isSame, normalize } from "../compare/normalize.js";
import type { PickedSuite } from "../find/discover.js";
import { indexesOf } from "../find/select.js";
import { callBack } from "./call-back.js";

export type OpenOptions = Omit<LayoutContext, "call" | "areEqual">;

export interface OpenSuite extends Contents {
  readonly suite: PickedSuite;
  /** The `todo` and `skip` marks from both the test file and the config, by case index. */
  readonly marks: ReadonlyMap<number, Mark>;
  readonly job: FileJob;
  readonly areEqual: LayoutContext["areEqual"];
}

const markingGlobs = new WeakMap<readonly string[], Globs>();

/**
 * Reads a suite's file and prepares its cases to run. Pass `read` to get the cases some other way,
 * for example from text that has not been written to disk yet.
 */
export async function openSuite(
  suite: PickedSuite,
  options: OpenOptions,
  read = LAYOUTS[suite.stage.layout].read,
): Promise<OpenSuite> {
  if (suite.problem) throw new FileError(suite.problem);
  const context = layoutContextFor(suite, options);
  const contents = await read(suite, context);
  const { cases, views } = contents;
  const job = jobFor(suite, cases, views.length);
  if (suite.stage.split) checkParts(cases, suite.stage, suite.stage.split);
  const marks = await findMarks(suite, cases, job);
  return { ...contents, suite, job, marks, areEqual: context.areEqual };
}

/** Throws if a part's name cannot be used. That is a mistake in the test, which no mark excuses. */
function checkParts(cases: Cases, { isFilePerCase }: StageInfo, split: RegExp): void {
  for (const index of indexesOf(cases)) {
    try {
      partsOf(cases.at(index) ?? "", split);
    } catch (error) {
      if (!(error instanceof BadPartName)) throw error;
      const { file, line } = cases.placeOf(index);
      const place = isFilePerCase
        ? `${file}:${error.line}`
        : `${file}:${line}: on line ${error.line} of this input`;
      throw new FileError(`${place}: ${error.message}`);
    }
  }
}

function jobFor({ stage, path, goldens }: PickedSuite, inputs: Cases, views: number): FileJob {
  const contextAt = (index: number): CaseContext => {
    const { path: file, line, name = parse(file).name, attributes } = inputs.placeOf(index);
    const golden = goldens[0]?.path ?? path;
    return { file, line, name, golden, ...(attributes && { attributes }) };
  };
  return { stage, file: path, inputs, contextAt, views, ending: "close" };
}

function layoutContextFor(suite: PickedSuite, options: OpenOptions): LayoutContext {
  const { core } = suite;
  const job = { stage: suite.stage, file: suite.path };
  return {
    ...options,
    async call(name, inputs, expected) {
      const { values, faults } = await callBack(core, { ...job, inputs }, name, expected);
      const [fault] = faults;
      if (!fault) return values;
      const file = displayPath(suite.path);
      const [, line, reason = ""] = /^line (\d+): (.*)$/s.exec(fault.message) ?? [];
      if (line) throw new FileError(`${file}:${line}: ${reason.replace("\n", ", ")}`);
      throw failureOfKey(file, suite.stage, "format", fault);
    },
    async areEqual(all) {
      const forms = await normalize(core, job, all);
      return forms.map((form) => "expected" in form && isSame(form, options.ignoreSpace ?? false));
    },
  };
}

/**
 * Finds the `todo` and `skip` cases, whether the test file or the stage's config marks them. `skip`
 * wins over `todo`. If both places give a case the same mark, the file's is kept, because it may
 * include a reason.
 */
async function findMarks(
  suite: PickedSuite,
  cases: Cases,
  job: FileJob,
): Promise<ReadonlyMap<number, Mark>> {
  const { todo, skip } = suite.stage.marks;
  if (todo.length === 0 && skip.length === 0) return cases.marks;
  const marks = new Map(cases.marks);
  for (const kind of ["todo", "skip"] as const) {
    for (const index of await markedByStage(kind, suite, cases, job))
      if (![kind, "skip"].includes(marks.get(index)?.kind ?? "")) marks.set(index, { kind });
  }
  return marks;
}

/** Returns the indexes of the cases that match the stage's `todo` or `skip` globs or function. */
async function markedByStage(
  kind: Mark["kind"],
  { core, stage, path }: PickedSuite,
  cases: Cases,
  job: FileJob,
): Promise<number[]> {
  const marker = stage.marks[kind];
  if (marker !== "function") {
    if (marker.length === 0) return [];
    const globs = markingGlobs.get(marker) ?? new Globs(stage.root, marker, { dot: true });
    markingGlobs.set(marker, globs);
    const marked = [path, ...cases.includes].filter((file) => globs.covers(file));
    return indexesOf(cases).filter(
      (index) => marked.includes(path) || marked.includes(cases.placeOf(index).path),
    );
  }
  const { values, faults } = await callBack(core, job, kind);
  const [fault] = faults;
  if (!fault) return indexesOf(cases).filter((index) => values[index]);
  const { file, line } = cases.placeOf(fault.index);
  throw failureOfKey(`${file}:${line}`, stage, kind, fault);
}

function failureOfKey(place: string, { name }: StageInfo, key: string, fault: Fault): FileError {
  const reason = fault.message.replace("\n", ", ");
  return new FileError(`${place}: stages.${name}.${key} failed: ${reason}`);
}
