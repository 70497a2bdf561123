// The console's `#save`: one more case in a `.dat`, and in its goldens.

import { existsSync } from "node:fs";
import type { Failure } from "../../api/report.js";
import { FileError, UsageError } from "../../files/errors.js";
import { Folders } from "../../files/folders.js";
import { displayPath } from "../../files/paths.js";
import { readText } from "../../files/read.js";
import { writeAtomically } from "../../files/write.js";
import { LAYOUTS } from "../../layouts/layouts.js";
import type { Core } from "../../pool/core.js";
import { hasSession, type StageInfo } from "../../protocol/stage-info.js";
import { checkSuite } from "../check-suite.js";
import { type OpenSuite, openSuite } from "../execute/open-suite.js";
import { discover, noStageFor, type PickedSuite } from "../find/discover.js";
import { isFault, type Result } from "../results.js";
import { changesIn } from "./plan.js";

export interface Saved {
  readonly line: number;
  readonly goldens: readonly string[];
  /** What the case prints in the file. In a session that depends on the cases before it. */
  readonly output: string;
}

/** Nothing is written unless the case reads back as it is, and runs cleanly in its new place. */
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
  const openWith = (text: string): Promise<OpenSuite> =>
    openSuite(suite, { writing: "chosen" }, async (_, context) =>
      editing.parse(suite, text, context),
    );
  const check = (open: OpenSuite): Promise<Result[]> => checkSuite(open, { writing: "chosen" });

  const open = input.includes("\0") ? undefined : await openWith(text);
  if (!open || open.cases.at(open.cases.length - 1) !== input)
    throw new FileError(`cannot save to ${displayPath(path)}: a .dat cannot hold this input`);
  const { line } = open.cases.placeOf(open.cases.length);
  const results = await check(open);
  refuseFaults(results);

  // The new case may change the closing. That is taken too, unless the closing was wrong already.
  const earlier = hasSession(suite.stage) && old !== "" ? await check(await openWith(old)) : [];
  const closingWasRight = !earlier.some(
    ({ status, failures }) => status === "fail" && failures.some(({ closing }) => closing),
  );
  const isNew = ({ file, line: at, kind, closing }: Failure): boolean =>
    !closing && kind !== "removed" && file === displayPath(path) && at === line;
  const accept = (failure: Failure): boolean =>
    isNew(failure) || (failure.closing === true && closingWasRight);

  const changing = results.filter(
    ({ status, failures }) => status === "missing" || failures.some(accept),
  );
  const writes = await Promise.all(
    changing
      .toReversed()
      .flatMap(
        (result) =>
          result.draft?.comparison.rewrite(
            changesIn(result).flatMap(({ failure, pair }) => (accept(failure) ? pair : [])),
          ) ?? [],
      ),
  );
  writeAtomically([{ path, text, before }, ...writes]);
  return {
    line,
    goldens: changing.map(({ golden }) => golden),
    output: results[0]?.failures.find(isNew)?.actual ?? "",
  };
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
