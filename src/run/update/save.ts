// Implements the console's `#save`, which appends cases to a `.dat` and their outputs to its
// goldens.
//
// The new text of the `.dat` is built, run and checked in memory before anything is written. Only
// the new cases' changes are accepted. For example, if line 3 already fails, `#save` adds the new
// entry to the golden and line 3 still fails.

import { existsSync } from "node:fs";
import { FileError, UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import { readText } from "../../files/read.js";
import { type Write, writeAtomically } from "../../files/write.js";
import { parseCases } from "../../layouts/dat/dat-file.js";
import { type Appended, contentsOf } from "../../layouts/dat/layout.js";
import { withCase } from "../../layouts/dat/syntax.js";
import type { Core } from "../../pool/core.js";
import { hasSession, type StageInfo } from "../../protocol/stage-info.js";
import { checkSuite } from "../check-suite.js";
import { type OpenSuite, openSuite } from "../execute/open-suite.js";
import { execute, orderFor } from "../execute/run-cases.js";
import { discover, noStageFor, type PickedSuite } from "../find/discover.js";
import { hasFailed, isFault, type Result } from "../results.js";
import type { Checked } from "./draft.js";
import { type Change, changesIn } from "./plan.js";

export interface Saved {
  /** The line number of the first new case in the `.dat`. */
  readonly line: number;
  readonly goldens: readonly string[];
  /**
   * The recorded output of each new case. If the cases share state, this depends on the earlier
   * cases in the file, so it can differ from what the interactive console showed.
   */
  readonly outputs: readonly string[];
}

/**
 * Appends `inputs` to the `.dat` at `path`, and records their outputs. Throws without writing if
 * the inputs would not be read back unchanged, if any case has a fault such as a crash, or if the
 * file passes now and would then fail.
 */
export async function saveCases(
  core: Core,
  from: StageInfo,
  path: string,
  inputs: readonly string[],
): Promise<Saved> {
  if (from.layout !== "dat")
    throw new UsageError(
      `#save works only with .dat files, and the stage ${from.name} uses the files key: add the case to a test file by hand, then run regtest -u`,
    );
  const suite = suiteAt(core, from, path);
  const before = existsSync(path) ? readText(path) : undefined;
  const old = before?.text ?? "";
  const text = inputs.reduce(withCase, old);
  const openWith = (text: string, appended?: Appended): Promise<OpenSuite> =>
    openSuite(suite, { writing: "chosen" }, async (_, context) =>
      contentsOf(suite, parseCases(path, text, suite.stage), context, [], appended),
    );
  const check = (open: OpenSuite): Promise<Checked[]> => checkSuite(open, { writing: "chosen" });

  const closings = hasSession(suite.stage) ? await closingsOf(await openWith(old)) : [];
  const count = inputs.length;
  const open = text.includes("\0") ? undefined : await openWith(text, { count, closings });
  const first = (open?.cases.length ?? 0) - count;
  if (!open || inputs.some((input, at) => open.cases.at(first + at) !== input))
    throw new FileError(`cannot save to ${displayPath(path)}: a .dat cannot hold this input`);
  const results = await check(open);
  refuseFaults(results);

  const own = await Promise.all(
    results.map((result, view) => ownChanges(open, first, result, closings[view])),
  );
  const left = results.flatMap(({ failures }, view) =>
    failures.filter((failure) => !own[view]?.some((change) => change.failure === failure)),
  );
  if (left[0] && !(await check(await openWith(old))).some(hasFailed))
    throw new FileError(
      `cannot save to ${displayPath(path)}: the file passes now, but with this case added, line ${left[0].line} would fail; add the case by hand, then run regtest -u`,
    );

  const writes: Write[] = [];
  for (const [view, { draft, status }] of results.entries()) {
    const accepted = own[view]?.map(({ texts }) => texts) ?? [];
    if (draft && (accepted.length > 0 || status === "missing"))
      writes.push(await draft.comparison.rewrite(accepted));
  }
  writeAtomically([{ path, text, before }, ...writes.toReversed()]);
  return {
    line: open.cases.placeOf(first).line,
    goldens: writes.map((write) => displayPath(write.path)),
    outputs: inputs.map(
      (_, at) => own[0]?.find(({ texts }) => texts.index === first + at)?.failure.actual ?? "",
    ),
  };
}

/** Runs a file's cases, and returns the text that the stage prints after them, for each golden. */
async function closingsOf(open: OpenSuite): Promise<Appended["closings"]> {
  const execution = await execute(open, orderFor(open));
  return open.views.map((_, view) => execution.outputs(view).closing);
}

/**
 * Returns the changes caused by the new cases, which start at index `first`.
 *
 * New cases can also change the closing text, which a stage prints after the last case. That change
 * is included only if the golden was right before, that is, if it matches `formerClosing`: the
 * closing text printed without the new cases.
 */
async function ownChanges(
  { areEqual }: OpenSuite,
  first: number,
  result: Result,
  formerClosing: string | undefined,
): Promise<Change[]> {
  const changes = changesIn(result).filter(({ texts }) => !texts.removed && texts.index >= first);
  const closing = changes.find(({ failure }) => failure.closing);
  if (!closing || result.status === "missing") return changes;
  const [wasRight] = await areEqual([
    { expected: closing.texts.expected ?? "", actual: formerClosing ?? closing.texts.actual ?? "" },
  ]);
  return wasRight ? changes : changes.filter((change) => change !== closing);
}

function suiteAt(core: Core, from: StageInfo, path: string): PickedSuite {
  const suite = discover(core, [{ path, isFolder: false }], new Folders()).suites.find(
    ({ stage }) => stage.layout === from.layout,
  );
  if (!suite) throw noStageFor(core, path);
  if (suite.stage.name !== from.name && !from.consoleOnly) {
    throw new UsageError(
      `${displayPath(path)} is a suite of the stage ${suite.stage.name}, not of ${from.name}`,
    );
  }
  // This stage's command reads the `.dat` from disk, where the new case has not been written yet.
  if (suite.stage.kind === "file command") {
    throw new UsageError(
      `the stage ${from.name} reads whole files: add the line to the file, then run regtest -u`,
    );
  }
  return suite;
}

function refuseFaults(results: readonly Result[]): void {
  for (const { error, failures } of results) {
    const fault = failures.find(isFault);
    if (error || fault)
      throw new FileError(error ?? `${fault?.file}:${fault?.line}: ${fault?.message}`);
  }
}
