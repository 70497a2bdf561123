// Implements `--repeat` for function stages in which each file is one case. A function can keep
// state between calls, so its output may depend on the order of the files. To detect that, the
// files are treated as the cases of one large file, and are shuffled and repeated together.

import { FileError } from "../../files/errors.js";
import { type Fault, faultIn } from "../../protocol/messages.js";
import type { CheckOptions } from "../check-suite.js";
import type { PickedSuite } from "../find/discover.js";
import { selectCases } from "../find/select.js";
import { type OpenSuite, openSuite } from "./open-suite.js";
import { executeRepeatedly } from "./repeat.js";

/** The most files to repeat as one group. All of a group's outputs are in memory at once. */
const FILES_TOGETHER = 1000;

export function isRepeatedTogether({ stage }: PickedSuite): boolean {
  return stage.fileHolds === "the input" && stage.kind === "function";
}

export async function findFlakyFiles(
  suites: readonly PickedSuite[],
  { repeat, grep }: CheckOptions,
): Promise<Map<PickedSuite, Fault>> {
  const faults = new Map<PickedSuite, Fault>();
  if (!repeat) return faults;
  const together = suites.filter(isRepeatedTogether);
  for (const stage of new Set(together.map((suite) => suite.stage))) {
    const own = together.filter((suite) => suite.stage === stage);
    for (let start = 0; start < own.length; start += FILES_TOGETHER) {
      const opened = await Promise.all(
        own.slice(start, start + FILES_TOGETHER).map((suite) => openIfItRuns(suite, grep)),
      );
      const group = opened.filter((open) => open !== undefined);
      const [first] = group;
      if (!first) continue;
      const job = {
        ...first.job,
        inputs: group.map(({ cases }) => cases.at(0) ?? ""),
        contextAt: (index: number) => (group[index] ?? first).job.contextAt(0),
      };
      const execution = await executeRepeatedly(first.suite.core, job, undefined, repeat).catch(
        (error) => {
          // The stage's `setup` has failed. The normal check of each file reports that later.
          if (!(error instanceof FileError)) throw error;
        },
      );
      if (!execution) continue;
      for (const [index, { suite }] of group.entries()) {
        const fault = faultIn(execution.recordOf(index));
        if (fault) faults.set(suite, { ...fault, index: 0 });
      }
    }
  }
  return faults;
}

/**
 * Opens a suite, or returns undefined if its case is filtered out, skipped or unreadable. A read
 * error is ignored here because the normal check of that file reports it later.
 */
async function openIfItRuns(
  suite: PickedSuite,
  grep: CheckOptions["grep"],
): Promise<OpenSuite | undefined> {
  try {
    const open = await openSuite(suite, {});
    const isPicked = selectCases(suite, open.cases, grep)?.indexes.size !== 0;
    return isPicked && open.marks.get(0)?.kind !== "skip" ? open : undefined;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}
