// The console's `#save`: one more case in a `.dat`, and in its goldens.

import { existsSync } from "node:fs";
import { FileError, UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import { readText } from "../../files/read.js";
import { type Write, writeAtomically } from "../../files/write.js";
import type { Closings } from "../../layouts/layout.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Core } from "../../pool/core.js";
import { hasSession, type StageInfo } from "../../protocol/stage-info.js";
import { checkSuite } from "../check-suite.js";
import { type OpenSuite, openSuite } from "../execute/open-suite.js";
import { execute, orderFor } from "../execute/run-cases.js";
import { discover, noStageFor, type PickedSuite } from "../find/discover.js";
import { hasFailed, isFault, type Result } from "../results.js";
import { type Change, changesIn } from "./plan.js";

export interface Saved {
  readonly line: number;
  readonly goldens: readonly string[];
  /** What the case prints in the file. In a session that depends on the cases before it. */
  readonly output: string;
}

/** Nothing is written unless the case reads back as it is, runs cleanly in its new place, and fails no suite that passed. */
export async function saveCase(
  core: Core,
  from: StageInfo,
  path: string,
  input: string,
): Promise<Saved> {
  const { editing } = LAYOUTS[from.layout];
  if (!editing)
    throw new UsageError(
      `#save adds to a .dat, and the stage ${from.name} has files of its own: add one, then run regtest -u`,
    );
  const suite = suiteAt(core, from, path);
  const before = existsSync(path) ? readText(path) : undefined;
  const old = before?.text ?? "";
  const text = editing.append(old, input);
  const openWith = (text: string, closings?: Closings): Promise<OpenSuite> =>
    openSuite(suite, { writing: "chosen" }, async (_, context) =>
      editing.parse(suite, text, context, closings),
    );
  const check = (open: OpenSuite): Promise<Result[]> => checkSuite(open, { writing: "chosen" });

  const closings = hasSession(suite.stage) ? await closingsOf(await openWith(old)) : [];
  const open = input.includes("\0") ? undefined : await openWith(text, closings);
  if (!open || open.cases.at(open.cases.length - 1) !== input)
    throw new FileError(`cannot save to ${displayPath(path)}: a .dat cannot hold this input`);
  const results = await check(open);
  refuseFaults(results);

  const own = await Promise.all(
    results.map((result, view) => ownChanges(open, result, closings[view])),
  );
  const left = results.flatMap(({ failures }, view) =>
    failures.filter((failure) => !own[view]?.some((change) => change.failure === failure)),
  );
  if (left[0] && !(await check(await openWith(old))).some(hasFailed))
    throw new FileError(
      `cannot save to ${displayPath(path)}: it passes now, and would fail on line ${left[0].line}; add the case by hand, then run regtest -u`,
    );

  const writes: Write[] = [];
  for (const [view, { draft, status }] of results.entries()) {
    const pairs = own[view]?.map(({ pair }) => pair) ?? [];
    if (draft && (pairs.length > 0 || status === "missing"))
      writes.push(await draft.comparison.rewrite(pairs));
  }
  writeAtomically([{ path, text, before }, ...writes.toReversed()]);
  return {
    line: open.cases.placeOf(open.cases.length).line,
    goldens: writes.map((write) => displayPath(write.path)),
    output: own[0]?.find(({ failure }) => !failure.closing)?.failure.actual ?? "",
  };
}

async function closingsOf(open: OpenSuite): Promise<Closings> {
  const execution = await execute(open, orderFor(open));
  return open.goldens.map((_, view) => execution.outputs(view).closing);
}

/** The new case's text, and what it changes in a closing that was right without it. */
async function ownChanges(
  { cases, areEqual }: OpenSuite,
  result: Result,
  formerClosing: string | undefined,
): Promise<Change[]> {
  const changes = changesIn(result).filter(
    ({ pair }) => !pair.removed && pair.index >= cases.length - 1,
  );
  const closing = changes.find(({ failure }) => failure.closing);
  if (!closing || result.status === "missing") return changes;
  const [wasRight] = await areEqual([
    { expected: closing.pair.expected ?? "", actual: formerClosing ?? closing.pair.actual ?? "" },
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
  // The command would read the file from disk, where the new case is not yet.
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
