// The console's `#save`: one more case in a suite file, and in its goldens.

import { existsSync } from "node:fs";
import type { Failure } from "../api/verdicts.js";
import { FileError, UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { isUnended, usualLineEnding } from "../files/line-endings.js";
import { displayPath } from "../files/paths.js";
import { readText } from "../files/read.js";
import { writeAtomically } from "../files/write.js";
import { formatCase, parseCases } from "../layouts/dat/dat-file.js";
import type { Core } from "../pool/core.js";
import type { StageInfo } from "../worker/protocol.js";
import { checkCases } from "./check.js";
import { discover, type Suite, survey } from "./discover.js";
import { isChange, type Result } from "./results.js";
import { writesFor } from "./update.js";

export interface Saved {
  readonly line: number;
  readonly goldens: readonly string[];
  /** What the case prints in the file. In a session that depends on the cases before it. */
  readonly output: string;
}

/** Nothing is written unless the case runs cleanly in its new place. */
export async function saveCase(
  core: Core,
  from: StageInfo,
  path: string,
  input: string,
): Promise<Saved> {
  const suite = suiteAt(core, from, path);
  const before = existsSync(path) ? readText(path) : undefined;
  const old = before?.text ?? "";
  const addition = (isUnended(old) ? "\n" : "") + formatCase(input);
  const text = old + addition.replaceAll("\n", usualLineEnding(old));

  const check = async (text: string): Promise<{ results: Result[]; line: number }> => {
    const cases = parseCases(path, text, suite.stage.keepBlankLines);
    return {
      results: await checkCases(suite, cases, { writing: "chosen" }),
      line: cases.lastOwnLine,
    };
  };
  const { results, line } = await check(text);
  refuseFaults(results);

  // The new case may change the closing. That is taken too, unless the closing was wrong already.
  const earlier = suite.stage.kind === "session" && old !== "" ? (await check(old)).results : [];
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
  writeAtomically([{ path, text, before }, ...writesFor(changing, accept)]);
  return {
    line,
    goldens: changing.map(({ golden }) => golden),
    output: results[0]?.failures.find(isNew)?.actual ?? "",
  };
}

function suiteAt(core: Core, from: StageInfo, path: string): Suite {
  const surveyed = survey([{ path, isFolder: false }], new Folders(), core.config, core.exclude);
  const [suite] = discover(core, surveyed).suites;
  if (!suite || suite.problem) throw new FileError(suite?.problem);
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
    const fault = failures.find((failure) => !isChange(failure));
    if (error || fault)
      throw new FileError(error ?? `${fault?.file}:${fault?.line}: ${fault?.message}`);
  }
}
