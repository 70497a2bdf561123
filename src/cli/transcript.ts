// `-t FILE` and `-to FILE`.

import { dirname } from "node:path";
import { UsageError } from "../files/errors.js";
import { Folders } from "../files/folders.js";
import { readCases } from "../layouts/dat/dat-file.js";
import { Core } from "../pool/core.js";
import { describeFailure, placeOf } from "../report/wording.js";
import { Execution } from "../run/execution.js";
import { faultFailure } from "../run/judge.js";
import { configFor, parseTarget } from "../run/targets.js";
import type { Invocation } from "./arguments.js";
import { FAILED, PASSED } from "./exit-status.js";
import { complain, note, print } from "./terminal.js";

export async function printTranscript({
  options: { run },
  file,
  view,
}: Invocation & { mode: "transcript" }): Promise<number> {
  const { path, isFolder, line } = parseTarget(file);
  if (isFolder || line !== undefined)
    throw new UsageError(`-t and -to need a whole file, not ${file}`);
  const core = await Core.start({
    ...run,
    config: configFor(dirname(path), new Folders(), run.config),
  });
  try {
    const stage =
      run.stage === undefined ? core.requireStageOfFile(path) : core.requireStageNamed(run.stage);
    if (view === 1 && !stage.secondView)
      throw new UsageError(`the stage ${stage.name} has no second view; use -t`);
    const cases = readCases(path, stage.keepBlankLines, note);
    const execution = await Execution.of(core, {
      stage,
      file: path,
      inputs: cases,
      views: view === 0 ? 1 : 2,
      ending: "close",
    });

    for (const part of execution.transcript(view)) await print(part);
    for (const fault of execution.faults.values()) {
      const failure = faultFailure(cases, fault);
      complain(placeOf(failure), describeFailure(failure));
    }
    return execution.faults.size > 0 ? FAILED : PASSED;
  } finally {
    await core.close();
  }
}
