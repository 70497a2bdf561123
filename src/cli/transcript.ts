// Implements `-t FILE`, which runs a file's cases and prints their output without comparing it.
// Also implements `-to FILE`, which does the same for a stage's second output, such as stderr.

import { UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { remarksOn } from "../report/card.js";
import { describeFailure, placeOf } from "../report/wording.js";
import { faultFailure } from "../run/compare/failures.js";
import { execute, orderFor } from "../run/execute/run-cases.js";
import { parseTarget } from "../run/find/targets.js";
import { withFile } from "../run/probe/one-file.js";
import { FAILED, PASSED } from "./exit-status.js";
import type { Options } from "./options.js";
import { complain, note, print } from "./terminal.js";

export async function printTranscript(
  { run, given }: Options,
  file: string,
  view: 0 | 1,
): Promise<number> {
  const target = parseTarget(file, new Folders());
  if (target.isFolder || target.line !== undefined)
    throw new UsageError(`-t and -to need a whole file, not ${file}`);
  return withFile(
    target,
    { core: run.core, stage: given.text("stage"), note },
    async ([open, ...others]) => {
      const { stage } = open.suite;
      if (view === 1 && !stage.secondView && stage.goldens.length < 2)
        throw new UsageError(`the stage ${stage.name} has no second view; use -t`);
      if (others.length > 0) note(`this is the stage ${stage.name}; --stage picks another`);

      const execution = await execute(
        { ...open, job: { ...open.job, views: stage.secondView ? view + 1 : 1 } },
        orderFor(open),
      );
      if (execution.note) note(execution.note);
      for (const part of open.print((each) => execution.outputs(each), view)) await print(part);
      for (const fault of execution.faults) {
        const failure = faultFailure(open.cases, fault);
        complain(
          placeOf(failure),
          `${describeFailure(failure)}\n${remarksOn(failure, true)}`.trimEnd(),
        );
      }
      return execution.faults.length > 0 ? FAILED : PASSED;
    },
  );
}
