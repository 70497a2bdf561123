// Implements `--list`: prints a line for each selected case, and runs none. The columns are its
// place, its stage, its goldens and its name or input, with tabs between them:
//
//   parser1.dat:3    parser    expected/parser1.txt    PRINT 1

import { FileError, UsageError } from "../files/errors.js";
import { displayPath } from "../files/paths.js";
import { clip, inline } from "../report/visible.js";
import { placeOf } from "../report/wording.js";
import { openSuite } from "../run/execute/open-suite.js";
import type { PickedSuite } from "../run/find/discover.js";
import { indexesOf, selectCases } from "../run/find/select.js";
import { withSuites } from "../run/run.js";
import { FAILED, PASSED } from "./exit-status.js";
import { History } from "./history.js";
import type { Options } from "./options.js";
import { complain, inChunks, note, print } from "./terminal.js";

const MAX_INPUT_WIDTH = 80;

export function printList(options: Options): Promise<number> {
  const { command, run } = options;
  const filter = new History(command).filterFor(options);
  return withSuites({ ...run, filter }, async (suites) => {
    let [status, count] = [PASSED, 0];
    for (const suite of suites) {
      try {
        const lines = await linesOf(suite, run.check.grep);
        for (const chunk of inChunks(lines)) await print(chunk);
        count += lines.length;
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        complain(command, error.message);
        status = FAILED;
      }
    }
    if (count === 0 && status === PASSED && !run.filter.shard)
      throw new UsageError("no case selected");
    return status;
  });
}

async function linesOf(suite: PickedSuite, grep?: readonly RegExp[]): Promise<string[]> {
  const { stage } = suite;
  const { cases, marks } = await openSuite(suite, { note });
  const paths = stage.hasGolden ? suite.goldens.map(({ path }) => displayPath(path)) : [];
  return [...(selectCases(suite, cases, grep)?.indexes ?? indexesOf(cases))].map((index) => {
    const place = cases.placeOf(index);
    const title = stage.isFilePerCase ? "" : (place.name ?? cases.at(index) ?? "");
    const mark = marks.get(index)?.kind;
    const about = [mark && `(${mark})`, clip(title, MAX_INPUT_WIDTH)].filter(Boolean).join(" ");
    const columns = [placeOf(place), stage.name, paths.join(", ") || "(no golden)", about];
    return columns.filter(Boolean).map(inline).join("\t");
  });
}
